package engine_test

import (
	"slices"
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

func TestAComputedDuelTakesAFewScans(t *testing.T) {
	r := gametest.Must(engine.Solve(t.Context(), generate(game.Spec{Family: game.Duel, Rows: 20_000, Storage: game.StorageComputed}), engine.Options{Delta: 1e-6}))
	if wantStatus(t, r, engine.Solved); r.Passes > 6 {
		t.Errorf("%v passes in %+v", r.Passes, r.Phases)
	}
}

// The crosses do not see the lone payoff, which gives the row player a far better strategy.
func TestALonePayoffOfAFunctionIsFoundByTheCertificate(t *testing.T) {
	const n = 3000
	r := gametest.OnLines(n)["duel"]
	r[1203][2411] = 0.9
	for j := 2000; j < n; j += 97 {
		r[1500][j] += 0.5
	}
	g := gametest.Must(game.FromBlockFunc(game.BlockFunc{Rows: n, Cols: n, Payoffs: func(rows, cols []int, dst []float64) error {
		for k := range dst {
			dst[k] = r[rows[k/len(cols)]][cols[k%len(cols)]]
		}
		return nil
	}}))
	result := gametest.Must(engine.Solve(t.Context(), g, engine.Options{Gap: 1e-6}))
	if wantStatus(t, result, engine.Solved); r.Gap(result.RowStrategy, result.ColStrategy) > 1e-6 || result.Phases[len(result.Phases)-1].Name != "compressed" {
		t.Errorf("phases %+v", result.Phases)
	}
	t.Log(phases(result))
}

func TestAnEarlyStopIsNoWorseThanUniformPlay(t *testing.T) {
	const n = 9001
	g, uniform := generate(game.Spec{Family: game.Duel, Rows: n, Storage: game.StorageComputed}), slices.Repeat([]float64{1.0 / n}, n)
	want := gametest.Must(engine.Verify(t.Context(), g, uniform, uniform, engine.Options{})).Gap
	for _, method := range []engine.Method{engine.Auto, engine.Descent} {
		r := gametest.Must(engine.Solve(t.Context(), g, engine.Options{Method: method, Delta: 1e-6, MaxIter: 2}))
		if wantStatus(t, r, engine.IterationLimit); r.Gap > want*(1+1e-12) {
			t.Errorf("%s: a gap of %v, where uniform play has %v", method, r.Gap, want)
		}
	}
}
