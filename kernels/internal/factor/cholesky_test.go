package factor

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/kernels/internal/blas"
)

func testCholesky[T blas.Float](t *testing.T, tolerance float64) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{1, 5, 24, 49, 97, 310} {
		const rows = 70
		b, want := gaussians[T](rng, rows*n), gaussians[float64](rng, n)
		right := gram(b, want)
		var first []float64
		for _, threads := range []int{1, 4} {
			c, got := NewCholesky[T](machine(t.Context(), threads)), slices.Clone(right)
			c.Reset(n)
			c.Add(b[:30*n])
			c.Add(b[30*n:])
			if !c.Factor(0) {
				t.Fatalf("n = %d: no factor", n)
			}
			for j := range got {
				got[j] += want[j]
			}
			c.Solve(got)
			for j := range got {
				if !(math.Abs(got[j]-want[j]) <= tolerance) {
					t.Fatalf("n = %d: unknown %d is %v, want %v", n, j, got[j], want[j])
				}
			}
			if first != nil && !slices.Equal(got, first) {
				t.Errorf("n = %d: the threads change the result", n)
			}
			first = got
		}
	}
}

func TestCholeskySolvesOnAnyThreads(t *testing.T) {
	testCholesky[float32](t, 1e-3)
	testCholesky[float64](t, 1e-11)
}

func TestCholeskyStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	c := NewCholesky[float32](machine(ctx, 2))
	c.Reset(200)
	c.Add(make([]float32, 200))
	if cancel(); c.Factor(0) {
		t.Error("it factored all the same")
	}
}
