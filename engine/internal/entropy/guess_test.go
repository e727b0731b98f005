package entropy

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/interior"
	"github.com/dgfast/dgfast/engine/internal/runtest"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// withUnbeatenAgent returns the results of a few matches for each agent, of which agent 0 loses none.
func withUnbeatenAgent(n int) gametest.Payoffs {
	random, r := rand.New(rand.NewPCG(1, 1)), gametest.Fill(n, n, func(int, int) float64 { return 0 })
	for range 20 * n {
		a, b := random.IntN(n), random.IntN(n)
		if a == b {
			continue
		}
		if b == 0 || a != 0 && random.Float64()*(1+math.Exp(4*float64(a-b)/float64(n))) > 1 {
			a, b = b, a
		}
		r[a][b], r[b][a] = 1, -1
	}
	return r
}

func TestTheGuessFromACornerIsSmallAndLosesNothing(t *testing.T) {
	const n, tie = 800, 1e-13
	r := withUnbeatenAgent(n)
	for name, run := range map[string]*core.Run{
		"dense": runtest.New(t.Context(), r, runtest.To(1e-9)), "sparse": runtest.On(t.Context(), r.Sparse(), runtest.To(1e-9)),
	} {
		corner, none := core.NewPoint(run.Size), copies{vec.Indices(n), vec.Indices(n)}
		corner.Strategy[core.Row][0], corner.Strategy[core.Col][0] = 1, 1
		if err := run.Evaluate(corner); err != nil {
			t.Fatal(err)
		}
		run.OfferEach(corner)
		g, err := newGuess(run, corner, none, tie)
		if err != nil {
			t.Fatal(err)
		}
		if size := g.set.Size(); max(size[core.Row], size[core.Col]) > n/2 {
			t.Errorf("%s: the guess is %v of %d", name, size, n)
		}
		whole := gametest.Must(interior.Centre(run, gametest.Must(run.Uniform()), core.All(run.Size), none.isCopy, tie))
		chosen := gametest.Must(Select(run))
		for p, z := range chosen.Strategy {
			if vec.Support(z) < n/10 || !slices.EqualFunc(z, whole.Strategy[p], func(a, b float64) bool { return a > 0 == (b > 0) }) {
				t.Errorf("%s: player %d uses %d strategies, and the whole game's centre %d", name, p, vec.Support(z), vec.Support(whole.Strategy[p]))
			}
		}
		if gap := r.Gap(chosen.Strategy[core.Row], chosen.Strategy[core.Col]); gap > 1e-9 {
			t.Errorf("%s: the gap is %g", name, gap)
		}
	}
}
