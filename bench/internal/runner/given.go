package runner

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

// Given is a game that the user has supplied, as in package bench.
type Given struct {
	Name string
	Game game.Game
}

func (g Given) kind() results.Kind { return results.Kind{Family: game.Family(g.Name), Given: true} }

// given returns the place of a kind in e.Given, or -1.
func (e Experiment) given(k results.Kind) int {
	return slices.IndexFunc(e.Given, func(g Given) bool { return g.kind() == k })
}

func (e Experiment) validateGiven() error {
	if len(e.Given) > 0 && len(e.Sizes)+len(e.Kinds) > 0 {
		return errors.New("an experiment takes given games or generated ones, not both")
	}
	for i, g := range e.Given {
		if g.Name == "" || g.Game == nil {
			return fmt.Errorf("game %d needs a name and payoffs", i+1)
		}
		if e.given(g.kind()) != i {
			return fmt.Errorf("the game %s is given twice", g.Name)
		}
	}
	return nil
}

// game generates a game, or returns a given one. It reads that once, so that the first
// method does not pay for the page faults of a mapped file.
func (e Experiment) game(ctx context.Context, k results.Kind, seed int) (game.Game, error) {
	if !k.Given {
		return Generate(ctx, k, seed)
	}
	g := e.Given[e.given(k)].Game
	m, err := kernels.NewIn(ctx, "", 0)
	if err != nil {
		return nil, err
	}
	if _, err := g.Survey(m.Until(ctx)); err != nil {
		return nil, fmt.Errorf("%s: %w", k.Name(), err)
	}
	return g, nil
}
