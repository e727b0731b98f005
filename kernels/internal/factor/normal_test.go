package factor

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestNormalSolvesItsEquations(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 2))
	draw := func(n int) []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = 0.1 + source.Float64()
		}
		return v
	}
	for _, shape := range [][2]int{{1, 1}, {7, 3}, {96, 50}, {301, 70}} {
		rows, cols := shape[0], shape[1]
		a, w, d, want := Matrix{rows, cols, draw(rows * cols)}, draw(cols), draw(rows), draw(rows)
		b := make([]float64, rows)
		for j := range cols {
			sum := 0.0
			for i := range rows {
				sum += a.F64[i*cols+j] * want[i]
			}
			for i := range rows {
				b[i] += a.F64[i*cols+j] * w[j] * sum
			}
		}
		for i := range b {
			b[i] += d[i] * want[i]
		}
		var answers [][]float64
		for _, threads := range []int{1, 5} {
			normal, x := NewNormal(machine(t.Context(), threads)), slices.Clone(b)
			normal.Factor(a, w, d)
			normal.Solve(x)
			answers = append(answers, x)
		}
		if !slices.Equal(answers[0], answers[1]) || !slices.EqualFunc(answers[0], want, func(a, b float64) bool { return math.Abs(a-b) < 1e-8 }) {
			t.Errorf("%d×%d: got %v, want %v", rows, cols, answers, want)
		}
	}
}

func TestNormalDropsADependentEquation(t *testing.T) {
	normal, x := NewNormal(machine(t.Context(), 1)), []float64{8, 8}
	normal.Factor(Matrix{2, 1, []float64{2, 2}}, []float64{1}, []float64{1e-300, 1e-300})
	if normal.Solve(x); x[0] != 2 || math.Abs(x[1]) > 1e-100 {
		t.Errorf("got %v", x)
	}
}
