package lpwarm

import (
	"slices"

	"github.com/dgfast/dgfast/kernels"
)

// smallEntries is the size up to which a problem is read on the calling thread,
// whole. Sharing it out or skipping its zeros would cost more than it saves.
const smallEntries = 1 << 16

// price turns the solver's vertex into a Solution, with its true bounds.
func (m *Model) price() error {
	m.stats.Rounds++
	s := &m.solution
	rows, cols := m.problem.A.Size()
	s.Support, s.Weights, s.Dual = s.Support[:0], s.Weights[:0], zeros(s.Dual, rows)
	weights, duals := m.lp.weights()
	for c, w := range weights {
		if w > 0 {
			s.Support, s.Weights = append(s.Support, m.columns[c]), append(s.Weights, w)
		}
	}
	for r, p := range duals {
		if at := m.rows[r].position; at != relaxed {
			s.Dual[at] = p
		} else if p > negligible {
			return ErrNumerical
		}
	}
	const readsPerCell = 2 // a pivot also writes
	m.dense.Work += int64(rows) * int64(cols) / readsPerCell
	m.picked = zeros(m.picked, rows)
	if rows*cols <= smallEntries {
		m.priceSmall()
	} else {
		m.machine.Scan(kernels.Block{Matrix: kernels.MatrixOf(rows, len(s.Support), m.pick(s.Support))},
			kernels.Products{Y: s.Weights, RY: m.picked})
		m.priceAgainst(s.Dual)
		s.Upper, s.Lower = m.machine.Max(m.picked), -m.machine.Max(m.gain)
	}
	s.Gains = m.gain
	return nil
}

// priceSmall finds the gains and both bounds in one call of a kernel.
func (m *Model) priceSmall() {
	s, p := &m.solution, &m.problem
	m.byRow = zeros(m.byRow, len(m.gain))
	for c, j := range s.Support {
		m.byRow[j] = s.Weights[c]
	}
	clear(m.gain)
	m.machine.Accumulate(negated(p.A), kernels.Products{X: s.Dual, RTX: m.gain, Y: m.byRow, RY: m.picked}, nil)
	s.Upper = -slices.Min(m.picked)
	for j, c := range p.Cost {
		m.gain[j] -= c
		s.Upper += c * m.byRow[j]
	}
	s.Lower = -slices.Max(m.gain)
}

// priceAgainst sets every column's gain against a distribution on the rows.
func (m *Model) priceAgainst(dual []float64) {
	m.machine.Scan(negated(m.problem.A), kernels.Products{X: dual, RTX: m.gain})
	if cost := m.problem.Cost; cost != nil {
		m.machine.Accumulate(kernels.Block{Matrix: kernels.MatrixOf(1, len(cost), cost)}, kernels.Products{X: []float64{-1}, RTX: m.gain}, nil)
	}
}

func negated(a kernels.Block) kernels.Block {
	a.Map = a.Map.Then(kernels.Affine{Scale: -1})
	return a
}

// zeros returns n zeros, in s's room if they fit.
func zeros[T bool | float64](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}
