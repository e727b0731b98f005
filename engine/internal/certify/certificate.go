package certify

import (
	"errors"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/space"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// Certificate holds the bounds of a pair of strategies, in payoff units.
type Certificate struct {
	Strategy                 [2][]float64
	Description              [2]space.Description
	Value, Lower, Upper, Gap float64
	RelativeGap, Target      float64
	Met                      bool
	Read                     int64
	// Coarse marks a gap that meets the target, but is large beside Spread.
	Coarse bool
	Spread float64 // set only for a coarse gap
	// Final says that the goal asks for nothing more.
	Final bool

	// In a method's units: each strategy's losses, the most that they concede, and the gap that would be sharp.
	Loss     [2][]float64
	Bound    [2]float64
	SharpGap float64
}

// proof is one certificate in the making. Its numbers are under the scaling's exact map.
type proof struct {
	*Judge
	// Spaces keep nothing from other proofs, which may have been taken by the clock.
	Spaces  [2]space.Space
	machine *kernels.Machine
	z, gain [2][]float64
	read    int64
	room    *Room
}

// Certify computes the bounds of z.
func (j *Judge) Certify(m *kernels.Machine, goal Goal, z [2][]float64) (Certificate, error) {
	p, f := j.newProof(m, z), j.Scaling
	target := f.target(goal)
	lower, upper, gap, err := p.bounds(target)
	if err != nil {
		return Certificate{}, err
	}
	c := Certificate{Strategy: p.z, Bound: [2]float64{-lower / f.unit(), upper / f.unit()}}
	for i, s := range p.Spaces {
		c.Description[i] = p.inPayoffs(i, s.Describe(m, p.z[i], p.gain[i], p.z[1-i]))
		gap += s.Breach(p.z[i])
	}
	lower, upper = min(lower, upper), max(lower, upper)
	value := min(max(p.value(), lower), upper)
	c.Lower, c.Upper, c.Value = f.payoff(lower), f.payoff(upper), f.payoff(value)

	// Undoing a shift rounds, and the gap must cover the bounds as reported.
	gap = max(gap+p.builtIn(), f.mapped(c.Upper)-f.mapped(c.Lower))
	if mixed := vec.Support(p.z[row]) > 1 || vec.Support(p.z[col]) > 1; mixed && target < vec.Resolution*f.span*f.mass {
		gap = max(gap, vec.Resolution*f.span*f.mass)
	}
	c.Gap, c.RelativeGap, c.Target = f.payoffUnits(gap), f.relative(gap), f.payoffUnits(target)
	c.Met = gap <= target
	err = p.compareWithSpread(&c, goal, value, gap)
	for _, gain := range p.gain {
		for i := range gain {
			gain[i] /= f.unit()
		}
	}
	c.Loss, c.Read = [2][]float64{p.gain[col], p.gain[row]}, p.read
	return c, err
}

// newProof copies z, and makes strategies of it.
func (j *Judge) newProof(m *kernels.Machine, z [2][]float64) proof {
	p := proof{Judge: j, machine: m, room: j.Room}
	if p.room == nil {
		p.room = new(Room)
	}
	n := len(z[row]) + len(z[col])
	p.room.gains = slices.Grow(p.room.gains[:0], n)
	weights, gains := make([]float64, n), p.room.gains[:n]
	for i, own := range z {
		n = len(own)
		p.z[i], p.gain[i], weights, gains = weights[:n:n], gains[:n], weights[n:], gains[n:]
		for k, w := range own {
			p.z[i][k] = max(w, 0)
		}
		p.Spaces[i] = j.Spaces[i].Afresh()
		p.Spaces[i].Normalise(m, p.z[i])
	}
	return p
}

// bounds finds the gains, and what best responses earn from them. It sums again with twice the digits
// where rounding could decide whether the target is met, or is a large part of the gap.
func (p *proof) bounds(target float64) (lower, upper, gap float64, err error) {
	const smallGap = 32 // times the rounding
	p.read, err = p.Game.Scan(p.machine, p.Scaling.exact, kernels.Products{X: p.z[row], Y: p.z[col], RY: p.gain[row], RTX: p.gain[col]})
	if err != nil {
		return 0, 0, 0, err
	}
	vec.Negate(p.machine, p.gain[col])
	size := p.Scaling.size
	for _, gain := range p.gain { // a probed range may be too narrow
		size = max(size, slices.Max(gain), -slices.Min(gain))
	}
	if !(size < math.MaxFloat64/2) {
		return 0, 0, 0, errors.New("the bounds are not finite: a payoff changed during the solve, or is far outside the range surveyed")
	}
	lower, upper = -p.Spaces[col].Best(p.machine, p.gain[col]), p.Spaces[row].Best(p.machine, p.gain[row])
	gap = math.Abs(upper - lower) // bounds cross only by rounding, and then the crossing is the uncertainty

	gainError := vec.Resolution * size * max(p.Spaces[row].Total(), p.Spaces[col].Total()) * float64(2+max(vec.Support(p.z[row]), vec.Support(p.z[col])))
	rounding := max(p.Spaces[row].Rounding(p.gain[row], gainError), p.Spaces[col].Rounding(p.gain[col], gainError))
	if gap >= smallGap*rounding && math.Abs(gap-target) >= 2*rounding {
		return lower, upper, gap, nil
	}
	if p.tooDistant() {
		return lower, upper, gap + 2*rounding, nil
	}
	best, err := p.preciseBest(gainError)
	return -best[col].High, best[row].High, max(best[row].Plus(best[col]).High, 0), err
}

// inPayoffs brings a player's description to payoff units. What the column player earns is the negative of a payoff.
func (p *proof) inPayoffs(player int, d space.Description) space.Description {
	sign := float64(1 - 2*player)
	for k, value := range d.Values {
		d.Values[k] = sign*p.Scaling.payoff(sign*value) + 0
	}
	for k, price := range d.Prices {
		d.Prices[k] = price/p.Scaling.exact.Scale + 0
	}
	return d
}

// value is xᵀRy.
func (p *proof) value() float64 {
	var sum dot
	for i, w := range p.z[row] {
		sum = sum.plus(vec.Twofold{High: float64(w * p.gain[row][i])})
	}
	return sum.total + sum.errors
}

// builtIn is the part of the gap that stands for rounding in the game's own cells.
func (p *proof) builtIn() float64 { return 2 * p.rounding * p.Scaling.exact.Scale }
