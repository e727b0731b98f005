package workingset

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/dgfast/dgfast/engine/internal/firstorder"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/runtest"
)

// Each strategy has its own scale, and one has no payoff at all.
func TestOwnStepsBeatOneStepOnUnevenStrategies(t *testing.T) {
	const n = 1500
	rng := rand.New(rand.NewPCG(1, 1))
	r := gametest.Fill(n, n, func(int, int) float64 { return 0 })
	for i := range n - 1 {
		r[i][i] = math.Exp(rng.NormFloat64())
		r[i][int(n*math.Pow(rng.Float64(), 3))] += r[i][i] / 4
	}
	r[0][n-1] = 1
	own, plain := runtest.On(t.Context(), r.Sparse(), runtest.To(1e-9)), runtest.On(t.Context(), r.Sparse(), runtest.To(1e-9))
	runtest.WantSolved(t, iterateToTheEnd(gametest.Must(New(own, own.Best))), own, r, 1e-9)
	runtest.WantSolved(t, firstorder.PDHG(plain, plain.Best), plain, r, 1e-9)
	if 2*own.Iterations > plain.Iterations {
		t.Errorf("%d iterations, against %d", own.Iterations, plain.Iterations)
	}
}
