package simplex

import (
	"errors"
	"testing"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/runtest"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

func TestBothSolversReachAVertexOfHardGames(t *testing.T) {
	for name, r := range gametest.Hard(90) {
		t.Run(name, func(t *testing.T) {
			run := runtest.New(t.Context(), r, runtest.To(1e-9))
			runtest.WantSolved(t, Whole(run), run, r, 1e-9)
			run = runtest.New(t.Context(), r, runtest.To(1e-9))
			runtest.WantSolved(t, Restricted(run, core.All([2]int{3, 4}), nil, false), run, r, 1e-9)
			if rows, cols := vec.Support(run.Best.Strategy[core.Row]), vec.Support(run.Best.Strategy[core.Col]); max(rows, cols) > min(len(r), len(r[0])) {
				t.Errorf("supports of %d and %d are no vertex", rows, cols)
			}
		})
	}
}

func TestABudgetEndsWithABetterGuess(t *testing.T) {
	run := runtest.New(t.Context(), gametest.Random(400, 400, 1), runtest.To(1e-9))
	err := Restricted(run, core.All([2]int{5, 5}), func([2]int) int64 { return 1 << 21 }, false)
	var outgrown *core.OutgrownError
	if !errors.As(err, &outgrown) || min(len(outgrown.Wanted[core.Row]), len(outgrown.Wanted[core.Col])) < 20 {
		t.Errorf("got %#v", err)
	}
}
