package tableau

import (
	"context"
	"math"
)

const (
	// A phase is stalled after this many pivots in a row that gain nothing,
	stallPivots = 12
	// and then moves its values apart by about this many tolerances.
	perturbation = 1e4
	// Each phase but the first only mends what shifts and rounding left over.
	mostPhases = 8
)

// exchange makes a line's variable basic in the given place. It leaves the norms
// of the places for the dual method, or else those of the lines.
func (m *Model) exchange(line, place int, dual bool) {
	count := len(m.nonbasic)
	if dual {
		count = m.width
	}
	m.machine.Exchange(m.cells, m.width, line, place, resize(&m.norms, count), dual)
	m.nonbasic[line], m.basic[place] = m.basic[place], m.nonbasic[line]
}

// optimise pivots from any basis to one that the tableau holds to be optimal.
func (m *Model) optimise(ctx context.Context) error {
	for range mostPhases {
		values, costs := m.infeasibility(true), m.infeasibility(false)
		if values == 0 && costs == 0 {
			return nil
		}
		dual := values > costs
		if values > 0 && costs > 0 {
			m.shift(dual, 0)
		}
		if err := m.phase(ctx, dual); err != nil {
			return err
		}
		if m.shifted {
			m.refine()
		}
	}
	return ErrNotOptimal
}

// edge describes the basic variables' values, or else the reduced costs: entry k
// of the border is cells[k·step], and belongs to variables[k].
func (m *Model) edge(values bool) (variables []variable, step int) {
	if values {
		return m.basic, 1
	}
	return m.nonbasic, m.width
}

func (v *variable) limit(value bool) float64 {
	if value {
		return v.primal
	}
	return v.dual
}

// infeasibility is the worst violation among the values or the costs, in
// tolerances, or zero if none is beyond its tolerance.
func (m *Model) infeasibility(values bool) (worst float64) {
	variables, step := m.edge(values)
	for k := 1; k < len(variables); k++ {
		if x, limit := m.cells[k*step], variables[k].limit(values); x < -limit*(1+worst) {
			worst = -x/limit - 1
		}
	}
	return worst
}

// shift makes the side that a method must keep feasible so, and adds about the
// given number of tolerances to it at random. Only refine undoes it.
func (m *Model) shift(dual bool, tolerances float64) {
	variables, step := m.edge(!dual)
	for k := 1; k < len(variables); k++ {
		m.cells[k*step] = math.Abs(m.cells[k*step]) + tolerances*m.draw()*variables[k].limit(!dual)
	}
	m.shifted = true
}

// phase runs the primal or the dual method to its end. Each is the other on the
// negated transpose.
func (m *Model) phase(ctx context.Context, dual bool) error {
	priced, pricedStep := m.edge(dual)
	kept, keptStep := m.edge(!dual)
	clear(resize(&m.norms, len(priced))) // the first pivot follows Dantzig's rule
	limits := resize(&m.limits, len(kept))
	for k := range kept {
		limits[k] = kept[k].limit(!dual)
	}
	stalled := 0
	for range 100 + 20*min(m.rows, m.cols) + 2*max(m.rows, m.cols) {
		chosen := m.steepest(priced, pricedStep, dual)
		if chosen == 0 {
			return nil
		}
		var blocking int
		if dual {
			blocking = m.blockingLine(chosen, limits)
		} else {
			blocking = harris(m.line(0), m.line(chosen), limits, -1)
		}
		if blocking == 0 {
			return ErrNotOptimal
		}
		if at := &m.cells[blocking*keptStep]; *at > limits[blocking] {
			stalled = 0
		} else {
			*at, stalled = max(*at, 0), stalled+1
		}
		if stalled > stallPivots {
			m.shift(dual, perturbation)
			stalled = 0
			continue
		}
		if dual {
			m.exchange(blocking, chosen, true)
		} else {
			m.exchange(chosen, blocking, false)
		}
		limits[blocking] = kept[blocking].limit(!dual)
		m.Pivots++
		if err := m.spend(ctx, len(m.cells)); err != nil {
			return err
		}
	}
	return ErrNotOptimal
}

// steepest returns the infeasible value or cost that is largest beside the norm
// of its edge, or 0.
func (m *Model) steepest(variables []variable, step int, values bool) (chosen int) {
	best, cells, norms := 0.0, m.cells, m.norms[:len(variables)]
	for k := 1; k < len(norms); k++ {
		x := cells[k*step]
		if square, norm := -x*math.Abs(x), 1+norms[k]; square > best*norm && x < -variables[k].limit(values) {
			best, chosen = square/norm, k
		}
	}
	return chosen
}

// blockingLine is the dual ratio test for the variable that leaves a place.
func (m *Model) blockingLine(place int, limits []float64) int {
	costs, slopes := resize(&m.values, len(limits)), resize(&m.slopes, len(limits))
	for l := range costs {
		costs[l], slopes[l] = m.cells[l*m.width], m.cells[l*m.width+place]
	}
	return harris(costs, slopes, limits, 1)
}

// harris is the ratio test for values that fall at the rates sign·slopes. Among
// those that reach zero before any passes its limit, it returns the one with the
// largest pivot, or 0 if none falls. Entry 0 takes no part.
func harris(values, slopes, limits []float64, sign float64) (blocking int) {
	values, slopes = values[:len(limits)], slopes[:len(limits)]
	pace := 0.0 // the inverse of the longest step
	for k := 1; k < len(limits); k++ {
		if rate := sign * slopes[k]; rate > pace*(values[k]+limits[k]) {
			pace = max(pace, rate/(max(values[k], 0)+limits[k]))
		}
	}
	pace *= 1 - 0x1p-50 // rounding must not exclude the one that set it
	largest := 0.0
	for k := 1; k < len(limits); k++ {
		if rate := sign * slopes[k]; rate >= pace*values[k] && rate > largest*limits[k] {
			largest, blocking = rate/limits[k], k
		}
	}
	return blocking
}
