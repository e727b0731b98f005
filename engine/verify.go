package engine

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/space"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// Verify computes the bounds and the gap of any pair of strategies, as Solve
// does for its own. Of o it uses the target, Minimize, Threads and Kernel,
// and the budgets, constraints, prices and locks.
//
// It refuses vectors that are not distributions, or in a tree realisation plans. Other solvers round what they
// print, so a sum may be off by 1e-5 and an entry may be as low as −1e-9; the
// Certificate holds the exact distributions that were checked.
func Verify(ctx context.Context, g game.Game, x, y []float64, o Options) (Certificate, error) {
	s, err := newCall(ctx, nil, g, o)
	if err != nil {
		return Certificate{}, err
	}
	if x == nil || y == nil {
		return Certificate{}, errors.New("both players need a strategy")
	}
	z, err := s.pair(x, y, false)
	if err != nil {
		return Certificate{}, err
	}
	run, err := core.NewRun(ctx, s.machine, s.game, core.Settings{Spaces: s.spaces, Goal: s.goal()})
	if err != nil {
		return Certificate{}, s.locate(err)
	}
	if err := s.usePrices(run.Scaling()); err != nil {
		return Certificate{}, err
	}
	c, err := run.Snapshot(z)
	if err == nil {
		err = ctx.Err()
	}
	if err != nil {
		return Certificate{}, s.locate(err)
	}
	return s.certificate(c), nil
}

// pair checks the user's strategies, either of which may be nil, and returns
// copies in the order of the solver's game.
func (s *call) pair(x, y []float64, isStart bool) (z core.Pair, err error) {
	row, col := s.players()
	if z[row], err = s.strategy(row, "row", x, isStart); err == nil {
		z[col], err = s.strategy(col, "column", y, isStart)
	}
	return z, err
}

// strategy also takes a start from the same game under other limits or locks, and moves it to the nearest that fits.
func (s *call) strategy(p core.Player, name string, weights []float64, isStart bool) ([]float64, error) {
	if weights == nil {
		return nil, nil
	}
	err := s.spaces[p].Check(weights, name)
	if err != nil && isStart && (s.limited() || len(s.Locks) > 0) {
		if s.limited() {
			weights = slices.Clone(weights)
			vec.Scale(weights, 1/math.Abs(vec.Sum(weights)))
		}
		if space.Of(s.game)[p].Check(weights, name) == nil {
			err = nil
		}
	}
	if err != nil {
		return nil, &StrategyError{name, err.Error()}
	}
	z := make([]float64, len(weights))
	for i, w := range weights {
		z[i] = max(w, 0)
	}
	s.spaces[p].Normalise(s.machine, z)
	return z, nil
}

// StrategyError reports a given strategy that is no distribution on its player's
// pure strategies.
type StrategyError struct {
	Player string // "row" or "column"
	Reason string
}

func (e *StrategyError) Error() string { return "the " + e.Player + " strategy " + e.Reason }
