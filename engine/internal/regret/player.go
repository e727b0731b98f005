package regret

import (
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/kernels"
)

// player holds a number of each kind for every sequence.
type player struct {
	machine *kernels.Machine
	space   *core.Space

	behaviour []float64 // the probability of its last action
	regret    []float64
	// value is its gain with all that follows under the behaviour, and hoped the same under the next behaviour.
	value, hoped []float64
}

func newPlayer(m *kernels.Machine, space *core.Space, rule Rule, plan []float64) player {
	p := player{machine: m, space: space, behaviour: slices.Clone(plan), regret: make([]float64, len(plan)), value: make([]float64, len(plan))}
	if rule == Predictive {
		p.hoped = make([]float64, len(plan))
	}
	for k := 1; k < len(space.Parent); k++ {
		own := p.behaviour[space.First[k]:space.First[k+1]]
		proportion(own, own, core.Sum(own))
	}
	return p
}

// proportion sets the behaviour at a decision by the positive weights, which have the given sum.
func proportion(behaviour, weights []float64, sum float64) {
	if !(sum > 0) {
		for a := range behaviour {
			behaviour[a] = 1 / float64(len(behaviour))
		}
		return
	}
	for a, w := range weights[:len(behaviour)] {
		behaviour[a] = max(w, 0) / sum
	}
}

// discount adds the regrets against the gains. Those that are then positive keep the given share, and the others half.
func (p *player) discount(gain []float64, kept float64) {
	const grain = 0x1p-900 // added and taken away, it stops the halving before numbers turn subnormal
	s := p.space
	p.machine.Copy(p.value, gain)
	s.Up(p.machine, func(decisions []int32) {
		for _, k := range slices.Backward(decisions) {
			a, b := s.First[k], s.First[k+1]
			behaviour, regret, value := p.behaviour[a:b], p.regret[a:b], p.value[a:b]
			earned, sum := core.Dot(behaviour, value), 0.0
			for i, v := range value {
				r := regret[i] + (v - earned)
				gained := max(r, 0)
				regret[i] = kept*gained + (r-gained)/2 + grain - grain
				sum += max(regret[i], 0)
			}
			if proportion(behaviour, regret, sum); k > 0 {
				p.value[s.Parent[k]] += earned
			}
		}
	})
}

// predict adds the regrets against the gains, and plays as if the same gains came once more.
func (p *player) predict(gain []float64) {
	s := p.space
	p.machine.Copy(p.value, gain)
	p.machine.Copy(p.hoped, gain)
	s.Up(p.machine, func(decisions []int32) {
		for _, k := range slices.Backward(decisions) {
			a, b := s.First[k], s.First[k+1]
			behaviour, regret, value, hoped := p.behaviour[a:b], p.regret[a:b], p.value[a:b], p.hoped[a:b]
			earned, expected, sum := core.Dot(behaviour, value), core.Dot(behaviour, hoped), 0.0
			for i, v := range value {
				regret[i] = max(regret[i]+(v-earned), 0)
				value[i] = max(regret[i]+(hoped[i]-expected), 0) // the value has served
				sum += value[i]
			}
			if sum > 0 {
				proportion(behaviour, value, sum)
			}
			if k > 0 {
				p.value[s.Parent[k]] += earned
				p.hoped[s.Parent[k]] += core.Dot(behaviour, hoped)
			}
		}
	})
}

// realise sets the plan of the behaviour.
func (p *player) realise(plan []float64) {
	const grain = 0x1p-500 // as in discount
	s := p.space
	s.Down(p.machine, func(decisions []int32) {
		for _, k := range decisions {
			reach, own := s.Reach(plan, k), plan[s.First[k]:s.First[k+1]]
			for a, probability := range p.behaviour[s.First[k]:][:len(own)] {
				own[a] = reach*probability + grain - grain
			}
		}
	})
}
