package core

import (
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// Space is a player's strategies in a game tree: the realisation plans z ≥ 0, in which the weights at each
// decision add up to that of the sequence before it. A nil Space is the simplex, the tree with one decision.
type Space struct {
	// Decision k has the sequences First[k], …, First[k+1]−1, and follows the sequence Parent[k], which belongs to
	// an earlier one. Decision 0 follows nothing, and its weights add up to 1.
	First, Parent []int32

	// The decisions, parents first: those near the root, and then groups of whole subtrees that share no sequence.
	top    []int32
	groups [][]int32
	values []float64 // room for Best
}

// NewSpace takes First and Parent.
func NewSpace(first, parent []int32) *Space {
	const groupsWanted, leastGroup = 128, 1024 // sequences
	s := &Space{First: first, Parent: parent, values: make([]float64, first[len(parent)])}
	below := s.below()
	grain, filled := max(leastGroup, len(below)/groupsWanted), 0
	// The decisions after a sequence all add to its value, so they go to one group, or else to the top.
	group := make([]int32, len(below)) // counted from 1
	for k := range int32(len(parent)) {
		if k == 0 || int(below[parent[k]]) > grain {
			s.top = append(s.top, k)
			continue
		}
		if group[parent[k]] == 0 {
			if len(s.groups) == 0 || filled >= grain {
				s.groups, filled = append(s.groups, nil), 0
			}
			group[parent[k]], filled = int32(len(s.groups)), filled+int(below[parent[k]])
		}
		own := group[parent[k]]
		s.groups[own-1] = append(s.groups[own-1], k)
		for a := first[k]; a < first[k+1]; a++ {
			group[a] = own
		}
	}
	return s
}

// Simplex is the Space that nil stands for.
func Simplex(n int) *Space {
	return &Space{First: []int32{0, int32(n)}, Parent: []int32{-1}, top: []int32{0}}
}

// below counts the sequences after each one.
func (s *Space) below() []int32 {
	below := make([]int32, s.First[len(s.Parent)])
	for k := len(s.Parent) - 1; k > 0; k-- {
		for _, count := range below[s.First[k]:s.First[k+1]] {
			below[s.Parent[k]] += 1 + count
		}
	}
	return below
}

// Up hands out the decisions for a pass from the leaves. do must go through each list backwards,
// and may add to what belongs to a decision's parent.
func (s *Space) Up(m *kernels.Machine, do func(decisions []int32)) {
	m.Each(len(s.groups), func(g int) { do(s.groups[g]) })
	do(s.top)
}

// Down hands them out for a pass from the root.
func (s *Space) Down(m *kernels.Machine, do func(decisions []int32)) {
	do(s.top)
	m.Each(len(s.groups), func(g int) { do(s.groups[g]) })
}

// Regrets lays out regret matching from a plan.
func (s *Space) Regrets(m *kernels.Machine, plan []float64) *kernels.Regrets {
	if s == nil {
		s = Simplex(len(plan))
	}
	return m.NewRegrets(s.First, s.Parent, s.top, s.groups, plan)
}

// Reach returns the weight that z gives to getting to a decision.
func (s *Space) Reach(z []float64, k int32) float64 {
	if k == 0 {
		return 1
	}
	return z[s.Parent[k]]
}

// Best returns what a best response earns from the gains. It is for one goroutine.
func (s *Space) Best(m *kernels.Machine, gain []float64) float64 {
	if s == nil {
		return m.Max(gain)
	}
	return s.Values(m, gain, s.values)
}

// Values sets each sequence's value: its gain, with the best that can follow. It returns the best of all.
func (s *Space) Values(m *kernels.Machine, gain, values []float64) (best float64) {
	m.Copy(values, gain)
	s.Up(m, func(decisions []int32) {
		for _, k := range slices.Backward(decisions) {
			own := values[s.First[k]:s.First[k+1]]
			top := own[0]
			for _, v := range own[1:] {
				top = max(top, v)
			}
			if k > 0 {
				values[s.Parent[k]] += top
			} else {
				best = top
			}
		}
	})
	return best
}

// Normalise makes a strategy of non-negative weights, and keeps their proportions at each decision.
// It leaves alone what is right within rounding, so that doing it twice changes nothing.
func (s *Space) Normalise(m *kernels.Machine, z []float64) {
	if s == nil {
		vec.Normalise(z)
		return
	}
	s.Down(m, func(decisions []int32) {
		for _, k := range decisions {
			own, reach := z[s.First[k]:s.First[k+1]], s.Reach(z, k)
			switch sum := vec.Sum(own); {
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

// Uniform returns the strategy on n sequences that takes every action alike.
func (s *Space) Uniform(m *kernels.Machine, n int) []float64 {
	if s == nil {
		return vec.Uniform(n)
	}
	z := make([]float64, n)
	s.Normalise(m, z)
	return z
}

// Middle returns a strategy that is far from every edge. It takes an action as often as there are
// sequences after it, where uniform play would reach the end of a long game with a weight of 0.
func (s *Space) Middle(m *kernels.Machine, n int) []float64 {
	if s == nil {
		return vec.Uniform(n)
	}
	z, widest := make([]float64, n), slices.Repeat([]float64{1}, n)
	for k, parent := range slices.Backward(s.Parent) {
		own := z[s.First[k]:s.First[k+1]]
		if copy(own, widest[s.First[k]:]); k > 0 {
			widest[parent] = max(widest[parent], vec.Sum(own))
		}
	}
	s.Normalise(m, z)
	return z
}

// TakeFirst sets the zero vector z to the strategy that always takes the first action.
func (s *Space) TakeFirst(m *kernels.Machine, z []float64) {
	if z[0] = 1; s != nil {
		for _, first := range s.First[:len(s.Parent)] {
			z[first] = 1
		}
		s.Normalise(m, z)
	}
}

// Behaviour returns the probability of each sequence's last action under the plan z. Where z
// never goes, it is a best response to the gains.
func (s *Space) Behaviour(m *kernels.Machine, z, gain []float64) []float64 {
	values, behaviour := make([]float64, len(z)), make([]float64, len(z))
	s.Values(m, gain, values)
	s.Down(m, func(decisions []int32) {
		for _, k := range decisions {
			a, b := s.First[k], s.First[k+1]
			if sum := vec.Sum(z[a:b]); sum > 0 {
				for i := a; i < b; i++ {
					behaviour[i] = z[i] / sum
				}
			} else {
				behaviour[int(a)+slices.Index(values[a:b], slices.Max(values[a:b]))] = 1
			}
		}
	})
	return behaviour
}
