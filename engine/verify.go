package engine

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// Verify computes the bounds and the gap of any pair of strategies, as Solve
// does for its own. Of o it uses the target, Minimize, Threads and Kernel.
//
// It refuses vectors that are not distributions, or in a tree realisation plans. Other solvers round what they
// print, so a sum may be off by 1e-5 and an entry may be as low as −1e-9; the
// Certificate holds the exact distributions that were checked.
func Verify(ctx context.Context, g game.Game, x, y []float64, o Options) (Certificate, error) {
	s, err := newSolver(ctx, nil, g, o)
	if err != nil {
		return Certificate{}, err
	}
	if x == nil || y == nil {
		return Certificate{}, errors.New("both players need a strategy")
	}
	z, err := s.pair(x, y)
	if err != nil {
		return Certificate{}, err
	}
	m := s.machine.Until(ctx)
	centring := game.Centred(s.game)
	survey, err := centring.Game.Survey(m)
	if err != nil {
		return Certificate{}, s.locate(err)
	}
	terms, err := core.NewTerms(m, centring, survey)
	if err != nil {
		return Certificate{}, err
	}
	c, err := core.Certify(m, centring.Game, terms, s.goal(), z)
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
func (s *solver) pair(x, y []float64) (z core.Pair, err error) {
	var size [2]int
	size[core.Row], size[core.Col] = s.game.Size()
	row, col := s.players()
	if t, isTree := game.AsTree(s.game); isTree {
		if z[row], err = plan("row", x, t.Players[row]); err == nil {
			z[col], err = plan("column", y, t.Players[col])
		}
	} else if z[row], err = distribution("row", x, size[row]); err == nil {
		z[col], err = distribution("column", y, size[col])
	}
	return z, err
}

// StrategyError reports a given strategy that is no distribution on its player's
// pure strategies.
type StrategyError struct {
	Player string // "row" or "column"
	Reason string
}

func (e *StrategyError) Error() string { return "the " + e.Player + " strategy " + e.Reason }

const sumSlack, signSlack = 1e-5, 1e-9

func distribution(player string, weights []float64, n int) ([]float64, error) {
	if weights == nil {
		return nil, nil
	}
	if len(weights) != n {
		return nil, &StrategyError{player, fmt.Sprintf("has %d entries, but the game has %d %ss", len(weights), n, player)}
	}
	z := make([]float64, n)
	for i, w := range weights {
		if !(w >= -signSlack && w <= 1+sumSlack) {
			return nil, &StrategyError{player, fmt.Sprintf("is not a distribution: entry %d of %d is %v", i+1, n, w)}
		}
		z[i] = max(w, 0)
	}
	if sum := vec.Sum(z); math.Abs(sum-1) > sumSlack {
		return nil, &StrategyError{player, fmt.Sprintf("is not a distribution: it sums to %.9g, not 1", sum)}
	}
	vec.Normalise(z)
	return z, nil
}
