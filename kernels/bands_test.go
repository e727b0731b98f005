package kernels

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

// Small integers make every sum exact, on any tier and in any order.
func TestBandsMultiplyAsRowsDo(t *testing.T) {
	const rows, cols = 3*bandRows + 5, 7
	rng := rand.New(rand.NewPCG(1, 1))
	a, transposed := Sparse{Rows: rows, Cols: cols, Start: []int64{0}}, Sparse{Rows: cols, Cols: rows, Start: []int64{0}}
	y, want, columns := []float64{1, -2, 3, 0, 5, 6, -7}, make([]float64, rows), make([][]int32, cols)
	entry := func(i int32, j int) float32 { return float32(int(i)%11 + j - 4) }
	for i := range int32(rows) {
		for j := range cols {
			if i/bandRows != 1 && rng.IntN(3) == 0 { // a band may be empty
				a.Index, a.F32, columns[j] = append(a.Index, int32(j)), append(a.F32, entry(i, j)), append(columns[j], i)
				want[i] += 0.5 * float64(entry(i, j)) * y[j]
			}
		}
		a.Start = append(a.Start, int64(len(a.Index)))
	}
	for j, column := range columns {
		for _, i := range column {
			transposed.Index, transposed.F32 = append(transposed.Index, i), append(transposed.F32, entry(i, j))
		}
		transposed.Start = append(transposed.Start, int64(len(transposed.Index)))
	}
	for _, tier := range Tiers() {
		m, _ := New(tier, 2)
		byBands, byRows := slices.Repeat([]float64{9}, rows), make([]float64, rows)
		NewBands(a, transposed).Multiply(m, 0.5, y, byBands)
		if m.Multiply(a, Affine{Scale: 0.5}, y, byRows); !slices.Equal(byBands, want) || !slices.Equal(byRows, want) {
			t.Errorf("%s: wrong products", tier)
		}
	}
}

// A few rows hold most entries, so that even work and the limit on rows both decide cuts.
func TestBandsAreTheSameOnAnyThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(64))
	const rows, cols = 2*bandRows + 77, 5000
	rng := rand.New(rand.NewPCG(2, 2))
	a, transposed := Sparse{Rows: rows, Cols: cols, Start: []int64{0}}, Sparse{Rows: cols, Cols: rows, Start: []int64{0}}
	y, byColumn, values := make([]float64, cols), make([][]int32, cols), make([][]float64, cols)
	for j := range y {
		y[j] = rng.NormFloat64()
	}
	for i := range int32(rows) {
		for j := rng.IntN(cols); j < cols; j += 1 + rng.IntN(1+int(i)/4) {
			v := rng.NormFloat64()
			a.Index, a.F64, byColumn[j], values[j] = append(a.Index, int32(j)), append(a.F64, v), append(byColumn[j], i), append(values[j], v)
		}
		a.Start = append(a.Start, int64(len(a.Index)))
	}
	for j, column := range byColumn {
		transposed.Index, transposed.F64 = append(transposed.Index, column...), append(transposed.F64, values[j]...)
		transposed.Start = append(transposed.Start, int64(len(transposed.Index)))
	}
	for _, tier := range Tiers() {
		one, _ := New(tier, 1)
		want, byRows := make([]float64, rows), make([]float64, rows)
		NewBands(a, transposed).Multiply(one, 0.3, y, want)
		one.Multiply(a, Affine{Scale: 0.3}, y, byRows)
		if !slices.EqualFunc(want, byRows, func(u, v float64) bool { return max(u-v, v-u) < 1e-10 }) {
			t.Errorf("%s: wrong products", tier)
		}
		for _, threads := range []int{2, 7, 64} {
			m, _ := New(tier, threads)
			got := slices.Repeat([]float64{9}, rows)
			if m.Bands(a, transposed).Multiply(m, 0.3, y, got); !slices.Equal(got, want) {
				t.Errorf("%s: other products on %d threads", tier, threads)
			}
		}
	}
}
