package factor

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestLUFindsTheLastRowAndColumnOnAnyThreads(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, n := range []int{1, 7, 50, 450} {
		rows, cols := n+5, n+7
		a := gaussians[float64](rng, rows*cols)
		var first []float64
		for _, threads := range []int{1, 4} {
			f := NewLU(machine(t.Context(), threads), Matrix{rows, cols, slices.Clone(a)})
			regular := f.Eliminate(n, 1e-9)
			if f.Front([]int{1, 3}, []int{0, 4}); !regular || !f.Eliminate(2, 1e-9) {
				t.Fatalf("n = %d: no factor", n)
			}
			x, y := f.Last()
			at := func(i, j int) float64 { return a[f.Row[i]*cols+f.Col[j]] }
			corner := at(rows-1, cols-1) - f.Rest(rows - 1 - f.Done)[cols-1-f.Done]
			for i := range f.Done {
				inRow, inCol := at(rows-1, i), at(i, cols-1)
				for k := range f.Done {
					inRow, inCol = inRow-x[k]*at(k, i), inCol-y[k]*at(i, k)
				}
				if corner -= at(rows-1, i) * y[i]; !(math.Abs(inRow)+math.Abs(inCol) < 1e-9) {
					t.Fatalf("n = %d: residuals %v and %v at %d", n, inRow, inCol, i)
				}
			}
			if !(math.Abs(corner) < 1e-7) {
				t.Errorf("n = %d: the Schur complement is off by %v", n, corner)
			}
			if first != nil && !slices.Equal(y, first) {
				t.Errorf("n = %d: the threads change the result", n)
			}
			first = y
		}
	}
}

func TestLURefusesASingularSquareAndStopsWhenCancelled(t *testing.T) {
	square := func(last float64) Matrix { return Matrix{3, 3, []float64{1, 2, 3, 4, 5, 6, 7, 8, last}} }
	ctx, cancel := context.WithCancel(t.Context())
	m := machine(ctx, 2)
	if NewLU(m, square(9)).Eliminate(3, 1e-9) || !NewLU(m, square(10)).Eliminate(3, 1e-9) {
		t.Error("it misjudged the rank")
	}
	if cancel(); NewLU(m, square(10)).Eliminate(3, 1e-9) {
		t.Error("it factored all the same")
	}
}
