package engine_test

import (
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

func TestWarmStartsNeverCostTheDescentManyPivots(t *testing.T) {
	for _, family := range []game.Family{game.Uniform, game.Gaussian, game.LowRank, game.Skill, game.Blotto, game.Duel} {
		g, o := generate(game.Spec{Family: family, Rows: 1000, Seed: 1}), engine.Options{Method: engine.Descent, Init: engine.InitFirst, Delta: 0.01}
		warm := gametest.Must(engine.Solve(t.Context(), g, o)).Phases[0].LP.Pivots
		o.Cold = true
		if cold := gametest.Must(engine.Solve(t.Context(), g, o)).Phases[0].LP.Pivots; 10*warm > 11*cold {
			t.Errorf("%s: %d pivots, and %d without warm starts", family, warm, cold)
		}
	}
}

// The steps 0.2·0.9ᵗ sum to 2, which is too little for so few responses.
func TestBacktrackingGoesOnWhereTheScheduleStalls(t *testing.T) {
	r := gametest.Random(600, 600, 1)
	last := 1.0
	o := engine.Options{Method: engine.FixedSupport, K: 30, Delta: 0.015, Init: engine.InitFirst, Step: engine.StepPaper}
	wantStatus(t, solve(t, r, o), engine.Stalled)
	o.Step, o.Progress = "", func(p engine.Progress) {
		if p.Iteration > 0 && !(p.RelativeGap < last) {
			t.Errorf("iteration %d has not cut the gap of %v", p.Iteration, last)
		}
		last = p.RelativeGap
	}
	wantStatus(t, solve(t, r, o), engine.Solved)
}
