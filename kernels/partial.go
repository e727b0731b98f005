package kernels

import "github.com/dgfast/dgfast/kernels/internal/factor"

// Partial inverts I + BᵀB roughly, as D + FFᵀ. F is a partial Cholesky factor of BᵀB on chosen pivots, and D is 1 plus
// the diagonal of what F leaves. F grows in rounds, each of which takes all of B's rows once.
// It is for one goroutine.
type Partial struct{ inner *factor.Partial }

// NewPartial returns a Partial that works on m's threads.
func NewPartial(m *Machine) *Partial {
	return &Partial{factor.NewPartial(m.forFactors())}
}

// Reset begins a factor of order n.
func (f *Partial) Reset(n int) { f.inner.Reset(n) }

// Free gives the memory back. Only Reset may follow.
func (f *Partial) Free() { f.inner.Free() }

// Round adds a column to F for each of the distinct pivots. It calls rows, which must hand all of B's rows to add,
// a band at a time. It returns the diagonals of BᵀB and of what F now leaves, which are valid until the next call.
func (f *Partial) Round(pivots []int, rows func(add func(band []float64)) error) (whole, left []float64, err error) {
	f.inner.Begin(pivots)
	if err := rows(f.inner.Add); err != nil {
		return nil, nil, err
	}
	f.inner.Eliminate()
	whole, left = f.inner.Diagonals()
	return whole, left, nil
}

// Fall returns the trace of I + BᵀB − FFᵀ, as a share of that for the first half of F's columns.
func (f *Partial) Fall() float64 { return f.inner.Fall() }

// Factor prepares Solve, after any round. It reports false if rounding has defeated it.
func (f *Partial) Factor() bool { return f.inner.Factor() }

// Solve replaces b by (D + FFᵀ)⁻¹b.
func (f *Partial) Solve(b []float64) { f.inner.Solve(b) }
