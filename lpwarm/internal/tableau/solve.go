package tableau

import (
	"context"
	"math"
	"slices"
)

const (
	// tightest is the first tolerance: some thousands of rounding errors.
	tightest = 1e-12
	// goal is the gap that ends a solve at once, as a share of the payoffs in play.
	goal = 2e-11
	// fair is the gap that ends a solve once a fresh factorisation no longer
	// helps, if it is also within sound of the range.
	fair, sound = 1e-7, 1e-10
	// poor is the share of the range beyond which a gap is a failure.
	poor = 1e-7
	// mostRepairs bounds the fresh factorisations and starts of one solve.
	mostRepairs = 12
)

// Vertex is a basic solution.
type Vertex struct {
	Weights, Duals []float64 // distributions on the columns and on the rows

	basicColumns, basicRows []bool
}

// ColumnIsBasic reports whether column c is in the basis.
func (v *Vertex) ColumnIsBasic(c int) bool { return v.basicColumns[c] }

// RowIsSlack reports whether row r's slack is in the basis.
func (v *Vertex) RowIsSlack(r int) bool { return v.basicRows[r] }

// answer is a vertex with its quality, in the units of the stored entries.
type answer struct {
	Vertex
	value, gap float64
	spread     float64 // pᵀ|A − value|z, the size of the payoffs in play
}

// within reports whether the gap is at most a share of the payoffs in play, or
// too small to show beside the value.
func (a *answer) within(share float64) bool {
	return a.gap <= share*a.spread || a.gap <= 0x1p-54*math.Abs(a.value)
}

// Vertex returns the result of the last Solve, which the next one overwrites.
func (m *Model) Vertex() *Vertex { return &m.best.Vertex }

// Solve finds an optimum from the present basis, to a small share of the range.
func (m *Model) Solve(ctx context.Context) error {
	if err := m.stopped(ctx); err != nil {
		return err
	}
	m.best.gap, m.best.spread, m.best.value, m.repaired = math.Inf(1), 0, m.scaling.Shift, false
	if m.attempt(ctx); m.best.within(goal) {
		return nil
	}
	m.refine()
	if m.attempt(ctx); m.best.gap <= sound*m.widest {
		m.markBasis(&m.best.Vertex)
		return nil
	}
	_, err := m.Polish(ctx)
	return err
}

// Polish brings the last answer to a small share of the payoffs in play, where it
// can, and reports whether it had to try. That may take longer than the solve.
func (m *Model) Polish(ctx context.Context) (tried bool, err error) {
	if m.repaired || m.best.within(goal) {
		return false, nil
	}
	m.repaired = true
	if err := m.repair(ctx); err != nil {
		return true, err
	}
	if !(m.best.gap <= poor*m.widest) {
		return true, ErrNotOptimal
	}
	// The best answer may come from an earlier basis. Edits apply to this one.
	m.markBasis(&m.best.Vertex)
	return true, nil
}

// repair builds the tableau again under the scaling that the best answer suggests:
// at its basis while that helps, and otherwise from another start with wider
// tolerances, which allow larger pivots.
func (m *Model) repair(ctx context.Context) error {
	helped, failures := !math.IsInf(m.best.gap, 1), 0
	for range mostRepairs {
		if err := m.stopped(ctx); err != nil {
			return err
		}
		before := m.best.gap
		m.setFrame(m.best.value, min(max(m.best.spread, before), m.widest))
		if !helped {
			failures++
		}
		m.tolerance = tightest * math.Pow(10, float64(failures%4))
		if !helped || m.refactor(ctx, &m.best) != nil {
			if err := m.startAt(ctx, int((m.draw()-1)*float64(m.cols))%m.cols); err != nil {
				return err
			}
			helped = false
		} else {
			m.refine()
		}
		if m.attempt(ctx); !m.best.within(goal) {
			m.refine()
			m.attempt(ctx)
		}
		fresh := helped
		helped = m.best.gap < before/2
		if m.best.within(goal) || (fresh || failures > 1) && !helped && m.best.within(fair) && m.best.gap <= sound*m.widest {
			break
		}
	}
	return m.stopped(ctx)
}

// attempt optimises, and keeps the answer if it is the best so far. Even a
// failed run may end at a good one.
func (m *Model) attempt(ctx context.Context) {
	err := m.optimise(ctx)
	if err != nil && m.stopped(ctx) != nil {
		return
	}
	m.judge(&m.present)
	if m.present.gap < m.best.gap {
		m.present, m.best = m.best, m.present
	}
}

// judge reads the tableau's answer and measures it on the original entries.
func (m *Model) judge(a *answer) {
	const noise = 1e-3 // of a tolerance: the rounding error of a degenerate variable
	z, p := resize(&a.Weights, m.cols), resize(&a.Duals, m.rows)
	clear(z)
	clear(p)
	for place, b := range m.basic {
		if x := m.cells[place]; b.kind == weight && x > noise*b.primal {
			z[b.index] = x
		}
	}
	m.index = m.index[:0]
	for l, n := range m.nonbasic {
		if x := m.cells[l*m.width]; n.kind == slack && x > noise*n.dual {
			p[n.index], m.index = x, append(m.index, int(n.index))
		}
	}
	a.gap = math.Inf(1)
	if !normalise(z) || !normalise(p) {
		return
	}
	m.markBasis(&a.Vertex)
	m.payoffs(z, p)
	upper, lower, value := math.Inf(-1), slices.Min(m.byColumn), 0.0
	for i, payoff := range m.byRow {
		value += p[i] * payoff
		if !m.relaxed[i] {
			upper = max(upper, payoff)
		}
	}
	// Far from the shift, rounding could pass for a closed gap.
	gap := max(upper-lower, 0x1p-53*math.Abs(value))
	a.value, a.gap, a.spread = m.scaling.Shift+value/m.scaling.Scale, gap/m.scaling.Scale, 0
	for j, w := range z {
		if w > 0 {
			column, sum := m.column(j), 0.0
			for _, i := range m.index {
				sum += p[i] * math.Abs(column[i]-a.value)
			}
			a.spread += w * sum
		}
	}
}

func (m *Model) markBasis(v *Vertex) {
	clear(resize(&v.basicColumns, m.cols))
	clear(resize(&v.basicRows, m.rows))
	for _, b := range m.basic {
		switch b.kind {
		case weight:
			v.basicColumns[b.index] = true
		case slack:
			v.basicRows[b.index] = true
		}
	}
}

// normalise scales w to sum to 1, if it can.
func normalise(w []float64) bool {
	sum := 0.0
	for _, x := range w {
		sum += x
	}
	for i := range w {
		w[i] /= sum
	}
	return sum > 0 && sum <= math.MaxFloat64
}
