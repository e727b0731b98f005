package game

import (
	"context"
	"fmt"
	"slices"
	"strings"
)

// State is a node of a game tree. Each method is called only where it makes sense, and none may change the State.
type State interface {
	// Mover says who moves, or that the game has ended.
	Mover() Mover
	// Knows says all that the player to move knows. It names the information set, so it must
	// be the same at nodes that the player cannot tell apart, and only at those.
	Knows() string
	// Actions names that player's choices.
	Actions() []string
	// Chances gives the probabilities of chance's moves.
	Chances() []float64
	// Payoff is what the row player wins at the end, and the column player loses.
	Payoff() float64
	// Next returns the State after an action or a move of chance, counted from 0.
	Next(move int) State
}

// FromRules walks the game that starts at root. It refuses, with the moves that lead to the node, imperfect
// recall and chances that do not add up to 1. It also refuses a tree too large for memory.
func FromRules(ctx context.Context, root State) (_ Game, err error) {
	w := walk{b: NewTreeBuilder(ctx, 0), sets: [2]map[string]int{{}, {}}}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the rules panicked %s: %v", w.where(), cause)
		}
	}()
	if w.b.Expect(w.guessLeaves(root)); w.b.Err() != nil {
		return nil, w.b.Err()
	}
	for at := root; ; {
		if err := w.enter(at); err != nil {
			return nil, fmt.Errorf("%s: %w", w.where(), err)
		}
		if w.b.Done() {
			return w.b.Game(0)
		}
		w.path = append(w.path, step{at, -1})[:w.b.Depth()]
		last := &w.path[len(w.path)-1]
		last.move++
		at = last.from.Next(last.move)
	}
}

type walk struct {
	b    *TreeBuilder
	sets [2]map[string]int
	path []step
	// probe is the node that a guess at the size is looking at, before the walk.
	probe *sampled
}

type step struct {
	from State
	move int
}

func (w *walk) enter(s State) error {
	switch mover := s.Mover(); mover {
	case End:
		w.b.Leaf(s.Payoff())
	case Chance:
		w.b.Chance(s.Chances())
	case RowPlayer, ColPlayer:
		knows, actions := s.Knows(), s.Actions()
		set, known := w.sets[mover][knows]
		if d := w.b.players[mover]; !known {
			w.sets[mover][knows] = w.b.NewSet(mover, knows, actions)
		} else if w.b.Decide(mover, set); !slices.Equal(actions, d.Actions[d.First[set]:d.First[set+1]]) {
			return fmt.Errorf("the information set %.60q has other actions here than before; give all its nodes the same", knows)
		}
	default:
		return fmt.Errorf("the mover is %d, but dgfast solves games of two players", mover)
	}
	return w.b.Err()
}

// where names the node by the last moves before it.
func (w *walk) where() string {
	const most = 20
	if w.probe != nil {
		w.path, w.probe = w.probe.path(), nil
	}
	if len(w.path) == 0 {
		return "at the root"
	}
	var moves []string
	for _, s := range w.path[max(0, len(w.path)-most):] {
		moves = append(moves, fmt.Sprint(s.move))
	}
	return fmt.Sprintf("at depth %d, after the moves %s", len(w.path), strings.Join(moves, ", "))
}
