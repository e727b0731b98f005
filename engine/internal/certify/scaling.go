package certify

import (
	"math"

	"github.com/dgfast/dgfast/kernels"
)

// Scaling converts between payoff units and units of the payoff range. It never
// forms the range itself, which may overflow.
type Scaling struct {
	// exact maps payoffs by a shift and a power of two, neither of which rounds.
	exact kernels.Affine
	// span is the range under exact, and size the largest payoff.
	span, size float64
	// offset has been taken from a tree's leaves, before exact.
	offset float64
	// mass is the product of the players' totals. So many payoffs add up, which widens the range and a shift alike.
	mass float64
}

// NewScaling returns the scaling for payoffs between low and high.
func NewScaling(low, high float64) Scaling {
	// Payoffs that lie this many ranges from zero would lose digits in a sum.
	const farFromZero = 16
	half := high/2 - low/2
	f := Scaling{exact: kernels.Affine{Scale: 1}, mass: 1}
	if middle := low + half; math.Abs(middle)/farFromZero > 2*half {
		f.exact.Shift = middle
	}
	if high > low {
		_, exponent := math.Frexp(max(half, math.SmallestNonzeroFloat64))
		f.exact.Scale = math.Ldexp(1, -min(max(exponent, -1000), 1000))
	}
	f.span, f.size = f.exact.Apply(high)-f.exact.Apply(low), max(f.exact.Apply(high), -f.exact.Apply(low))
	return f
}

// Factor is what the exact map multiplies by.
func (f Scaling) Factor() float64 { return f.exact.Scale }

// Ordinary reports whether the payoffs can be summed without a map.
func (f Scaling) Ordinary() bool {
	return f.exact.Shift == 0 && f.exact.Scale < 0x1p300 && f.exact.Scale > 0x1p-300
}

// Steering is the map under which methods see the payoffs: the range becomes 1,
// unless it is too small for its reciprocal to be finite.
func (f Scaling) Steering() kernels.Affine {
	return kernels.Affine{Shift: f.exact.Shift, Scale: f.exact.Scale / f.unit()}
}

// unit is a method's 1 under the exact map.
func (f Scaling) unit() float64 {
	if f.span == 0 {
		return 1
	}
	return max(f.span, 0x1p-10)
}

// payoffUnits converts a difference under the exact map, saturating at the
// largest float64.
func (f Scaling) payoffUnits(d float64) float64 { return min(d/f.exact.Scale, math.MaxFloat64) }

// shift is what the exact map and the offset take from a payoff. One of them takes nothing.
func (f Scaling) shift() float64 { return f.exact.Shift*f.mass + f.offset }

// mapped is the reverse of payoff.
func (f Scaling) mapped(a float64) float64 { return (a - f.shift()) * f.exact.Scale }

// payoff undoes the exact map. Adding zero turns −0 into 0.
func (f Scaling) payoff(a float64) float64 {
	return max(min(a/f.exact.Scale+f.shift(), math.MaxFloat64), -math.MaxFloat64) + 0
}

// relative returns a difference under the exact map as a share of the range. A
// probed range may be too narrow, but no gap exceeds the true one.
func (f Scaling) relative(d float64) float64 {
	if d == 0 {
		return 0
	}
	return d / max(f.span*f.mass, d)
}

// Goal is a target gap: Gap in payoff units if that is set, or else Delta times
// the payoff range.
type Goal struct {
	Delta, Gap float64
	// Sharp asks also for a gap within SpreadShare of the spread, if it can be had.
	Sharp bool
}

// target returns the goal under the exact map.
func (f Scaling) target(g Goal) float64 {
	if g.Gap > 0 {
		return g.Gap * f.exact.Scale
	}
	return g.Delta * f.span * f.mass
}

// Target returns the goal in a method's units.
func (f Scaling) Target(g Goal) float64 { return f.target(g) / f.unit() }

// Report takes a gap in a method's units. It returns that and the goal in payoff units, and the gap as a share of the range.
func (f Scaling) Report(gap float64, g Goal) (inPayoffs, target, relative float64) {
	d := min(max(gap, 0)*f.unit(), math.MaxFloat64)
	return f.payoffUnits(d), f.payoffUnits(f.target(g)), f.relative(d)
}
