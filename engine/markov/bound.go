package markov

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// effort says how hard a proof tries.
type effort struct {
	machine *kernels.Machine
	slack   float64 // by which a bound should at most exceed the truth
	sweeps  int     // the most over one component
	// quick says that the guess is the game's own values, from which a bound may follow with little work.
	quick bool
	// stepCost, in a game that can go on for ever, is what each step of play is allowed to cost.
	stepCost float64
}

// bound returns, for each state, at least what a best response earns. It starts from a guess, which it overwrites.
func (r *response) bound(u []float64, e effort) []float64 {
	const rounds = 3
	g := r.game
	if g.Discount*(1+rounding) >= 1 { // sums of chances can be above 1 by their rounding
		return r.boundUndiscounted(u, e)
	}
	horizon, base := 1/(1-g.Discount*(1+rounding)), make([]float64, len(u))
	if e.quick {
		return r.finish(base, u, max(r.excess(g, u, math.Inf(1)), 0)*horizon)
	}
	for round := 1; ; round++ {
		if noise*size(r.all, u)*horizon > e.slack/8 {
			g = r.recentre(base, u)
		}
		p := r.process(g)
		it := r.newIteration(p, u, p.uniform(r.all))
		it.oneSided, it.tolerance, it.limit = true, e.slack/horizon/4, e.sweeps
		sweeps, _ := it.run(e.machine)
		rest := max(r.excess(g, u, math.Inf(1)), 0) * horizon
		if rest <= e.slack || round == rounds || sweeps >= e.sweeps || e.machine.Err() != nil {
			return r.finish(base, u, rest)
		}
	}
}

// boundUndiscounted solves the process with a small bonus for each step. If that leaves no excess, its values are a bound.
// They are too high by the bonus times the length of play, so it tries smaller ones until they settle.
func (r *response) boundUndiscounted(u []float64, e effort) []float64 {
	const usualSteps, rounds, fall = 1e3, 6, 32
	g, p, base := r.game, r.process(r.game), make([]float64, len(u))
	if e.stepCost > 0 {
		p = r.collapse(p)
	}
	var proved []float64
	z, bonus := p.uniform(r.all), e.slack/usualSteps
	if len(r.starts) > len(u) { // no cycle joins two states, so the smallest bonus costs no more sweeps
		bonus = 0
	}
	for round := 0; round < rounds && e.machine.Err() == nil; round++ {
		floor := 8 * noise * size(r.all, u)
		if round > 0 && floor > bonus && r.leader == nil {
			g = r.recentre(base, u)
			p, floor = r.process(g), 0
		}
		it, before := r.newIteration(p, u, z), slices.Clone(u)
		it.bonus, it.limit = max(bonus, floor, 3*e.stepCost), e.sweeps
		it.oneSided, it.tolerance = true, it.bonus/4
		if g == r.game {
			it.ceiling = r.ceiling
		}
		sweeps, _ := it.run(e.machine)
		for s := range u {
			if u[s] >= it.ceiling-it.tolerance { // the ceiling has cut its bonus short
				u[s] = it.ceiling
			}
		}
		r.spread(u)
		if excess := r.excess(g, u, it.ceiling); !(excess <= -e.stepCost) {
			if proved != nil || sweeps >= it.limit {
				break
			}
			bonus = 4 * (it.bonus + excess) // it was lost in rounding
			continue
		}
		vec.AddScaled(before, -1, u)
		settled := proved != nil && size(r.all, before) <= fall*e.slack/2
		proved = r.finish(base, slices.Clone(u), 0)
		if settled || e.quick || it.bonus == 3*e.stepCost {
			break
		}
		bonus = it.bonus / fall
	}
	if proved == nil {
		return slices.Repeat([]float64{r.ceiling}, len(u))
	}
	return proved
}

// spread gives each state of an end component its leader's value, and at least the 0 of staying there.
func (r *response) spread(u []float64) {
	for s, leader := range r.leader {
		u[s] = u[leader]
		if slices.Contains(r.inside[r.game.actions[r.player][s]:r.game.actions[r.player][s+1]], true) {
			u[s] = max(u[s], 0)
		}
	}
}

// recentre moves u into base, and returns the game around that.
func (r *response) recentre(base, u []float64) *model {
	values := make([]float64, len(u))
	for s := range u {
		base[s] += u[s]
		values[s], u[s] = r.sign()*base[s], 0
	}
	return r.game.around(r.all, values)
}

// finish returns base + u + rest, rounded up, in u.
func (r *response) finish(base, u []float64, rest float64) []float64 {
	overStates(r.all, len(u), func(s int) float64 {
		sum := base[s] + (u[s] + rest)
		u[s] = sum + 4*vec.Resolution*(math.Abs(sum)+math.Abs(u[s])+rest)
		if !(u[s] < r.ceiling) {
			u[s] = r.ceiling
		}
		return 0
	})
	return u
}

func size(m *kernels.Machine, v []float64) float64 {
	return overStates(m, len(v), func(s int) float64 { return math.Abs(v[s]) })
}
