package space

import (
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// Lock makes an information set play its actions in the given proportions.
func (t *Tree) Lock(set int, probabilities []float64) {
	if t.locks == nil {
		t.locks = make([][]float64, len(t.parent))
	}
	t.locks[set+1] = slices.Clone(probabilities)
	vec.Normalise(t.locks[set+1])
}

// lockAt returns the probabilities of a locked decision, and nil for a free one.
func (t *Tree) lockAt(k int32) []float64 {
	if t.locks == nil {
		return nil
	}
	return t.locks[k]
}

// Folding is a game whose locked decisions have become moves of chance. Methods solve it as any other tree.
type Folding struct {
	Game   game.Game
	Spaces [2]Space
	// A sequence's weight in the user's game is its chance times that of the sequence onto which it is folded.
	onto   [2][]int32
	chance [2][]float64
}

// Fold returns the Folding of a game with its spaces, or nil if nothing is locked.
func Fold(g game.Game, spaces [2]Space) (*Folding, error) {
	if !slices.ContainsFunc(spaces[:], func(s Space) bool { t, is := s.(*Tree); return is && t.locks != nil }) {
		return nil, nil
	}
	var f Folding
	var size [2]int
	for p, s := range spaces {
		free := f.foldPlayer(p, s.(*Tree))
		f.Spaces[p], size[p] = NewTree(free), free.Sequences()
	}
	a, _ := game.Compressed(g)
	rows, cols, payoffs := make([]int32, len(a.Index)), make([]int32, len(a.Index)), make([]float64, len(a.Index))
	for i := range a.Rows {
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			j := a.Index[k]
			rows[k], cols[k], payoffs[k] = f.onto[0][i], f.onto[1][j], a.Value(k)*f.chance[0][i]*f.chance[1][j]
		}
	}
	var err error
	f.Game, err = game.FromCoordinates(size[0], size[1], rows, cols, payoffs)
	return &f, err
}

// foldPlayer returns a player's free decisions. Those that the locks never lead to are folded too, with a chance of 0.
func (f *Folding) foldPlayer(p int, t *Tree) *game.Decisions {
	onto, chance, free := make([]int32, len(t.values)), make([]float64, len(t.values)), &game.Decisions{First: []int32{1}}
	chance[0] = 1
	for set, parent := range t.sets.Parent {
		lock, first, next := t.lockAt(int32(set+1)), t.sets.First[set], free.First[free.Sets()]
		actions := t.sets.First[set+1] - first
		for a := range actions {
			onto[first+a], chance[first+a] = onto[parent], chance[parent]
			if lock != nil {
				chance[first+a] *= lock[a]
			} else if chance[parent] > 0 {
				onto[first+a] = next + a
			}
		}
		if lock == nil && chance[parent] > 0 {
			free.First, free.Parent = append(free.First, next+actions), append(free.Parent, onto[parent])
		}
	}
	f.onto[p], f.chance[p] = onto, chance
	return free
}

// Unfold returns the plans in the user's game. A nil Folding changes nothing.
func (f *Folding) Unfold(z [2][]float64) (plans [2][]float64) {
	if f == nil {
		return z
	}
	for p, onto := range f.onto {
		plans[p] = make([]float64, len(onto))
		for i, at := range onto {
			plans[p][i] = f.chance[p][i] * z[p][at]
		}
	}
	return plans
}

// Fold is the reverse of Unfold, for one player's plan.
func (f *Folding) Fold(m *kernels.Machine, p int, plan []float64) []float64 {
	if f == nil {
		return plan
	}
	z := f.Spaces[p].Uniform(m)
	for i, at := range f.onto[p] {
		if f.chance[p][i] > 0 {
			z[at] = plan[i] / f.chance[p][i]
		}
	}
	f.Spaces[p].Normalise(m, z)
	return z
}
