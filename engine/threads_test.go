package engine_test

import (
	"runtime"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/kernels"
)

// The games are just large enough for lanes, for shared vector work and for cut tiles.
func TestAnswersAreTheSameOnAnyThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(64))
	large := generate(game.Spec{Rows: 5200, Storage: game.StorageStored})
	for name, c := range map[string]struct {
		game    game.Game
		options engine.Options
	}{
		"descent":  {large, engine.Options{Method: engine.Descent, Init: engine.InitFirst, MaxIter: 8}},
		"blas":     {large, engine.Options{Method: engine.Descent, Init: engine.InitFirst, MaxIter: 3, Kernel: slowerTier()}},
		"ogda":     {large, engine.Options{Method: engine.OGDA, Init: engine.InitFirst, MaxIter: 4}},
		"auto":     {large, engine.Options{Delta: 1e-6, MaxIter: 25}},
		"interior": {generate(game.Spec{Rows: 1300}), engine.Options{Method: engine.Interior, Delta: 1e-9, MaxIter: 2}},
		"partial":  {generate(game.Spec{Family: game.Duel, Rows: 2000}), engine.Options{Method: engine.Interior, Delta: 1e-9, MaxIter: 6}},
		"sparse":   {generate(game.Spec{Family: game.Network, Rows: 40_000}), engine.Options{Delta: 1e-9, MaxIter: 12}},
		"factor":   {gametest.Separable(1600)["grid"].Sparse(), engine.Options{Method: engine.Interior, Delta: 1e-12, MaxIter: 3}},
		"regret":   {generate(game.Spec{Family: game.Leduc, Rows: 13}), engine.Options{Delta: 1e-9, MaxIter: 20}},
	} {
		var first engine.Result
		for _, threads := range []int{1, 2, 7, 64} {
			c.options.Threads = threads
			r := gametest.Must(engine.Solve(t.Context(), c.game, c.options))
			if threads == 1 {
				first = r
			}
			if r.Iterations != c.options.MaxIter || r.Gap != first.Gap || !slices.Equal(r.RowStrategy, first.RowStrategy) || !slices.Equal(r.ColStrategy, first.ColStrategy) {
				t.Errorf("%s: a gap of %v after %d iterations on %d threads, and %v on one", name, r.Gap, r.Iterations, threads, first.Gap)
			}
		}
	}
}

func TestCompressedAnswersAreTheSameOnAnyThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(64))
	g := gametest.OnLines(2100)["ambush"].Shuffled(1).Game()
	var first engine.Result
	for _, threads := range []int{1, 2, 7, 64} {
		r := gametest.Must(engine.Solve(t.Context(), g, engine.Options{Delta: 1e-6, Threads: threads}))
		if threads == 1 {
			first = r
		}
		if !slices.Contains(phases(r), "compressed") || !slices.Equal(r.RowStrategy, first.RowStrategy) || !slices.Equal(r.ColStrategy, first.ColStrategy) {
			t.Errorf("a gap of %v by %v on %d threads, and %v on one", r.Gap, phases(r), threads, first.Gap)
		}
	}
}

func slowerTier() string {
	if slices.Contains(kernels.Tiers(), "blas") {
		return "blas"
	}
	return "go"
}

func TestTheDescentSolvesSeveralLPsInAnIteration(t *testing.T) {
	r := gametest.Must(engine.Solve(t.Context(), generate(game.Spec{Rows: 5200}), engine.Options{Method: engine.Descent, Init: engine.InitFirst, Delta: 0.02}))
	if wantStatus(t, r, engine.Solved); r.Phases[0].LP.Solves != 2+4*(r.Iterations-1) {
		t.Errorf("%d LPs in %d iterations", r.Phases[0].LP.Solves, r.Iterations)
	}
}

func TestAutoObeysAnExplicitStart(t *testing.T) {
	payoffs := gametest.Random(700, 800, 1)
	pure := func(n int) []float64 { return append(make([]float64, n-1), 1) }
	for _, o := range []engine.Options{{Init: engine.InitFirst}, {RowStart: pure(700), ColStart: pure(800)}} {
		o.Delta = 0.01
		auto := solve(t, payoffs, o)
		o.Method = engine.Descent
		if descent := solve(t, payoffs, o); !slices.Equal(phases(auto), []string{"descent"}) || !slices.Equal(auto.RowStrategy, descent.RowStrategy) {
			t.Errorf("auto took %v, and not the descent's steps", phases(auto))
		}
		o.Method, o.Delta = engine.Auto, 1e-6
		wantStatus(t, solve(t, payoffs, o), engine.Solved)
		if o.MaxIter = 1; support(solve(t, payoffs, o).RowStrategy) > 100 {
			t.Error("one iteration has left the start for the uniform strategy")
		}
	}
}

func TestAShortWayNeedsOneLPAPlayer(t *testing.T) {
	r := gametest.Must(engine.Solve(t.Context(), generate(game.Spec{Rows: 5200}), engine.Options{Method: engine.Descent, Init: engine.InitUniform, Delta: 0.025}))
	if wantStatus(t, r, engine.Solved); r.Iterations < 2 || r.Phases[0].LP.Solves != 2*r.Iterations {
		t.Errorf("%d LPs in %d iterations", r.Phases[0].LP.Solves, r.Iterations)
	}
}
