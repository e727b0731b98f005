package simd

import (
	"slices"
	"testing"
)

// forTiers runs a test on each tier, at lengths on both sides of every vector's width.
func forTiers(t *testing.T, test func(t *testing.T, tier *Tier, n int)) {
	for _, tier := range append(Vectorised(), &Plain) {
		t.Run(tier.Name, func(t *testing.T) {
			for n := 1; n <= 70; n++ {
				test(t, tier, n)
			}
		})
	}
}

// counting returns 1, …, n.
func counting(n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = float64(i + 1)
	}
	return v
}

// triangle is 1 + … + n.
func triangle(n int) float64 { return float64(n * (n + 1) / 2) }

func TestSelectionsOfTheFirstIntegers(t *testing.T) {
	forTiers(t, func(t *testing.T, tier *Tier, n int) {
		v, level := counting(n), n/3
		if sum, count := tier.Excess(v, float64(level)); sum != triangle(n-level) || count != n-level {
			t.Errorf("%d values: %d exceed %d, by %v", n, count, level, sum)
		}
		if sum, weight := tier.WeightedExcess(v, slices.Repeat([]float64{2}, n), float64(level)); sum != 2*triangle(n-level) || weight != float64(2*(n-level)) {
			t.Errorf("%d values: a weight of %v exceeds %d, by %v", n, weight, level, sum)
		}
		index := make([]int, n)
		if count := tier.AtLeast(v, float64(level+1), index); count != n-level || index[0] != level || index[count-1] != n-1 {
			t.Errorf("%d values: those above %d are %v", n, level, index[:count])
		}
		v[level] = 100
		if largest := tier.Largest(v); largest != 100 {
			t.Errorf("%d values: the largest is %v", n, largest)
		}
	})
}

// The matrix has the entries i·j, counted from 1, so that its products have closed forms.
func TestAScanSetsRyAndAddsToRTX(t *testing.T) {
	forTiers(t, func(t *testing.T, tier *Tier, cols int) {
		rows := 1 + cols%11
		var a []float32
		for at := range rows * cols {
			a = append(a, float32((at/cols+1)*(at%cols+1)))
		}
		ones := func(n int) []float64 { return slices.Repeat([]float64{1}, n) }
		tile := Tile{
			View: View{F32: a, Stride: cols, Shift: 1, Scale: 2}, Rows: Span{To: rows}, Cols: Span{To: cols},
			X: ones(rows), Y: ones(cols), RY: ones(rows), RTX: ones(cols),
		}
		tier.Scan(tile)
		for i, got := range tile.RY {
			if want := 2 * (float64(i+1)*triangle(cols) - float64(cols)); got != want {
				t.Fatalf("%d×%d: row %d has %v, want %v", rows, cols, i, got, want)
			}
		}
		for j, got := range tile.RTX {
			if want := 1 + 2*(float64(j+1)*triangle(rows)-float64(rows)); got != want {
				t.Fatalf("%d×%d: column %d has %v, want %v", rows, cols, j, got, want)
			}
		}
	})
}

// The exclusive or of 0, …, n repeats with a period of 4.
func TestChecksumIsTheExclusiveOr(t *testing.T) {
	forTiers(t, func(t *testing.T, tier *Tier, n int) {
		var words []uint32
		for w := range uint32(n + 1) {
			words = append(words, w)
		}
		if got, want := tier.Checksum(words), []int{n, 1, n + 1, 0}[n%4]; got != uint32(want) {
			t.Errorf("up to %d: got %d, want %d", n, got, want)
		}
	})
}
