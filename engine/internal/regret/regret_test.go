package regret

import (
	"errors"
	"math"
	"testing"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/runtest"
)

func TestBothRulesSolveAMatrix(t *testing.T) {
	r := gametest.Random(40, 55, 1)
	for _, rule := range []Rule{Discounted, Predictive} {
		run := runtest.New(t.Context(), r, runtest.To(1e-5))
		runtest.WantSolved(t, Solve(run, rule, run.Best), run, r, 1e-5)
	}
}

func TestBothRulesFindLeducsValue(t *testing.T) {
	const value = -0.0856064241
	g := gametest.Must(game.Generate(t.Context(), game.Spec{Family: game.Leduc, Rows: 3}))
	for _, rule := range []Rule{Discounted, Predictive} {
		run := runtest.On(t.Context(), g, core.Settings{Goal: core.Goal{Gap: 1e-4}, MaxIter: 20_000})
		err := Solve(run, rule, run.Best)
		if c := gametest.Must(run.Finish()); !errors.Is(err, core.ErrSolved) || math.Abs(c.Value-value) > 1e-4 || c.Lower > value || c.Upper < value {
			t.Errorf("rule %d ended with %v between %v and %v", rule, err, c.Lower, c.Upper)
		}
	}
}
