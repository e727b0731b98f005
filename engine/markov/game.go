package markov

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// Arrays describes a game. Cells are numbered state by state, and row by row within a state.
type Arrays struct {
	// State s is a matrix game of RowActions[s] by ColActions[s] cells.
	RowActions, ColActions []int32
	Rewards                []float64 // of each cell, to the row player
	// Cell c leads to the state Next[k] with the chance Chances[k], for k from First[c] to First[c+1]−1.
	// What its chances lack of 1 is the chance that the game ends.
	First   []int64
	Next    []int32
	Chances []float64
	// Discount is from 0 to 1. At 1, endless play pays nothing more.
	Discount float64
	// Start gives each state's chance of being the first. With nil, that is state 0.
	Start []float64

	// Any of these may be nil. The actions' names are those of all states in turn.
	StateNames, RowActionNames, ColActionNames []string
}

// Game is a checked Markov game. Any number of solves may use it at once.
type Game struct {
	model
	least, most float64 // of the rewards and 0
	endless     bool    // the discount is 1, and play can go on for ever
}

// The players, as places in a pair.
const row, col = int(game.RowPlayer), int(game.ColPlayer)

// Chances that sum to 1 within rounding let no game end. A sum up to overSum above 1, as float32 leaves it, is scaled to 1.
const rounding, overSum = 1e-14, 1e-6

// New checks a game, and keeps its arrays. Its errors name the state and the actions.
func New(ctx context.Context, a Arrays) (*Game, error) {
	g := &Game{model: model{Arrays: a}}
	if err := g.layOut(); err != nil {
		return nil, err
	}
	m, err := kernels.NewIn(ctx, "", 0)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(g.checkCells(m.Until(ctx)), g.checkStart()); err != nil {
		return nil, err
	}
	if a.Discount == 1 {
		err = g.checkCycles()
	}
	return g, cmp.Or(err, ctx.Err())
}

// Description returns the game's arrays, which must not be changed. Its Start is never nil.
func (g *Game) Description() Arrays { return g.Arrays }

// States counts them.
func (g *Game) States() int { return len(g.RowActions) }

// Range is the greatest reward less the least, with 0 counted in.
func (g *Game) Range() float64 { return min(g.most-g.least, math.MaxFloat64) }

// Actions returns where a state's actions lie in a player's strategy. For the state after the last, both are the strategy's length.
func (g *Game) Actions(player game.Mover, state int) (from, to int) {
	return int(g.actions[player][state]), int(g.actions[player][min(state+1, g.States())])
}

// StateName returns a state's name, or else its number from 0.
func (g *Game) StateName(state int) string { return nameOf(g.StateNames, state, state) }

// ActionName returns the name of one of a state's actions, or else its number from 0.
func (g *Game) ActionName(player game.Mover, state, action int) string {
	return nameOf([2][]string{g.RowActionNames, g.ColActionNames}[player], int(g.actions[player][state])+action, action)
}

func nameOf(names []string, at, number int) string {
	if names == nil || names[at] == "" {
		return strconv.Itoa(number)
	}
	return names[at]
}

// place names a cell of a state.
func (g *Game) place(state int, cell int64) string {
	at, cols := int(cell-g.cells[state]), int(g.ColActions[state])
	return fmt.Sprintf("state %.60q, actions %.60q and %.60q", g.StateName(state), g.ActionName(game.RowPlayer, state, at/cols), g.ActionName(game.ColPlayer, state, at%cols))
}

// layOut checks the arrays' lengths.
func (g *Game) layOut() error {
	n := g.States()
	switch {
	case n == 0 || n > math.MaxInt32 || len(g.ColActions) != n:
		return fmt.Errorf("a Markov game needs states, and both players' numbers of actions in each; here are %d and %d numbers", n, len(g.ColActions))
	case !(g.Discount >= 0 && g.Discount <= 1):
		return fmt.Errorf("the discount must be from 0 to 1, not %v", g.Discount)
	case g.StateNames != nil && len(g.StateNames) != n:
		return fmt.Errorf("there are %d names for %d states", len(g.StateNames), n)
	}
	total := 0.0
	for s, rows := range g.RowActions {
		if rows < 1 || g.ColActions[s] < 1 {
			return fmt.Errorf("state %.60q has %d×%d actions, but each player needs at least one", g.StateName(s), rows, g.ColActions[s])
		}
		total += float64(rows) * float64(g.ColActions[s])
	}
	if total != float64(len(g.Rewards)) || len(g.First) != len(g.Rewards)+1 {
		return fmt.Errorf("the states have %.0f cells, but there are %d rewards and %d lists of transitions", total, len(g.Rewards), len(g.First)-1)
	}
	g.count()
	if g.First[0] != 0 || g.First[len(g.Rewards)] != int64(len(g.Next)) || len(g.Chances) != len(g.Next) {
		return fmt.Errorf("the cells list the transitions %d to %d, but there are %d next states and %d chances", g.First[0], g.First[len(g.Rewards)], len(g.Next), len(g.Chances))
	}
	for p, names := range [2][]string{g.RowActionNames, g.ColActionNames} {
		if names != nil && int64(len(names)) != g.actions[p][n] {
			return fmt.Errorf("there are %d names for player %d's %d actions", len(names), p+1, g.actions[p][n])
		}
	}
	return nil
}

