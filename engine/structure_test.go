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
