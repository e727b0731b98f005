package lpwarm

import (
	"context"
	"math"
	"slices"

	"github.com/dgfast/dgfast/kernels"
)

// prunedRounds bounds the rounds in which columns may leave. After them the
// model only grows, so column generation ends even on degenerate problems.
const prunedRounds = 30

// batch is the number of columns that join in a round.
func (m *Model) batch() int { return 10 + len(m.rows)/2 }

// chooseFirstColumns takes the caller's columns and, unless there is a start, those
// that do best against the uniform mix of the rows.
func (m *Model) chooseFirstColumns() {
	p := m.problem
	rows, cols := p.A.Size()
	for _, j := range m.columns {
		m.member[j] = false
	}
	m.columns = m.columns[:0]
	count, started := 10+2*rows, len(p.Start.Columns) > 0
	if p.AllColumns || count >= cols && (!started || p.Columns == nil) {
		for j := range cols {
			m.enrol(j)
		}
		return
	}
	for _, j := range p.Start.Columns {
		m.enrol(j)
	}
	for _, j := range p.Columns {
		m.enrol(j)
	}
	if started {
		return
	}
	m.priceAgainst(slices.Repeat([]float64{1 / float64(rows)}, rows))
	for _, j := range m.top().TopK(m.gain, max(1, count-2*len(p.Columns))) {
		m.enrol(j)
	}
}

// top returns the selector, which a small problem never needs.
func (m *Model) top() *kernels.Selector {
	if m.selector == nil {
		m.selector = m.machine.NewSelector()
	}
	return m.selector
}

func (m *Model) enrol(j int) {
	if !m.member[j] {
		m.member[j] = true
		m.columns = append(m.columns, j)
	}
}

// entering returns the columns outside the model that beat those inside by most.
func (m *Model) entering() []int {
	if len(m.columns) == len(m.gain) {
		return nil
	}
	bar := math.Inf(-1)
	for _, j := range m.columns {
		bar = max(bar, m.gain[j])
	}
	bar += m.lp.resolution()
	if !(-m.solution.Lower > bar) {
		return nil
	}
	best := slices.Clone(m.top().TopK(m.gain, m.batch())) // pruning uses the selector too
	return slices.DeleteFunc(best, func(j int) bool { return m.gain[j] <= bar })
}

// extend adds columns to the model and solves again.
func (m *Model) extend(ctx context.Context, entering []int, round int) error {
	if round < prunedRounds {
		if err := m.prune(); err != nil {
			return err
		}
	}
	for _, j := range entering {
		m.enrol(j)
	}
	const changesEach = 4 // as many pivots as so many rows
	if m.problem.Cold || !m.keepsBasis(changesEach*len(entering)) {
		return m.rebuild(ctx)
	}
	entries, err := m.gather(ctx, entering)
	if err != nil {
		return err
	}
	return m.reoptimise(ctx, m.lp.addColumns(ctx, entries), false)
}

// prune drops the non-basic columns that promise least, since a pivot costs in
// proportion to the columns in the model.
func (m *Model) prune() error {
	keep := 20 + 2*len(m.rows)
	if len(m.columns) <= keep {
		return nil
	}
	m.picked = m.picked[:0]
	for _, j := range m.columns {
		m.picked = append(m.picked, m.gain[j])
	}
	cut := m.top().Kth(m.picked, keep) - m.lp.resolution()
	var leaving []int
	kept := m.columns[:0]
	for c, j := range m.columns {
		if m.gain[j] < cut && !m.lp.columnIsBasic(c) {
			leaving, m.member[j] = append(leaving, c), false
		} else {
			kept = append(kept, j)
		}
	}
	m.columns = kept
	return m.lp.DeleteColumns(leaving)
}

// pick returns some columns of A with their costs, row by row.
func (m *Model) pick(columns []int) []float64 {
	p := m.problem
	rows, _ := p.A.Size()
	m.byRow = slices.Grow(m.byRow[:0], rows*len(columns))[:rows*len(columns)]
	kernels.GatherRows(m.machine, m.byRow, p.A, columns)
	for r := 0; r < rows && p.Cost != nil; r++ {
		for c, j := range columns {
			m.byRow[r*len(columns)+c] += p.Cost[j]
		}
	}
	return m.byRow
}

// gather returns some columns of A with their costs, in the model's row order,
// column by column. It goes in bands, since a whole game takes longer than a
// cancellation may wait.
func (m *Model) gather(ctx context.Context, columns []int) ([]float64, error) {
	const band = 256 // columns, so that the lines being written stay in the cache
	rows := len(m.rows)
	m.entries = slices.Grow(m.entries[:0], rows*len(columns))[:rows*len(columns)]
	if a := &m.problem.A; a.Matrix.F64 != nil && m.problem.Cost == nil && len(m.entries) <= smallEntries {
		m.gatherSmall(columns)
		return m.entries, nil
	}
	for done := 0; done < len(columns); done += band {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		some := columns[done:min(done+band, len(columns))]
		byRow := m.pick(some)
		for r, row := range m.rows {
			at := max(row.position, 0) // a relaxed row may hold anything
			for c, a := range byRow[at*len(some):][:len(some)] {
				m.entries[(done+c)*rows+r] = a
			}
		}
	}
	return m.entries, nil
}

// gatherSmall is gather for a few float64 entries without costs, in one step and with no tasks.
func (m *Model) gatherSmall(columns []int) {
	a, rows := &m.problem.A, len(m.rows)
	f := a.Map
	if f.Scale == 0 { // the zero map changes nothing
		f = kernels.Affine{Scale: 1}
	}
	for r, row := range m.rows {
		at := max(row.position, 0)
		if a.Index != nil {
			at = a.Index[at]
		}
		line, entries := a.Matrix.F64[at*a.Matrix.Cols:][:a.Matrix.Cols], m.entries[r:]
		for c, j := range columns {
			entries[c*rows] = (line[j] - f.Shift) * f.Scale
		}
	}
}
