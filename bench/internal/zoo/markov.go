package zoo

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/markov"
)

// The kinds of Markov game, and what their size counts. A tree and a dense kind share two of the names.
const (
	MarkovSoccer    game.Family = "soccer"    // the field's height
	MarkovPursuit   game.Family = "pursuit"   // the field's side
	MarkovRandom    game.Family = "random"    // states
	MarkovGoofspiel game.Family = "goofspiel" // cards
	MarkovPig       game.Family = "pig"       // the points that win
	MarkovBattle    game.Family = "battle"    // the row player's health
	MarkovSnowball  game.Family = "snowball"  // nothing; it has one state
)

// MarkovGame is a Markov game, with its answers in the form of any other game's.
type MarkovGame struct{ *markov.Game }

// Size returns the lengths of the stationary strategies.
func (g MarkovGame) Size() (rows, cols int) {
	rows, _ = g.Actions(game.RowPlayer, g.States())
	cols, _ = g.Actions(game.ColPlayer, g.States())
	return rows, cols
}

// Solve is [markov.Solve] without each state's bounds.
func (g MarkovGame) Solve(ctx context.Context, o engine.Options) (engine.Result, error) {
	r, err := markov.Solve(ctx, g.Game, markov.Options{Options: o})
	return r.Result, err
}

// Verify is [markov.Verify] without each state's bounds.
func (g MarkovGame) Verify(ctx context.Context, x, y []float64, o engine.Options) (engine.Certificate, error) {
	c, err := markov.Verify(ctx, g.Game, x, y, markov.Options{Options: o})
	return c.Certificate, err
}

// Markov makes a Markov game of size n ≥ 1. Only [MarkovRandom] depends on the seed.
func Markov(ctx context.Context, name game.Family, n int, seed uint64) (g MarkovGame, err error) {
	switch name {
	case MarkovSoccer:
		g.Game, err = markov.Soccer(ctx, n, 0.99)
	case MarkovPursuit:
		g.Game, err = gridPursuit(ctx, n)
	case MarkovRandom:
		g.Game, err = randomMarkov(ctx, n, stream(name, seed))
	case MarkovGoofspiel:
		g.Game, _, err = markov.FromRules(ctx, openGoofspiel(n))
	case MarkovPig:
		g.Game, _, err = markov.FromRules(ctx, pig(n))
	case MarkovBattle:
		g.Game, _, err = markov.FromRules(ctx, battle(n))
	case MarkovSnowball:
		g.Game, _, err = markov.FromRules(ctx, snowball())
	default:
		err = fmt.Errorf("there is no Markov game %q", name)
	}
	return g, err
}

// squareStates lists states in which both players have the same number of actions.
func squareStates(states, actions int, cell func(state, i, j int) markov.Cell[int]) markov.Arrays {
	a := markov.Arrays{First: []int64{0}}
	for s := range states {
		a.RowActions, a.ColActions = append(a.RowActions, int32(actions)), append(a.ColActions, int32(actions))
		for at := range actions * actions {
			c := cell(s, at/actions, at%actions)
			for _, move := range c.Moves {
				a.Next, a.Chances = append(a.Next, int32(move.To)), append(a.Chances, move.Chance)
			}
			a.Rewards, a.First = append(a.Rewards, c.Reward), append(a.First, int64(len(a.Next)))
		}
	}
	return a
}

// gridPursuit pays the evader, who is the row player, 1 for each step until both are on one square.
// The evader's move fails one time in ten. They start in opposite corners.
func gridPursuit(ctx context.Context, side int) (*markov.Game, error) {
	squares := side * side
	steps := [][2]int{{0, 0}, {0, 1}, {0, -1}, {1, 0}, {-1, 0}}
	onField := func(x int) int { return min(max(x, 0), side-1) }
	step := func(square, action int) int {
		return onField(square/side+steps[action][0])*side + onField(square%side+steps[action][1])
	}
	a := squareStates(squares*squares, len(steps), func(state, i, j int) markov.Cell[int] {
		evader, pursuer := state/squares, step(state%squares, j)
		c := markov.Cell[int]{Reward: 1}
		flee := func(chance float64, to int) {
			if to != pursuer {
				c.Moves = append(c.Moves, markov.Move[int]{Chance: chance, To: to*squares + pursuer})
			}
		}
		if step(evader, i) == evader {
			flee(1, evader)
		} else {
			flee(0.9, step(evader, i))
			flee(0.1, evader)
		}
		return c
	})
	a.Discount, a.Start = 0.999, make([]float64, squares*squares)
	a.Start[squares-1] = 1
	return markov.New(ctx, a)
}

// randomMarkov has ten actions a side and Gaussian rewards. Each cell has three successors, with chances that are uniform on the simplex.
func randomMarkov(ctx context.Context, states int, rng *rand.Rand) (*markov.Game, error) {
	a := squareStates(states, 10, func(_, _, _ int) markov.Cell[int] {
		c, w := markov.Cell[int]{Reward: rng.NormFloat64()}, draws(3, rng.ExpFloat64)
		for _, weight := range w {
			c.Moves = append(c.Moves, markov.Move[int]{Chance: weight / (w[0] + w[1] + w[2]), To: rng.IntN(states)})
		}
		return c
	})
	a.Discount = 0.99
	return markov.New(ctx, a)
}
