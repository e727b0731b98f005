package kernels

import (
	"cmp"
	"slices"

	"github.com/dgfast/dgfast/kernels/internal/simd"
)

// Regrets is one player's regret matching at each of its decisions. They are laid out by their height in the
// tree and their number of actions, so that a vector instruction serves several.
type Regrets struct {
	numbers simd.Regrets
	groups  [][]simd.Bundle
	top     []simd.Bundle
}

// NewRegrets starts without regrets, from the behaviour of a plan.
//
// Decision k has the sequences first[k], …, first[k+1]−1, and follows the sequence parent[k] of an earlier one. Decision 0
// follows nothing. Each decision is in top or in one of the groups, which threads take side by side. So a group
// holds whole subtrees, and with one of them all that follow the same sequence outside top. The kernels trust this.
func (m *Machine) NewRegrets(first, parent, top []int32, groups [][]int32, plan []float64) *Regrets {
	n := len(plan)
	l := regretLayout{first: first, height: heights(first, parent), place: make([]int32, n), order: make([]int32, len(parent))}
	r := &Regrets{groups: make([][]simd.Bundle, len(groups)+1), numbers: simd.Regrets{
		Sequence: make([]int32, n), Behaviour: make([]float64, n), Regret: make([]float64, n), Value: make([]float64, n),
	}}
	lists, starts := append(slices.Clip(groups), top), make([]simd.Bundle, len(groups)+2)
	for g, list := range lists {
		starts[g+1] = simd.Bundle{Place: starts[g].Place, Decision: starts[g].Decision + int32(len(list))}
		for _, k := range list {
			starts[g+1].Place += l.actions(k)
		}
	}
	m.Each(len(lists), func(g int) { r.groups[g] = l.bundle(lists[g], starts[g], &r.numbers, plan) })
	for at, k := range l.order {
		l.order[at] = -1
		if k > 0 {
			l.order[at] = l.place[parent[k]]
		}
	}
	r.groups, r.top, r.numbers.Parent = r.groups[:len(groups)], r.groups[len(groups)], l.order
	return r
}

// heights counts the most decisions that can follow each one.
func heights(first, parent []int32) []int32 {
	height, after := make([]int32, len(parent)), make([]int32, first[len(parent)])
	for k, before := range slices.Backward(parent) {
		height[k] = slices.Max(after[first[k]:first[k+1]])
		if k > 0 {
			after[before] = max(after[before], height[k]+1)
		}
	}
	return height
}

type regretLayout struct {
	first, height []int32
	place         []int32 // of each sequence
	order         []int32 // the decisions, as the bundles number them
}

func (l *regretLayout) actions(k int32) int32 { return l.first[k+1] - l.first[k] }

func (l *regretLayout) compare(j, k int32) int {
	return cmp.Or(int(l.height[j]-l.height[k]), int(l.actions(j)-l.actions(k)))
}

// bundle lays out some decisions from where b starts.
func (l *regretLayout) bundle(decisions []int32, b simd.Bundle, r *simd.Regrets, plan []float64) (bundles []simd.Bundle) {
	rest := l.order[b.Decision:][:len(decisions)]
	copy(rest, decisions)
	slices.SortFunc(rest, func(j, k int32) int { return cmp.Or(l.compare(j, k), int(j-k)) })
	for len(rest) > 0 {
		b.Actions, b.Decisions = l.actions(rest[0]), 1
		if len(rest) >= simd.FullBundle && l.compare(rest[0], rest[simd.FullBundle-1]) == 0 {
			b.Decisions = simd.FullBundle
		}
		for lane, k := range rest[:b.Decisions] {
			sum := 0.0
			for _, weight := range plan[l.first[k]:l.first[k+1]] {
				sum += weight
			}
			for a := range b.Actions {
				sequence, at := l.first[k]+a, b.Place+a*b.Decisions+int32(lane)
				l.place[sequence], r.Sequence[at], r.Behaviour[at] = at, sequence, 1/float64(b.Actions)
				if sum > 0 {
					r.Behaviour[at] = plan[sequence] / sum
				}
			}
		}
		bundles, rest = append(bundles, b), rest[b.Decisions:]
		b.Place, b.Decision = b.Place+b.Actions*b.Decisions, b.Decision+b.Decisions
	}
	return bundles
}

func (r *Regrets) up(m *Machine, pass simd.Pass, gain []float64, kept float64) {
	_ = gain[len(r.numbers.Sequence)-1]
	m.Each(len(r.groups), func(g int) { m.tier.Regret(pass, r.groups[g], &r.numbers, gain, kept) })
	m.tier.Regret(pass, r.top, &r.numbers, gain, kept)
}

// Discount adds the regrets against each sequence's gain. Those that are then positive keep
// the given share, and the others half. The behaviour follows the positive ones.
func (r *Regrets) Discount(m *Machine, gain []float64, kept float64) {
	r.up(m, simd.Discount, gain, kept)
}

// Predict adds the regrets, drops the negative ones, and plays as if the same gains came once more.
func (r *Regrets) Predict(m *Machine, gain []float64) {
	if r.numbers.Hoped == nil {
		r.numbers.Hoped = make([]float64, len(r.numbers.Value))
	}
	r.up(m, simd.Predict, gain, 0)
}

// Realise sets the plan of the behaviour: for each sequence, the product of its actions' probabilities.
func (r *Regrets) Realise(m *Machine, plan []float64) {
	_ = plan[len(r.numbers.Sequence)-1]
	m.tier.Regret(simd.Realise, r.top, &r.numbers, plan, 0)
	m.Each(len(r.groups), func(g int) { m.tier.Regret(simd.Realise, r.groups[g], &r.numbers, plan, 0) })
}
