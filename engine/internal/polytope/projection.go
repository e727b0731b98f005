package polytope

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// Projection finds the nearest point of a Set, in the norm Σ z²/step. That is
//
//	z = clip(point − step∘Aᵀλ),
//
// for the multipliers λ that minimise a convex, piecewise quadratic function. Newton's method finds them, from those of
// the last call. Once a step takes no weight to or from its bounds, they are exact.
type Projection struct {
	// Multipliers is λ. Projections onto parts of one Set may share it.
	Multipliers []float64

	set *Set
	// normal is A·diag(counted)·Aᵀ. counted holds the step of each weight that is between its bounds, so few change from call to call.
	normal        normal
	counted       []float64
	moves, excess []float64
	free          []float64 // the point before clipping
	best          []float64 // a point that nearly meets the rows, and its multipliers
}

// NewProjection starts from the given multipliers, and keeps them.
func NewProjection(s *Set, multipliers []float64) *Projection {
	n, m := len(s.Low), len(s.Rows)
	return &Projection{multipliers, s, newNormal(s), make([]float64, n), make([]float64, n), make([]float64, m), make([]float64, n), nil}
}

// Project replaces z by its projection, and reports whether it has found one. No row is then
// off by more than rounding, or the tolerance times the total. A weight whose step is 0 is only clipped.
func (p *Projection) Project(m *kernels.Machine, z, step []float64, tolerance float64) bool {
	s, prices := p.set, p.Multipliers
	s.Charges(m, prices, p.moves)
	for i, w := range z {
		p.free[i] = w - step[i]*p.moves[i]
	}
	least := math.Inf(1)
	for range 100 + 20*len(prices) {
		p.clip(z, step)
		active, worst := p.activeRows(m, z)
		if worst <= tolerance*s.Total() {
			return true
		}
		if worst > least/2 && least <= Tolerance*s.Total() {
			break // the rest is rounding, which can send a step anywhere
		}
		if worst < least && worst <= Tolerance*s.Total() {
			p.best = append(append(p.best[:0], z...), prices...)
		}
		longest := 1.0
		if worst > least/2 { // Newton's steps are too short where few weights are between their bounds
			longest = math.Inf(1)
		}
		least = min(least, worst)
		if !p.advance(m, p.direction(active, m.Max(step)), longest, z, step) {
			break
		}
	}
	if !(least <= Tolerance*s.Total()) {
		return false
	}
	copy(prices, p.best[copy(z, p.best):])
	return true
}

// activeRows lists the rows that are broken or have a multiplier, and sets their excess over the bound in question. It returns the largest.
func (p *Projection) activeRows(m *kernels.Machine, z []float64) (active []int, worst float64) {
	p.set.sums(m, z, p.excess)
	for r, row := range p.set.Rows {
		sum, price := p.excess[r], p.Multipliers[r]
		p.excess[r] = max(sum-row.Upper, 0) + min(sum-row.Lower, 0)
		if price != 0 {
			p.excess[r] = sum - row.Bound(price)
		}
		if price != 0 || p.excess[r] != 0 || row.Lower == row.Upper {
			active, worst = append(active, r), max(worst, math.Abs(p.excess[r]))
		}
	}
	return active, worst
}

// clip sets z from the free point, and brings the normal matrix up to date.
func (p *Projection) clip(z, step []float64) {
	low, high := p.set.Low[:len(z)], p.set.High[:len(z)]
	for i, w := range p.free[:len(z)] {
		counts := step[i]
		if w <= low[i] {
			w, counts = low[i], 0
		} else if w >= high[i] {
			w, counts = high[i], 0
		}
		z[i] = w
		if counts != p.counted[i] {
			p.normal.add(i, counts-p.counted[i])
			p.counted[i] = counts
		}
	}
}

// direction is Newton's, on the active rows. It leaves out an inequality whose multiplier would go from 0 to the wrong sign.
func (p *Projection) direction(active []int, step float64) []float64 {
	for {
		d := p.normal.solve(active, p.excess, step)
		before := len(active)
		active = slices.DeleteFunc(active, func(r int) bool {
			return p.Multipliers[r] == 0 && d[r]*p.excess[r] < 0 && p.set.Rows[r].Lower < p.set.Rows[r].Upper
		})
		if len(active) == before {
			return d
		}
	}
}

// advance moves the multipliers along d to about the minimum, but takes no inequality's past 0. It reports false if there is no minimum.
func (p *Projection) advance(m *kernels.Machine, d []float64, longest float64, z, step []float64) bool {
	blocking := -1
	for r, price := range p.Multipliers {
		if row := p.set.Rows[r]; row.Lower < row.Upper && price*d[r] < 0 && -price/d[r] < longest {
			longest, blocking = -price/d[r], r
		}
	}
	p.set.Charges(m, d, p.moves)
	length := p.search(m, vec.Dot(d, p.excess), longest, z, step)
	if !(length > 0 && length < math.MaxFloat64) {
		return false
	}
	vec.AddScaled(p.Multipliers, length, d)
	if length == longest && blocking >= 0 {
		p.Multipliers[blocking] = 0
	}
	for i, move := range p.moves {
		p.free[i] -= length * step[i] * move
	}
	return true
}

// search finds where the function's fall along the moves has shrunk to a small part of the first. It is infinite if the fall never ends.
func (p *Projection) search(m *kernels.Machine, first, longest float64, z, step []float64) float64 {
	const enough, stride, tries = 0.01, 16, 200
	from, to, t := 0.0, math.Inf(1), min(1, longest)
	for range tries {
		change, curvature := m.Spans(len(z), func(a, b int) (change, curvature float64) {
			free, z, step, low, high := p.free[a:b], z[a:b], step[a:b], p.set.Low[a:b], p.set.High[a:b]
			for i, move := range p.moves[a:b] {
				w := free[i] - t*step[i]*move
				if w <= low[i] {
					w = low[i]
				} else if w >= high[i] {
					w = high[i]
				} else {
					curvature += step[i] * move * move
				}
				change += move * (w - z[i])
			}
			return change, curvature
		})
		fall := first + change
		switch {
		case math.Abs(fall) <= enough*first, fall > 0 && t == longest:
			return t
		case fall > 0:
			from = t
		default:
			to = t
		}
		t += fall / curvature
		switch {
		case t > from && t < to:
		case math.IsInf(to, 1):
			t = stride * from
		case from == 0:
			t = to / stride
		default:
			t = math.Sqrt(from * to)
		}
		t = min(t, longest)
	}
	return to
}
