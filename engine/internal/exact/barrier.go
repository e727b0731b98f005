package exact

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/kernels"
)

// barrier is Mehrotra's predictor-corrector method on a dense game A whose value
// is about 1. It solves
//
//	Ay + s = 1,  Aᵀx − t = 1,  x∘s = 0,  y∘t = 0,  x, y, s, t ≥ 0,
//
// whose x and y are the equilibrium divided by the value.
type barrier struct {
	machine *kernels.Machine
	a       kernels.Block
	normal  *kernels.Normal

	weight, slack core.Pair // x and y; s and t
	product       core.Pair // Ay and Aᵀx
}

// sign is that of each player's slack in the equations.
var sign = [2]float64{core.Row: 1, core.Col: -1}

// newBarrier starts near z, far enough inside that wrong zeros can recover.
func newBarrier(m *kernels.Machine, a kernels.Matrix, z core.Pair) *barrier {
	const uniformShare, leastSlack = 0.05, 1e-3
	b := &barrier{machine: m, a: kernels.Block{Matrix: a}, normal: m.NewNormal(), weight: z.Clone(), slack: z.Clone()}
	for _, w := range b.weight {
		core.Blend(w, core.Uniform(len(w)), uniformShare)
	}
	b.product = b.multiply(b.weight)
	room := leastSlack + slices.Max(b.product[core.Row]) - slices.Min(b.product[core.Col])
	for p, product := range b.product {
		for i, v := range product {
			b.slack[p][i] = max(sign[p]*(1-v), 0) + room
		}
	}
	return b
}

// multiply returns Ay and Aᵀx. Either of x and y may be nil.
func (b *barrier) multiply(z core.Pair) core.Pair {
	rows, cols := b.a.Size()
	out := core.Pair{make([]float64, rows), make([]float64, cols)}
	b.machine.Scan(b.a, kernels.Products{X: z[core.Row], Y: z[core.Col], RY: out[core.Row], RTX: out[core.Col]})
	return out
}

// direction is a change of the weights and the slacks.
type direction struct{ weight, slack core.Pair }

// iterate takes one step, and reports whether it could.
func (b *barrier) iterate() bool {
	const toBoundary = 0.995
	x, y, s, t := b.weight[core.Row], b.weight[core.Col], b.slack[core.Row], b.slack[core.Col]
	w := quotient(y, t)
	if b.normal.Factor(b.a.Matrix, w, quotient(s, x)); b.machine.Err() != nil {
		return false
	}
	// The predictor aims at the solution. How far it gets sets the corrector's aim.
	aim := core.Pair{make([]float64, len(x)), make([]float64, len(y))}
	d := b.newton(w, aim, 1)
	now := b.complementarity(d, 0)
	centre := now * math.Pow(b.complementarity(d, min(1, b.longest(d)))/now, 3)
	for p := range aim {
		for i := range aim[p] {
			aim[p][i] = centre - d.weight[p][i]*d.slack[p][i]
		}
	}
	d = b.newton(w, aim, 3)
	step := min(1, toBoundary*b.longest(d))
	if after := b.complementarity(d, step); !(after > 0 && after < 10*now) {
		return false
	}
	for p := range aim {
		for i := range aim[p] {
			b.weight[p][i] += step * d.weight[p][i]
			b.slack[p][i] += step * d.slack[p][i]
		}
	}
	b.product = b.multiply(b.weight)
	return true
}

// newton returns the direction that, to first order, meets the equations and
// makes each weight times its slack equal to aim. w is y/t. The normal equations
// square the condition number, so each further round solves for what is left.
func (b *barrier) newton(w []float64, aim core.Pair, rounds int) direction {
	x, y, s := b.weight[core.Row], b.weight[core.Col], b.slack[core.Row]
	dx, dy := make([]float64, len(x)), make([]float64, len(y))
	for j := range dy {
		dy[j] = w[j] * (aim[core.Col][j]/y[j] + (1 - b.product[core.Col][j]))
	}
	for range rounds {
		left := b.multiply(core.Pair{core.Col: dy})[core.Row]
		for i := range left {
			left[i] += (aim[core.Row][i]-s[i]*dx[i])/x[i] + (b.product[core.Row][i] - 1)
		}
		b.normal.Solve(left)
		for i, more := range left {
			dx[i] += more
		}
		for j, more := range b.multiply(core.Pair{core.Row: left})[core.Col] {
			dy[j] -= w[j] * more
		}
	}
	d := direction{weight: core.Pair{dx, dy}, slack: aim.Clone()}
	for p, slack := range b.slack {
		for i, s := range slack {
			d.slack[p][i] = (aim[p][i]-s*d.weight[p][i])/b.weight[p][i] - s
		}
	}
	return d
}

// longest returns the step along d at which something reaches 0.
func (b *barrier) longest(d direction) float64 {
	steepest := 0.0
	for p := range b.weight {
		for i, w := range b.weight[p] {
			steepest = max(steepest, -d.weight[p][i]/w, -d.slack[p][i]/b.slack[p][i])
		}
	}
	return 1 / steepest
}

// complementarity returns the mean of weight times slack after a step along d.
func (b *barrier) complementarity(d direction, step float64) float64 {
	sum := 0.0
	for p := range b.weight {
		for i, w := range b.weight[p] {
			sum += (w + step*d.weight[p][i]) * (b.slack[p][i] + step*d.slack[p][i])
		}
	}
	return sum / float64(len(b.weight[core.Row])+len(b.weight[core.Col]))
}

// strategies returns the weights as distributions, with their gap. It drops the
// weights that are on their way to 0, unless that would double the gap.
func (b *barrier) strategies() (core.Pair, float64) {
	all, kept := b.weight.Clone(), b.weight.Clone()
	for p, weights := range kept {
		heaviest := slices.Max(weights)
		for i, w := range weights {
			if w < heaviest && w < b.slack[p][i] {
				weights[i] = 0
			}
		}
	}
	gap := func(z core.Pair) float64 {
		core.Normalise(z[core.Row])
		core.Normalise(z[core.Col])
		product := b.multiply(z)
		return slices.Max(product[core.Row]) - slices.Min(product[core.Col])
	}
	wide, narrow := gap(kept), gap(all)
	if wide <= 2*narrow {
		return kept, wide
	}
	return all, narrow
}

func quotient(a, b []float64) []float64 {
	q := make([]float64, len(a))
	for i := range q {
		q[i] = a[i] / b[i]
	}
	return q
}
