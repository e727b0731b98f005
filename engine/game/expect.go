package game

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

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
				if count++; count <= width {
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