// checkCells also finds the range of the rewards, and mends sums that rounding has left above 1.
func (g *Game) checkCells(m *kernels.Machine) error {
	type findings struct {
		least, most float64
		over        []int64
	}
	found := make([]findings, blocksOf(g.States()))
	err := m.Try(len(found), func(block int) error {
		var own findings
		for s := block * blockStates; s < min(g.States(), (block+1)*blockStates); s++ {
			for c := g.cells[s]; c < g.cells[s+1]; c++ {
				sum, err := g.checkCell(c)
				if err != nil {
					return fmt.Errorf("%s: %w", g.place(s, c), err)
				}
				if sum > 1+rounding {
					own.over = append(own.over, c)
				}
				own.least, own.most = min(own.least, g.Rewards[c]), max(own.most, g.Rewards[c])
			}
		}
		found[block] = own
		return nil
	})
	if err != nil {
		return err
	}
	if slices.ContainsFunc(found, func(f findings) bool { return f.over != nil }) {
		g.Chances = slices.Clone(g.Chances)
	}
	for _, own := range found {
		g.least, g.most = min(g.least, own.least), max(g.most, own.most)
		for _, c := range own.over {
			vec.Normalise(g.Chances[g.First[c]:g.First[c+1]])
		}
	}
	return nil
}

func (g *Game) checkCell(c int64) (sum float64, err error) {
	const largestReward = 1e250 // so that no sum of them overflows
	from, to := g.First[c], g.First[c+1]
	if !(math.Abs(g.Rewards[c]) <= largestReward) {
		return 0, fmt.Errorf("the reward is %v, but it must be a number within ±%v", g.Rewards[c], largestReward)
	}
	if from < 0 || from > to || to > int64(len(g.Next)) {
		return 0, errors.New("its transitions are out of order")
	}
	for k := from; k < to; k++ {
		if g.Next[k] < 0 || int(g.Next[k]) >= g.States() {
			return 0, fmt.Errorf("it leads to state %d, but the states are 0 to %d", g.Next[k], g.States()-1)
		}
		if !(g.Chances[k] >= 0) {
			return 0, fmt.Errorf("the chance of going to state %.60q is %v", g.StateName(int(g.Next[k])), g.Chances[k])
		}
	}
	sum = vec.Sum(g.Chances[from:to])
	if !(sum <= 1+overSum) {
		return 0, fmt.Errorf("the chances sum to %.9g, which is more than 1", sum)
	}
	return sum, nil
}

func (g *Game) checkStart() error {
	if g.Start == nil {
		g.Start = make([]float64, g.States())
		g.Start[0] = 1
	}
	if len(g.Start) != g.States() {
		return fmt.Errorf("the start has %d chances for %d states", len(g.Start), g.States())
	}
	if s := slices.IndexFunc(g.Start, func(chance float64) bool { return !(chance >= 0) }); s >= 0 {
		return fmt.Errorf("the chance of starting in state %.60q is %v", g.StateName(s), g.Start[s])
	}
	if sum := vec.Sum(g.Start); !(math.Abs(sum-1) <= sumSlack) {
		return fmt.Errorf("the start's chances sum to %.9g, not 1", sum)
	}
	return nil
}

// checkCycles refuses a reward that both players together could collect for ever.
func (g *Game) checkCycles() error {
	inside, _ := g.endComponents(g.closed)
	for s := range g.States() {
		for c := g.cells[s]; c < g.cells[s+1]; c++ {
			if inside[c] && g.Rewards[c] != 0 {
				return fmt.Errorf("%s: this pays %v, and play can come back to it for ever, so at a discount of 1 the sum has no value; give a discount below 1",
					g.place(s, c), g.Rewards[c])
			}
		}
	}
	g.endless = slices.Contains(inside, true)
	return nil
}

// A distribution may miss a sum of 1 by sumSlack.
const sumSlack = 1e-5
