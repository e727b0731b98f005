package space

import (
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
)

// Mender is a Space with decisions that a strategy may reach only rarely. Its methods return nil if they have nothing to change.
type Mender interface {
	// Prune returns z without its weights below rare.
	Prune(z []float64, rare float64) []float64
	// Improve returns z with a best response from each set on that z reaches more rarely, and where it loses more than poor.
	Improve(z []float64, d Description, rare, poor float64) []float64
}

func (t *Tree) Prune(z []float64, rare float64) (pruned []float64) {
	for set := range t.sets.Parent {
		for i := t.sets.First[set]; i < t.sets.First[set+1] && t.lockAt(int32(set+1)) == nil; i++ {
			if z[i] > 0 && z[i] < rare && z[i] < slices.Max(t.at(z, int32(set+1))) {
				if pruned == nil {
					pruned = slices.Clone(z)
				}
				pruned[i] = 0
			}
		}
	}
	return pruned
}

func (t *Tree) Improve(z []float64, d Description, rare, poor float64) []float64 {
	behaviour, responds := slices.Clone(d.Behaviour), make([]bool, len(z))
	for set, parent := range t.sets.Parent {
		k := int32(set + 1)
		values := t.at(d.Values, k)
		loses := z[parent] > 0 && z[parent] < rare && t.lockAt(k) == nil && slices.Max(values)-vec.Dot(values, t.at(behaviour, k)) > poor
		for i := t.first[k]; i < t.first[k+1] && (loses || responds[parent]); i++ {
			behaviour[i], responds[i] = d.Response[i], true
		}
	}
	if !slices.Contains(responds, true) {
		return nil
	}
	return t.sets.Plan(behaviour)
}
