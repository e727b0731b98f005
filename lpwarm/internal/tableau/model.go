package tableau

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dgfast/dgfast/kernels"
)

var (
	// ErrNotOptimal reports that rounding errors hid the optimum.
	ErrNotOptimal = errors.New("the tableau found no optimum")
	// ErrLimit reports that the work allowed has been done.
	ErrLimit = errors.New("the work limit is reached")
	// ErrNotFinite reports an entry that is infinite or NaN.
	ErrNotFinite = errors.New("an entry is not finite")
)

// headroom scales the stored entries, so that no difference of two overflows.
const headroom = 0.25

// variable is a weight z, a slack s, or one of v and σ.
type variable struct {
	kind         kind
	index        int32   // of its column or row
	primal, dual float64 // how far its value and its reduced cost may fall below zero
}

type kind uint8

const (
	border kind = iota
	weight
	slack
)

// Model is one LP with its basis. It is for one goroutine. The zero value is
// ready for Load, and keeps its room from one Load to the next. After an error,
// only Load may be called.
type Model struct {
	Pivots int   // counts the pivots of all solves
	Work   int64 // counts the cells that they, and all else, have passed

	machine    *kernels.Machine
	rows, cols int
	a          []float64 // the original entries, column by column
	relaxed    []bool    // by row
	widest     float64   // estimates the range of a

	scaling   kernels.Affine // from a to the tableau's units
	tolerance float64        // of a slack, in those units
	cells     []float64      // the lines
	width     int            // of a line, with its padding
	nonbasic  []variable     // by line
	basic     []variable     // by place
	shifted   bool           // values or costs have been moved off their true ones

	present, best answer
	repaired      bool // since the last Solve began
	limit         int64
	looked        int64 // Work at the last look at the context
	random        uint64

	norms, values, slopes, limits []float64
	byRow, byColumn               []float64
	spare                         []float64
	index                         []int
}

// Load replaces A. It starts from the given supports, or at the best pure strategy if either is empty.
func (m *Model) Load(ctx context.Context, machine *kernels.Machine, rows int, byColumn []float64, start Supports) error {
	m.machine, m.rows, m.cols, m.random = machine, rows, len(byColumn)/rows, 0
	clear(resize(&m.relaxed, rows))
	resize(&m.a, len(byColumn))
	floors := resize(&m.byRow, rows)
	for i := range floors {
		floors[i] = math.Inf(1)
	}
	upper, highest, first := math.Inf(1), math.Inf(-1), 0
	for j := range m.cols {
		column, negated := m.column(j), math.Inf(1)
		for i, a := range byColumn[j*rows:][:rows] {
			a *= headroom
			column[i], floors[i], negated = a, min(floors[i], a), min(negated, -a)
		}
		highest = max(highest, -negated)
		if -negated < upper {
			upper, first = -negated, j
		}
		if err := m.spend(ctx, rows); err != nil {
			return err
		}
	}
	lower := slices.Max(floors)
	m.widest = highest - slices.Min(floors)
	if !(m.widest <= math.MaxFloat64) {
		return ErrNotFinite
	}
	// The pure strategies' bounds enclose the value, and pass over outliers.
	m.setFrame((lower+upper)/2, upper-lower)
	m.tolerance = tightest
	if len(start.Rows) > 0 && len(start.Columns) > 0 {
		return m.startFrom(ctx, start)
	}
	return m.startAt(ctx, first)
}

// setFrame measures the entries from shift, in the given unit if the squares in
// the norms can bear it.
func (m *Model) setFrame(shift, unit float64) {
	if unit == 0 {
		unit = m.widest
	}
	m.scaling = kernels.Affine{Shift: shift, Scale: 1 / max(unit, m.widest*0x1p-400, 0x1p-1000)}
}

// Resolution is the least difference of payoffs that the last solve heeded.
func (m *Model) Resolution() float64 { return tightest * m.best.spread / headroom }

// Room is the number of entries that the Model has room for.
func (m *Model) Room() int { return cap(m.a) + cap(m.cells) + cap(m.spare) }

func (m *Model) column(j int) []float64 { return m.a[j*m.rows:][:m.rows] }

func (m *Model) line(l int) []float64 { return m.cells[l*m.width:][:m.width] }

// lines views the tableau for the kernels.
func (m *Model) lines() kernels.Block {
	return kernels.Block{Matrix: kernels.Matrix{Rows: len(m.nonbasic), Cols: m.width, F64: m.cells}}
}

// newVariable sets the tolerances of a weight or a slack, given the mean size of
// its column or row. Rounding a negative weight or dual up to zero moves the
// payoffs by that much more.
func (m *Model) newVariable(k kind, index int, size float64) variable {
	fine := m.tolerance / (1 + size)
	if k == weight {
		return variable{weight, int32(index), fine, m.tolerance}
	}
	return variable{slack, int32(index), m.tolerance, fine}
}

// CountFrom sets Work, and the Work past which calls end with ErrLimit, or 0.
func (m *Model) CountFrom(work, limit int64) { m.Work, m.looked, m.limit = work, work, limit }

// spend counts work, and looks at the context about every millisecond.
func (m *Model) spend(ctx context.Context, cells int) error {
	m.Work += int64(cells)
	if m.Work-m.looked < 1<<20 {
		return nil
	}
	m.looked = m.Work
	return m.stopped(ctx)
}

func (m *Model) stopped(ctx context.Context) error {
	if m.limit != 0 && m.Work > m.limit {
		return ErrLimit
	}
	return ctx.Err()
}

// draw returns a number in [1, 2) from a fixed sequence.
func (m *Model) draw() float64 {
	m.random = m.random*6364136223846793005 + 1442695040888963407
	return 1 + float64(m.random>>11)*0x1p-53
}

func padded(places int) int {
	return (places + kernels.ExchangeWidth - 1) / kernels.ExchangeWidth * kernels.ExchangeWidth
}

// resize sets the length of s, whose contents are then unspecified.
func resize[T bool | int | float64 | variable](s *[]T, n int) []T {
	if cap(*s) < n {
		*s = make([]T, n, n+n/4)
	}
	*s = (*s)[:n]
	return *s
}

// resizeAligned is resize for lines, which should start on cache lines.
func resizeAligned(s *[]float64, n int) []float64 {
	if cap(*s) < n {
		*s = kernels.Alloc[float64](n + n/4)
	}
	*s = (*s)[:n]
	return *s
}
