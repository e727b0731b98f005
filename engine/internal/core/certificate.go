package core

import (
	"errors"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// Resolution is the least share of the payoff range that float64 sums can vouch
// for.
const Resolution = 0x1p-53

// smallGap is the most times its rounding that a gap can be for that to matter.
const smallGap = 32

// Certificate holds the bounds of a pair of strategies, in payoff units.
type Certificate struct {
	Strategy                 Pair
	Value, Lower, Upper, Gap float64
	RelativeGap, Target      float64
	Met                      bool
	BestResponse             [2]int // each player's, to the other's strategy; 0 in a tree
	Behaviour                Pair   // only in a tree
	Read                     int64
	// Coarse marks a gap that meets the target, but is large beside Spread.
	Coarse bool
	Spread float64 // set only for a coarse gap

	done     bool       // there is nothing more to ask for
	bound    [2]float64 // in a method's units
	loss     Pair       // likewise
	sharpGap float64    // likewise
}

// Certify computes the bounds of z from g's own payoffs, in float64. It trusts
// nothing that a method has computed.
func Certify(m *kernels.Machine, g game.Game, t Terms, goal Goal, z Pair) (Certificate, error) {
	f := t.Scaling
	z = z.Clone()
	for _, p := range Players {
		for i, w := range z[p] {
			z[p][i] = max(w, 0)
		}
		t.Spaces[p].Normalise(m, z[p])
	}
	products := NewPair([2]int{len(z[Row]), len(z[Col])})
	ry, rtx := products[Row], products[Col]
	read, err := g.Scan(m, f.exact, kernels.Products{X: z[Row], Y: z[Col], RY: ry, RTX: rtx})
	if err != nil {
		return Certificate{}, err
	}
	vec.Negate(m, rtx)
	lower, upper := -t.Spaces[Col].Best(m, rtx), t.Spaces[Row].Best(m, ry)
	if d := upper - lower; math.IsNaN(d) || math.IsInf(d, 0) || slices.ContainsFunc(ry, math.IsNaN) || slices.ContainsFunc(rtx, math.IsNaN) {
		return Certificate{}, errors.New("the bounds are not finite: a payoff changed during the solve, or is far outside the range surveyed")
	}
	c := Certificate{Strategy: z, Read: read}
	if t.IsTree() {
		for p, gain := range products {
			c.Behaviour[p] = t.Spaces[p].Behaviour(m, z[p], gain)
		}
	} else {
		c.BestResponse = [2]int{slices.Index(ry, upper), slices.Index(rtx, -lower)}
		c.loss = Pair{Row: divided(rtx, f.unit()), Col: divided(ry, f.unit())}
	}
	// Bounds cross only by rounding, and then the crossing is the uncertainty.
	gap, target := math.Abs(upper-lower), f.target(goal)
	if doubt := t.sumError(z, products); t.IsTree() || gap < smallGap*doubt || math.Abs(gap-target) < 2*doubt {
		again := precise{machine: m, terms: t}
		best, ok, err := again.bounds(g, z, products, doubt)
		if err != nil {
			return Certificate{}, err
		}
		gap += 2 * doubt
		if ok {
			lower, upper, gap = -best[Col].high, best[Row].high, max(best[Row].plus(best[Col]).high, 0)
		}
		c.Read += again.read
	}
	c.bound = [2]float64{-lower / f.unit(), upper / f.unit()}
	lower, upper = min(lower, upper), max(lower, upper)
	for i, x := range z[Row] {
		ry[i] *= x
	}
	value := min(max(vec.Sum(ry), lower), upper)
	c.Lower, c.Upper, c.Value = f.payoff(lower), f.payoff(upper), f.payoff(value)

	// Undoing a shift rounds, and the gap must cover the bounds as reported.
	built := 2 * t.rounding * f.exact.Scale
	gap = max(gap+built, f.mapped(c.Upper)-f.mapped(c.Lower))
	if rounded := vec.Support(z[Row]) > 1 || vec.Support(z[Col]) > 1; rounded && target < Resolution*f.span {
		gap = max(gap, Resolution*f.span)
	}
	c.Gap, c.RelativeGap, c.Target = f.payoffUnits(gap), f.relative(gap), f.payoffUnits(target)
	c.Met = gap <= target
	j := judge{machine: m, game: g, scaling: f, z: z, value: value, gap: gap, built: built, isTree: t.IsTree()}
	err = j.assess(&c, goal)
	c.Read += j.read
	return c, err
}

func divided(v []float64, by float64) []float64 {
	quotient := make([]float64, len(v))
	for i, a := range v {
		quotient[i] = a / by
	}
	return quotient
}
