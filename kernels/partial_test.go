package kernels

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// With as many pivots as B has rows, FFᵀ is BᵀB.
func TestAPartialFactorOfFullRankSolves(t *testing.T) {
	const rows, n = 40, 370
	rng := rand.New(rand.NewPCG(1, 2))
	b, _ := guarded[float64](rng, rows*n, 0)
	want, _ := guarded[float64](rng, n, 0)
	block := Block{Matrix: MatrixOf(rows, n, b)}
	inner, _ := naiveProducts(block, make([]float64, rows), want)
	_, right := naiveProducts(block, inner, make([]float64, n))
	for j := range right {
		right[j] += want[j]
	}
	var first []float64
	for _, threads := range []int{1, 4} {
		f, got, pivots := NewPartial(machine(t, "", threads)), slices.Clone(right), indices(n)
		f.Reset(n)
		for _, round := range [][]int{pivots[:25], pivots[300:330]} {
			whole, left, _ := f.Round(round, func(add func([]float64)) error {
				add(b[:15*n])
				add(b[15*n:])
				return nil
			})
			if done := round[0] > 0; done != (slices.Max(left) < 1e-9*slices.Max(whole)) || left[round[0]] > 1e-9 {
				t.Errorf("pivots %v leave %v", round, slices.Max(left))
			}
		}
		if !f.Factor() || !(f.Fall() < 0.5) {
			t.Fatalf("no factor, or a fall of %v", f.Fall())
		}
		f.Solve(got)
		for j := range got {
			if !(math.Abs(got[j]-want[j]) <= 1e-7) {
				t.Fatalf("unknown %d is %v, want %v", j, got[j], want[j])
			}
		}
		if first != nil && !slices.Equal(got, first) {
			t.Error("the threads change the result")
		}
		first = got
	}
}

func TestReplyIsTwoScans(t *testing.T) {
	forTiers(t, func(t *testing.T, m *Machine) {
		rng := rand.New(rand.NewPCG(3, 4))
		for _, c := range [][3]int{{1, 1, 4}, {37, 53, 8}, {300, 701, 4}} {
			rows, cols := c[0], c[1]
			a, intact := guardedMatrix(rng, rows, cols, c[2], 1)
			b := Block{Matrix: a, Map: Affine{Shift: 0.25, Scale: -3}}
			y, _ := guarded[float64](rng, cols, 0)
			weights, _ := guarded[float64](rng, rows, 0)
			p := Products{Y: y, RY: make([]float64, rows), X: make([]float64, rows), RTX: make([]float64, cols)}
			m.Reply(b, p, weights, 0.5)
			ry, _ := naiveProducts(b, p.X, y)
			x := make([]float64, rows)
			for i := range x {
				x[i] = weights[i] * (ry[i] - 0.5)
			}
			if _, rtx := naiveProducts(b, x, y); !near(p.RY, ry) || !near(p.X, x) || !near(p.RTX, rtx) || !intact() {
				t.Errorf("%d×%d is wrong", rows, cols)
			}
		}
	})
}
