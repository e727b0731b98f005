package peers

import (
	"cmp"
	"math/rand/v2"
	"os"
	"testing"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// uniformAround returns one random game, with payoffs within a half of the centre.
func uniformAround(t *testing.T, n int, centre float64) game.Game {
	t.Helper()
	random, payoffs := rand.New(rand.NewPCG(1, 2)), make([]float64, n*n)
	for at := range payoffs {
		payoffs[at] = centre + random.Float64() - 0.5
	}
	g, err := game.FromSlice(n, n, payoffs)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// iterationsOf runs a real peer from e1, and skips the test if it is not installed.
func iterationsOf(t *testing.T, peer string, g game.Game, delta float64) int {
	t.Helper()
	p := &Pool{Python: cmp.Or(os.Getenv("DGFAST_PEERS"), "../../../bin/peers/bin/python")}
	r, _, _, err := p.Solve(t.Context(), results.Setting{Delta: delta, Start: engine.InitFirst, Threads: 1}.By(peer), g, time.Hour)
	if err = cmp.Or(err, p.Forget()); err != nil {
		t.Fatal(err)
	}
	if r.Status == results.Unavailable {
		t.Skip(r.Note)
	}
	if r.Status != engine.Solved {
		t.Fatalf("%s: %v", peer, r)
	}
	return r.Iterations
}

func TestHiGHSDoesLessForALooseTarget(t *testing.T) {
	g := uniformAround(t, 80, 0.5)
	if loose, tight := iterationsOf(t, "highspy", g, 0.01), iterationsOf(t, "highspy", g, 1e-5); loose >= tight {
		t.Errorf("%d iterations to a loose target, and %d to a tight one", loose, tight)
	}
}

func TestAnOffsetDoesNotSlowPDLP(t *testing.T) {
	centred, offset := iterationsOf(t, "pdlp", uniformAround(t, 80, 0), 1e-4), iterationsOf(t, "pdlp", uniformAround(t, 80, 2), 1e-4)
	if offset > 2*centred {
		t.Errorf("%d iterations with an offset, and %d without", offset, centred)
	}
}

func TestThePaperInSciPyTakesTheStepsOfFixedSupport(t *testing.T) {
	const delta = 0.02
	g := uniformAround(t, 200, 0.5)
	own, err := engine.Solve(t.Context(), g, engine.Options{Method: engine.FixedSupport, Step: engine.StepBacktrack, Init: engine.InitFirst, Delta: delta})
	if err != nil {
		t.Fatal(err)
	}
	if got := iterationsOf(t, "scipy-paper", g, delta); got != own.Iterations {
		t.Errorf("%d iterations, and fixed-support takes %d", got, own.Iterations)
	}
}
