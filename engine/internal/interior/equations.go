package interior

import (
	"github.com/dgfast/dgfast/engine/internal/space"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// equations is one player's Ew = e, in the form that the dense system needs. The variables w are the weights, and then one for
// each inequality. A bound on a single weight is eliminated, which only changes that weight's ratio. The other rows are few.
type equations struct {
	bounds []bound
	rows   []row // the first is the sum of the weights
	spare  []int // the variables of the rows

	ratio  []float64 // w/s at the iterate
	weight []float64 // the same for the weights, once their bounds are eliminated
	// diagonal is the metric of the ratios alone.
	diagonal metric
}

// bound is the equation value·w[weight] + sign·w[variable] = e[equation].
type bound struct {
	equation, weight, variable int
	value, sign                float64
}

// row is the equation values·w = e[equation].
type row struct {
	equation int
	values   []float64
}

func newEquations(own space.Space, weights, variables int) *equations {
	type entry struct {
		at    int
		value float64
	}
	entries := make([][]entry, own.Rows())
	own.Entries(func(k, at int, value float64) { entries[k] = append(entries[k], entry{at, value}) })
	e := &equations{ratio: make([]float64, variables), weight: make([]float64, weights)}
	for k, list := range entries {
		if len(list) == 2 && list[1].at >= weights {
			e.bounds = append(e.bounds, bound{k, list[0].at, list[1].at, list[0].value, list[1].value})
			continue
		}
		values := make([]float64, variables)
		for _, one := range list {
			values[one.at] = one.value
			if one.at >= weights {
				e.spare = append(e.spare, one.at)
			}
		}
		e.rows = append(e.rows, row{k, values})
	}
	e.diagonal = e.newMetric(func(v []float64) { multiply(v, e.weight) })
	return e
}

// weigh takes a new iterate.
func (e *equations) weigh(w, slack []float64) {
	for i, s := range slack {
		e.ratio[i] = w[i] / s
	}
	copy(e.weight, e.ratio)
	for _, b := range e.bounds {
		e.weight[b.weight] = 1 / (1/e.weight[b.weight] + b.value*b.value/e.ratio[b.variable])
	}
	for k, r := range e.rows {
		copy(e.diagonal.images[k], r.values)
	}
	e.diagonal.orthogonalise()
}

// reduce takes from a force the part that the equations' multipliers can bear.
func (e *equations) reduce(force []float64) {
	e.diagonal.move(force, nil)
	for i, ratio := range e.ratio {
		force[i] /= ratio
	}
}

// metric finds the move d with Ed = unmet that minimises dᵀHd/2 − force·d. H is 1/ratio on the variables after the weights.
type metric struct {
	*equations
	invert func(v []float64) // applies H⁻¹ to a force on the weights
	// An image changes its row's sum by 1, and no earlier row's. It is 0 for a row that the earlier ones imply.
	images [][]float64
	pivots []float64 // 1/(imageᵀ·H·image), or 0
}

func (e *equations) newMetric(invert func([]float64)) metric {
	m := metric{e, invert, make([][]float64, len(e.rows)), make([]float64, len(e.rows))}
	for k := range m.images {
		m.images[k] = make([]float64, len(e.ratio))
	}
	return m
}

// refresh follows a change of invert. It starts from the diagonal metric's orthogonal rows, since
// invert may be too rough to tell the rows themselves apart.
func (m *metric) refresh() {
	for k, image := range m.images {
		for i, a := range m.diagonal.images[k] {
			image[i] = a * m.diagonal.pivots[k] / m.ratio[i]
		}
	}
	m.orthogonalise()
}

// orthogonalise turns forces into images, by Gram and Schmidt. Doing it twice restores the digits that the first time loses.
func (m *metric) orthogonalise() {
	// A row counts as implied if the earlier ones leave less than this share of its square. Where no strategy is strictly
	// inside the constraints, meeting such a row would drive the multipliers up without end.
	const implied = 1e-14
	for k, image := range m.images {
		m.moveFreely(image, nil)
		whole := vec.Dot(m.rows[k].values, image)
		m.meetRows(image, k, nil)
		m.meetRows(image, k, nil)
		m.pivots[k] = vec.Dot(m.rows[k].values, image)
		if m.pivots[k] > implied*max(whole, 0) {
			vec.Scale(image, 1/m.pivots[k])
		} else {
			m.pivots[k] = 0
			clear(image)
		}
	}
}

// move replaces a force by its move. An unmet of nil is 0.
func (m *metric) move(v, unmet []float64) {
	m.moveFreely(v, unmet)
	m.meetRows(v, len(m.rows), unmet)
}

// moveFreely is move under the bounds alone.
func (m *metric) moveFreely(v, unmet []float64) {
	for _, b := range m.bounds {
		v[b.weight] += b.value * (entryOf(unmet, b.equation)/m.ratio[b.variable] - b.sign*v[b.variable])
	}
	m.invert(v[:len(m.weight)])
	m.followBounds(v, unmet)
	for _, t := range m.spare {
		v[t] *= m.ratio[t]
	}
}

// followBounds completes a move of the weights with that of their bounds' variables.
func (e *equations) followBounds(d, unmet []float64) {
	for _, b := range e.bounds {
		d[b.variable] = b.sign * (entryOf(unmet, b.equation) - b.value*d[b.weight])
	}
}

// meetRows corrects a move until it meets so many rows.
func (m *metric) meetRows(d []float64, rows int, unmet []float64) {
	for k, r := range m.rows[:rows] {
		vec.AddScaled(d, entryOf(unmet, r.equation)-vec.Dot(r.values, d), m.images[k])
	}
}

func entryOf(unmet []float64, equation int) float64 {
	if unmet == nil {
		return 0
	}
	return unmet[equation]
}
