package lpwarm

import (
	"context"
	"slices"
)

// matchRows finds the model's rows in the new problem, and reports whether the
// basis is worth keeping: most binding rows must stay, and must not be swamped
// by new ones. Otherwise repairing it takes more pivots than starting again.
// It counts the binding rows that leave, and the rows that join.
func (m *Model) matchRows() (changes int, worthKeeping bool) {
	position := make(map[int]int, len(m.problem.Keys))
	for r, key := range m.problem.Keys {
		position[key] = r
	}
	binding, staying, joining := 0, 0, len(m.problem.Keys)
	for r := range m.rows {
		row := &m.rows[r]
		at, found := position[row.key]
		if !found || row.position == relaxed {
			at = relaxed
		}
		if !m.lp.rowIsSlack(r) {
			binding++
			if at != relaxed {
				staying++
			}
		}
		if at != relaxed {
			joining--
		}
		row.position = at
	}
	changes = binding - staying + joining
	return changes, staying > 0 && 5*staying >= 3*binding && m.keepsBasis(changes)
}

// swapRows moves the model to the new problem's rows and keeps the basis.
func (m *Model) swapRows(ctx context.Context) error {
	if err := m.retireRows(ctx); err != nil {
		return err
	}
	p := m.problem
	present := make([]bool, len(p.Keys))
	for _, row := range m.rows {
		if row.position != relaxed {
			present[row.position] = true
			m.stats.ReusedRows++
		}
	}
	m.byRow = m.byRow[:0]
	for r, key := range p.Keys {
		if !present[r] {
			m.rows = append(m.rows, row{key: key, position: r})
			for _, j := range m.columns {
				m.byRow = append(m.byRow, p.A.At(r, j))
			}
		}
	}
	var joined error
	if len(m.byRow) > 0 {
		joined = m.lp.addRows(ctx, m.byRow)
	}
	return m.reoptimise(ctx, joined, true) // new rows leave the basis dual feasible
}

// retireRows deletes the rows that the new problem lacks. Deleting a binding
// row would break the basis, so it is relaxed and pivoted out first. One that
// stays non-basic even so remains, relaxed and harmless.
func (m *Model) retireRows(ctx context.Context) error {
	loosened := false
	for r, row := range m.rows {
		if row.position == relaxed && !m.lp.rowIsSlack(r) {
			if err := m.lp.RelaxRow(r); err != nil {
				return err
			}
			loosened = true
		}
	}
	if err := m.deleteSlackRows(); err != nil || !loosened {
		return err
	}
	if err := m.lp.solve(ctx, false); err != nil {
		return err
	}
	return m.deleteSlackRows()
}

func (m *Model) deleteSlackRows() error {
	var leaving []int
	for r, row := range m.rows {
		if row.position == relaxed && m.lp.rowIsSlack(r) {
			leaving = append(leaving, r)
		}
	}
	for _, r := range slices.Backward(leaving) {
		m.rows = slices.Delete(m.rows, r, r+1)
	}
	return m.lp.DeleteRows(leaving)
}
