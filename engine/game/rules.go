package game

import (
	"context"
	"fmt"
	"math/rand/v2"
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
	w.b.Expect(w.guessLeaves(root))
	if w.b.Err() != nil {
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

// Expect refuses a tree that is far too large, given a guess at its leaves that may be a few times too high.
func (b *TreeBuilder) Expect(leaves float64) {
	const doubt = 10
	if b.err == nil && checkTree("", leaves/doubt, 0, 0, 0, b.memory) != nil {
		b.err = checkTree(fmt.Sprintf("a tree of about %.1g leaves or more", leaves), leaves, 0, 0, 0, b.memory)
	}
}

// sampled is a node with the way to it.
type sampled struct {
	state State
	above *sampled
	move  int
}

func (s *sampled) path() (path []step) {
	for ; s.above != nil; s = s.above {
		path = append(path, step{move: s.move})
	}
	slices.Reverse(path)
	return path
}

// guessLeaves takes the median of unbiased guesses, which is seldom many times too high.
func (w *walk) guessLeaves(root State) float64 {
	const samples, few = 15, 1e6
	rng := rand.New(rand.NewPCG(1, 1))
	guesses := []float64{w.sample(root, rng)}
	for guesses[0] >= few && len(guesses) < samples {
		guesses = append(guesses, w.sample(root, rng))
	}
	w.probe = nil
	slices.Sort(guesses)
	return guesses[len(guesses)/2]
}

// sample follows a few random nodes of each level, which stand for all. A single random
// path would mostly end early, as at a fold in poker, and miss the bulk of the tree.
func (w *walk) sample(root State, rng *rand.Rand) (leaves float64) {
	const width, deepest, plenty = 256, 1000, 1e30
	level, weight := []*sampled{{state: root}}, 1.0
	for depth := 0; depth < deepest && len(level) > 0 && weight < plenty; depth++ {
		var below []*sampled
		count := 0
		for _, w.probe = range level {
			moves := branches(w.probe.state)
			if moves == 0 {
				leaves += weight
			}
			for move := range moves { // each branch has the same chance of being kept
				count++
				if count <= width {
					below = append(below, &sampled{above: w.probe, move: move})
				} else if k := rng.IntN(count); k < width {
					below[k].above, below[k].move = w.probe, move
				}
			}
		}
		for _, w.probe = range below {
			w.probe.state = w.probe.above.state.Next(w.probe.move)
		}
		for _, s := range level {
			s.state = nil
		}
		level, weight = below, weight*max(1, float64(count)/width)
	}
	return leaves + weight*float64(len(level))
}

func branches(s State) int {
	switch s.Mover() {
	case Chance:
		return len(s.Chances())
	case RowPlayer, ColPlayer:
		return len(s.Actions())
	}
	return 0
}
