package suites

import (
	"context"
	"math"
	"time"

	"github.com/dgfast/dgfast/bench/internal/zoo"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/lpwarm"
)

// shapleyIteration solves every state's matrix game afresh in each sweep, as a batch, until the residual promises o.Gap.
// It proves nothing. It counts an LP for each state and sweep, and looks at the time limit between sweeps.
func shapleyIteration(ctx context.Context, g zoo.MarkovGame, o engine.Options) (r engine.Result, err error) {
	began, a, states := time.Now(), g.Description(), g.States()
	firstCell := make([]int, states+1)
	for s := range states {
		firstCell[s+1] = firstCell[s] + int(a.RowActions[s]*a.ColActions[s])
	}
	payoffs, values, next := make([]float64, len(a.Rewards)), make([]float64, states), make([]float64, states)
	stages := engine.Batch{Len: states, Game: func(s int) (game.Game, []float64, []float64, error) {
		for c := firstCell[s]; c < firstCell[s+1]; c++ {
			future := 0.0
			for k := a.First[c]; k < a.First[c+1]; k++ {
				future += a.Chances[k] * values[a.Next[k]]
			}
			payoffs[c] = a.Rewards[c] + a.Discount*future
		}
		stage, err := game.FromSlice(int(a.RowActions[s]), int(a.ColActions[s]), payoffs[firstCell[s]:firstCell[s+1]])
		return stage, nil, nil, err
	}}
	rows, cols := g.Size()
	r.RowStrategy, r.ColStrategy = make([]float64, rows), make([]float64, cols)
	keep := func(s int, stage engine.Result) {
		row, _ := g.Actions(game.RowPlayer, s)
		col, _ := g.Actions(game.ColPlayer, s)
		copy(r.RowStrategy[row:], stage.RowStrategy)
		copy(r.ColStrategy[col:], stage.ColStrategy)
		next[s] = stage.Value
	}
	for r.Status == "" {
		if err := stages.Solve(ctx, engine.Options{Threads: o.Threads}, keep); err != nil {
			return r, err
		}
		residual := 0.0
		for s := range states {
			residual = max(residual, math.Abs(next[s]-values[s]))
		}
		values, next = next, values
		r.Iterations, r.Elapsed = r.Iterations+1, time.Since(began)
		if residual <= o.Gap*(1-a.Discount)/2 {
			r.Status = engine.Solved
		} else if r.Elapsed > o.TimeLimit {
			r.Status = engine.TimeLimit
		}
	}
	r.Passes, r.Phases = float64(r.Iterations), []engine.Phase{{LP: lpwarm.Stats{Solves: r.Iterations * states}}}
	return r, nil
}
