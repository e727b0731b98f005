package space

import (
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// Tree is a player's realisation plans in a game tree: the z ≥ 0 in which the weights at each decision
// add up to that of the sequence before it. Its methods are those of [Space] and [Learnable].
type Tree struct {
	decisions
	sets   *game.Decisions
	depth  int
	locks  [][]float64 // for each decision; nil if all are free
	values []float64   // room for Best
}

// NewTree takes a player's information sets. Set k becomes decision k+1: decision 0 has one action, the empty sequence.
func NewTree(sets *game.Decisions) *Tree {
	t := &Tree{decisions: newDecisions(append([]int32{0}, sets.First...), append([]int32{-1}, sets.Parent...)), sets: sets}
	t.values = make([]float64, sets.Sequences())
	depths := make([]int32, len(t.values)) // of each sequence
	for k, parent := range sets.Parent {
		for a := sets.First[k]; a < sets.First[k+1]; a++ {
			depths[a] = depths[parent] + 1
		}
	}
	t.depth = 1 + int(slices.Max(depths))
	return t
}

func (t *Tree) Depth() int { return t.depth }

func (*Tree) Total() float64 { return 1 }

func (t *Tree) Afresh() Space { return t }

func (t *Tree) Check(z []float64, _ string) error {
	const refusal = "is not a realisation plan: "
	if len(z) != len(t.values) {
		return fmt.Errorf(refusal+"it has %d entries, but the player has %d sequences, with the empty one", len(z), len(t.values))
	}
	for i, w := range z {
		if !(w >= -signSlack && w <= 1+sumSlack) || i == 0 && w < 1-sumSlack {
			return fmt.Errorf(refusal+"entry %d of %d is %v", i+1, len(z), w)
		}
	}
	for set, parent := range t.sets.Parent {
		if sum := vec.Sum(t.at(z, int32(set+1))); math.Abs(sum-z[parent]) > sumSlack {
			return fmt.Errorf(refusal+"the weights at %.60q sum to %.9g, and the sequence before has %.9g", t.sets.Name(set), sum, z[parent])
		}
		for a, chance := range t.lockAt(int32(set + 1)) {
			if w := t.at(z, int32(set+1))[a]; math.Abs(w-chance*z[parent]) > sumSlack {
				return fmt.Errorf("breaks the lock at %.60q: it takes %.60q with the probability %.6g, not %.6g", t.sets.Name(set), t.sets.ActionNames(set)[a], w/z[parent], chance)
			}
		}
	}
	return nil
}

// Normalise keeps the proportions at each decision. Where all weights are 0, it takes every action alike.
func (t *Tree) Normalise(m *kernels.Machine, z []float64) {
	t.down(m, func(list []int32) {
		for _, k := range list {
			own, reach := t.at(z, k), 1.0
			if k > 0 {
				reach = z[t.parent[k]]
			}
			switch sum := vec.Sum(own); {
			case t.lockAt(k) != nil:
				copy(own, t.lockAt(k))
				vec.Scale(own, reach)
			case !(sum > 0):
				for a := range own {
					own[a] = reach / float64(len(own))
				}
			case sum < reach*(1-0x1p-51) || sum > reach*(1+0x1p-51):
				for a, w := range own {
					own[a] = reach * (w / sum)
				}
			}
		}
	})
}

func (t *Tree) Uniform(m *kernels.Machine) []float64 {
	z := make([]float64, len(t.values))
	t.Normalise(m, z)
	return z
}

func (t *Tree) First(m *kernels.Machine, z []float64) {
	for _, first := range t.first[:len(t.parent)] {
		z[first] = 1
	}
	t.Normalise(m, z)
}

// Best leaves in values each sequence's gain, with the best that can follow it.
func (t *Tree) Best(m *kernels.Machine, gain []float64) float64 {
	m.Copy(t.values, gain)
	t.up(m, func(list []int32) {
		for _, k := range slices.Backward(list) {
			if lock := t.lockAt(k); lock != nil {
				t.values[t.parent[k]] += vec.Dot(lock, t.at(t.values, k))
			} else if k > 0 {
				t.values[t.parent[k]] += slices.Max(t.at(t.values, k))
			}
		}
	})
	return t.values[0]
}

func (t *Tree) Respond(m *kernels.Machine, gain []float64) []float64 {
	t.Best(m, gain)
	z := t.behaviour(m, make([]float64, len(gain)))
	t.Normalise(m, z)
	return z
}

func (t *Tree) Describe(m *kernels.Machine, z, gain, opponent []float64) Description {
	t.Best(m, gain)
	d := Description{Behaviour: t.behaviour(m, z), Response: t.behaviour(m, make([]float64, len(z))), Values: slices.Clone(gain)}
	reach := t.sets.OthersReach(opponent)
	t.up(m, func(list []int32) {
		for _, k := range slices.Backward(list) {
			own, factor := t.at(d.Values, k), math.NaN()
			if k > 0 {
				d.Values[t.parent[k]] += vec.Dot(own, t.at(d.Behaviour, k))
				if reach != nil && reach[k-1] > leastReach {
					factor = 1 / reach[k-1]
				}
			}
			vec.Scale(own, factor)
		}
	})
	return d
}

// leastReach is the chance below which the gains at a set have lost their digits to underflow.
const leastReach = 1e-290

// behaviour follows Best. It takes z's proportions, and a best response at the decisions that z never reaches.
func (t *Tree) behaviour(m *kernels.Machine, z []float64) []float64 {
	behaviour := make([]float64, len(z))
	t.down(m, func(list []int32) {
		for _, k := range list {
			own, values := t.at(behaviour, k), t.at(t.values, k)
			switch sum := vec.Sum(t.at(z, k)); {
			case t.lockAt(k) != nil:
				copy(own, t.lockAt(k))
			case sum > 0:
				for a, w := range t.at(z, k) {
					own[a] = w / sum
				}
			default:
				own[slices.Index(values, slices.Max(values))] = 1
			}
		}
	})
	return behaviour
}

func (*Tree) Rounding([]float64, float64) float64 { return math.Inf(1) }

func (*Tree) Breach([]float64) float64 { return 0 }

func (t *Tree) Exact(z []float64, exact []vec.Twofold) {
	exact[0] = vec.Twofold{High: 1}
	for k, parent := range t.sets.Parent {
		own := t.lockAt(int32(k + 1))
		if own == nil {
			own = t.at(z, int32(k+1))
		}
		share(exact[parent], own, exact[t.sets.First[k]:])
	}
}

func (t *Tree) Contenders(list []int, gain []float64, _ float64) []int {
	return vec.AppendAbove(list, gain, math.Inf(-1))
}

func (t *Tree) ExactBest(gain []vec.Twofold) vec.Twofold {
	for k, parent := range slices.Backward(t.sets.Parent) {
		own, lock := gain[t.sets.First[k]:t.sets.First[k+1]], t.lockAt(int32(k+1))
		if lock == nil {
			gain[parent] = gain[parent].Plus(vec.TwofoldMax(own))
		}
		for a, chance := range lock {
			gain[parent] = gain[parent].Plus(own[a].Times(chance).Over(vec.TwofoldSum(lock)))
		}
	}
	return gain[0]
}

func (t *Tree) Rows() int { return len(t.parent) }

func (t *Tree) Entries(do func(row, weight int, value float64)) {
	for k, parent := range t.parent {
		if k > 0 {
			do(k, int(parent), -1)
		}
		for i := t.first[k]; i < t.first[k+1]; i++ {
			do(k, int(i), 1)
		}
	}
}

// Middle takes an action as often as there are sequences after it. Uniform play would reach the end of a long game with a weight of 0.
func (t *Tree) Middle(m *kernels.Machine) []float64 {
	z := slices.Repeat([]float64{1}, len(t.values))
	for k, parent := range slices.Backward(t.sets.Parent) {
		z[parent] = max(z[parent], vec.Sum(t.at(z, int32(k+1))))
	}
	t.Normalise(m, z)
	return z
}

// Slacks makes all products with the weights equal. The method's first steps bring them to their gains.
func (*Tree) Slacks(_ *kernels.Machine, z, _ []float64, room float64, slack []float64) {
	for i, weight := range z {
		slack[i] = room / float64(len(z)) / weight
	}
}

func (t *Tree) Misfit(m *kernels.Machine, z, slack, gain []float64) {
	t.up(m, func(list []int32) {
		for _, k := range slices.Backward(list) {
			if u := misfit(t.at(z, k), t.at(slack, k), t.at(gain, k)); k > 0 {
				gain[t.parent[k]] += u
			}
		}
	})
}

func (t *Tree) Regrets(m *kernels.Machine, z []float64) *kernels.Regrets {
	return m.NewRegrets(t.first, t.parent, t.top, t.groups, z)
}
