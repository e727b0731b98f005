package space

import (
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/polytope"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// Limited is the weights between 0 and 1 that add up to a budget and meet linear constraints. Its methods are
// those of [Space], [Projector] and [Lifted].
//
// Any prices λ of the constraints Az ≤ b bound what a response earns: by λᵀb, and the best that the budget
// alone makes of gain − Aᵀλ. An LP finds the prices whose bound is exact.
type Limited struct {
	set         *polytope.Set
	constraints []constraint // the user's
	// prices are those of the last bound. Unless they are fixed, by the user or by the last projection, Best finds them anew.
	prices []float64
	fixed  bool

	selector    *kernels.Selector
	lp          *polytope.LP
	projection  *polytope.Projection
	multipliers []float64 // of the projections
	net         []float64 // the last gains, less their charges
	threshold   float64   // the least of those that a best response takes
}

func newLimited(set *polytope.Set, constraints []constraint) *Limited {
	m := len(set.Rows)
	return &Limited{set: set, constraints: constraints, prices: make([]float64, m), multipliers: make([]float64, m), net: make([]float64, len(set.Low))}
}

func (*Limited) Depth() int { return 1 }

func (l *Limited) Total() float64 { return l.set.Total() }

func (l *Limited) Afresh() Space {
	fresh := newLimited(l.set, l.constraints)
	if l.fixed {
		fresh.prices, fresh.fixed = l.prices, true
	}
	return fresh
}

func (l *Limited) Check(z []float64, player string) error {
	if len(z) != len(l.net) {
		return Simplex(len(l.net)).Check(z, player)
	}
	for i, w := range z {
		if !(w >= -signSlack && w <= 1+sumSlack) {
			return fmt.Errorf("is not a list of chances: entry %d of %d is %v", i+1, len(z), w)
		}
	}
	if sum := vec.Sum(z); math.Abs(sum-l.Total()) > sumSlack*l.Total() {
		return fmt.Errorf("sums to %.9g, not %v", sum, l.Total())
	}
	for _, c := range l.constraints {
		if excess := c.Excess(z); math.Abs(excess) > sumSlack*l.Total() {
			return fmt.Errorf("breaks the constraint %s, by %.6g", c.name, math.Abs(excess)/c.scale)
		}
	}
	return nil
}

// Normalise moves the weights in proportion to their distances from 0 and 1, so that those stay. If that is not enough, it moves all alike.
func (l *Limited) Normalise(m *kernels.Machine, z []float64) {
	const rounds = 6
	off := l.violation(z)
	for round := 0; round < rounds && off > 4*vec.Resolution*l.Total(); round++ {
		moved, step := slices.Clone(z), slices.Repeat([]float64{1}, len(z))
		for i := 0; i < len(z) && round%2 == 0; i++ {
			step[i] = max(z[i]-l.set.Low[i], 0) * max(l.set.High[i]-z[i], 0)
		}
		if !l.projectOnce(m, moved, step) {
			continue
		}
		if now := l.violation(moved); now < off {
			copy(z, moved)
			off = now
		}
	}
}

func (l *Limited) projectOnce(m *kernels.Machine, z, step []float64) bool {
	return polytope.NewProjection(l.set, make([]float64, len(l.prices))).Project(m, z, step, 0)
}

// violation is the most by which z breaks a row. Outside the box it is infinite.
func (l *Limited) violation(z []float64) (most float64) {
	for i, w := range z {
		if !(w >= l.set.Low[i] && w <= l.set.High[i]) {
			return math.Inf(1)
		}
	}
	for _, row := range l.set.Rows {
		most = max(most, math.Abs(row.Excess(z)))
	}
	return most
}

// Uniform is the strategy nearest to equal weights.
func (l *Limited) Uniform(m *kernels.Machine) []float64 {
	z := slices.Repeat([]float64{l.Total() / float64(len(l.net))}, len(l.net))
	l.projectOnce(m, z, slices.Repeat([]float64{1}, len(z)))
	l.Normalise(m, z)
	return z
}

func (l *Limited) First(m *kernels.Machine, z []float64) {
	for i := range z {
		z[i] = -float64(i)
	}
	copy(z, l.Respond(m, z))
}

func (l *Limited) maximise(m *kernels.Machine, gain []float64) {
	if l.lp == nil {
		l.lp = polytope.NewLP(l.set)
	}
	l.lp.Maximise(m, gain)
}

func (l *Limited) Best(m *kernels.Machine, gain []float64) float64 {
	if !l.fixed && len(l.prices) > 1 {
		l.maximise(m, gain)
		l.setPrices(l.lp.Prices, 1)
	}
	net, threshold := l.Net(m, gain)
	best := threshold * l.Total()
	for r, row := range l.set.Rows {
		best += l.prices[r] * row.Bound(l.prices[r])
	}
	for i, g := range net {
		if g > threshold {
			best += (g - threshold) * l.set.High[i]
		} else {
			best += (g - threshold) * l.set.Low[i]
		}
	}
	return best
}

// setPrices leaves out the price of the total, which Net finds.
func (l *Limited) setPrices(prices []float64, factor float64) {
	for r := 1; r < len(prices); r++ {
		l.prices[r] = 0
		if price := factor * prices[r]; l.set.Rows[r].Admits(price) && !math.IsNaN(price) {
			l.prices[r] = price
		}
	}
}

func (l *Limited) Net(m *kernels.Machine, gain []float64) (net []float64, threshold float64) {
	l.set.Charges(m, l.prices, l.net)
	for i, g := range gain {
		l.net[i] = g - l.net[i]
	}
	if l.selector == nil {
		l.selector = m.NewSelector()
	}
	l.threshold = l.set.Threshold(l.selector, l.net)
	return l.net, l.threshold
}

func (l *Limited) Respond(m *kernels.Machine, gain []float64) []float64 {
	l.maximise(m, gain)
	z := slices.Clone(l.lp.Weights())
	for i, w := range z {
		z[i] = min(max(w, l.set.Low[i]), l.set.High[i])
	}
	l.Normalise(m, z)
	return z
}

func (l *Limited) Describe(m *kernels.Machine, _, gain, _ []float64) Description {
	l.Best(m, gain)
	d := Description{Response: l.Respond(m, gain), Prices: l.userPrices()}
	d.BestResponse = slices.Index(d.Response, slices.Max(d.Response))
	return d
}

// Rounding follows Best. It adds that of the charges and of the sum to the gains' own.
func (l *Limited) Rounding(gain []float64, err float64) float64 {
	size := max(slices.Max(gain), -slices.Min(gain))
	for _, price := range l.prices {
		size += math.Abs(price)
	}
	return l.Total() * (err + 4*vec.Resolution*size*float64(len(gain)+len(l.prices)))
}

func (*Limited) Exact(z []float64, exact []vec.Twofold) {
	for i, w := range z {
		exact[i] = vec.Twofold{High: w}
	}
}

// Breach follows Best. Rounding leaves z off its rows by a few units in the last place, and each is worth the row's price.
func (l *Limited) Breach(z []float64) float64 {
	if !(l.violation(z) <= polytope.Tolerance*l.Total()) {
		return math.Inf(1)
	}
	worth := math.Abs(l.threshold * l.set.Rows[0].Excess(z))
	for r, row := range l.set.Rows[1:] {
		worth += math.Abs(l.prices[r+1] * row.Excess(z))
	}
	return worth
}

// Contenders follows Best.
func (l *Limited) Contenders(list []int, _ []float64, err float64) []int {
	for i, g := range l.net {
		if g >= l.threshold-2*err || l.set.Low[i] > 0 {
			list = append(list, i)
		}
	}
	return list
}

// ExactBest follows Best, and keeps its prices. Less the threshold, the gains that matter are so small that float64 orders them.
func (l *Limited) ExactBest(gain []vec.Twofold) (best vec.Twofold) {
	for r, row := range l.set.Rows {
		price := vec.Twofold{High: l.prices[r]}
		if r == 0 {
			price.High = l.threshold
		}
		best = best.Plus(price.Times(row.Bound(price.High)))
		for k, i := range row.Index {
			gain[i] = gain[i].Plus(price.Times(-row.Values[k]))
		}
	}
	rest := make([]float64, len(gain))
	for i, g := range gain {
		rest[i] = g.High
	}
	threshold := vec.Twofold{High: l.set.Threshold(l.selector, rest)}
	for i, g := range gain {
		g = g.Plus(threshold.Times(-1))
		best = best.Plus(vec.TwofoldMax([]vec.Twofold{g.Times(l.set.Low[i]), g.Times(l.set.High[i])}))
	}
	return best.Plus(threshold.Times(l.Total()))
}

func (l *Limited) Restrict(kept []int) Projector {
	if kept == nil { // it starts a family of its own
		whole := newLimited(l.set, nil)
		whole.fixed = true
		return whole
	}
	part := newLimited(l.set.Restrict(kept), nil)
	part.prices, part.multipliers, part.fixed = l.prices, l.multipliers, true
	return part
}

func (l *Limited) Part(kept []int) Space { return newLimited(l.set.Restrict(kept), nil) }

// Project also fixes the prices. At a fixed point of PDHG, they are the multipliers over the rate.
func (l *Limited) Project(m *kernels.Machine, v []float64, s Step) float64 {
	const tolerance = 1e-14
	if l.projection == nil {
		l.projection = polytope.NewProjection(l.set, l.multipliers)
	}
	for i, step := range s.Each {
		v[i] *= step
	}
	point := append(l.net[:0], v...)
	if !l.projection.Project(m, v, s.Each, tolerance) { // the last multipliers were too far off
		clear(l.multipliers)
		copy(v, point)
		l.projection.Project(m, v, s.Each, tolerance)
	}
	l.setPrices(l.multipliers, 1/s.Rate)
	return 0
}

func (l *Limited) Work() float64 {
	const entryWork = 40
	m := float64(len(l.prices))
	return entryWork*float64(l.set.Entries()) + m*m*m
}
