package cli

import (
	"context"

	"github.com/dgfast/dgfast/cmd/internal/report"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
)

// bestResponses returns the best responses of c as an answer. Its value and its gap are those of the two
// responses against each other.
func bestResponses(ctx context.Context, f *gamefile.File, c engine.Certificate, o engine.Options) (gamefile.Solution, error) {
	x, y := c.RowResponse, c.ColResponse
	t, isTree := game.AsTree(f.Game)
	if isTree {
		x, y = t.Players[0].Plan(x), t.Players[1].Plan(y)
	}
	o.RowPrices, o.ColPrices = nil, nil
	own, err := engine.Verify(ctx, f.Game, orPure(x, c.RowBestResponse, len(c.RowStrategy)), orPure(y, c.ColBestResponse, len(c.ColStrategy)), o)
	if err != nil {
		return gamefile.Solution{}, err
	}
	if isTree { // each responds to the given policy at every set, and not to the other's response
		own.RowBehaviour, own.ColBehaviour, own.RowValues, own.ColValues = c.RowResponse, c.ColResponse, nil, nil
	}
	own.Warnings = nil
	s := report.Solution(f, engine.Result{Certificate: own, Status: "best_responses"}, o.Minimize, 0)
	s.Limits = report.Limits(own, o, s.Behaviour)
	return s, nil
}

// orPure returns a strategy, or if that is nil the one that always takes i of n.
func orPure(strategy []float64, i, n int) []float64 {
	if strategy == nil {
		strategy = make([]float64, n)
		strategy[i] = 1
	}
	return strategy
}
