package tableau

import (
	"context"
	"math"
	"slices"
)

// flush, added and taken away, turns far smaller numbers into zero. Their
// products would be subnormal, which is slow.
const flush = 0x1p-200

// build writes the tableau of the defining equations: v and the weights are
// non-basic, σ and the slacks basic. A relaxed row is all zeros.
func (m *Model) build(ctx context.Context) error {
	m.width, m.shifted = padded(m.rows+1), false
	resizeAligned(&m.cells, (m.cols+1)*m.width)
	resize(&m.nonbasic, m.cols+1)[0] = variable{}
	resize(&m.basic, m.rows+1)[0] = variable{}
	sizes := resize(&m.byRow, m.rows)
	clear(sizes)
	shift, scale := m.scaling.Shift, m.scaling.Scale
	for j := range m.cols {
		line, size := m.line(j+1), 0.0
		clear(line[m.rows:])
		line[0] = 1
		line = line[1:][:len(sizes)]
		for i, a := range m.column(j)[:len(sizes)] {
			b := (shift-a)*scale + flush - flush
			line[i] = b
			size += math.Abs(b)
			sizes[i] += math.Abs(b)
		}
		m.nonbasic[j+1] = m.newVariable(weight, j, size/float64(m.rows))
		if err := m.spend(ctx, m.rows); err != nil {
			return err
		}
	}
	first := m.line(0)
	clear(first)
	for i, size := range sizes {
		first[i+1] = 1
		m.basic[i+1] = m.newVariable(slack, i, size/float64(m.cols))
		if m.relaxed[i] {
			m.clearPlace(i + 1)
		}
	}
	return nil
}

func (m *Model) clearPlace(place int) {
	for at := place; at < len(m.cells); at += m.width {
		m.cells[at] = 0
	}
}

// startAt builds the tableau of the vertex that plays one column.
func (m *Model) startAt(ctx context.Context, j int) error {
	if err := m.build(ctx); err != nil {
		return err
	}
	column, top := m.column(j), -1
	for i, a := range column {
		if !m.relaxed[i] && (top < 0 || a > column[top]) {
			top = i
		}
	}
	if top < 0 {
		return ErrNotOptimal
	}
	m.firstBasis(top, j)
	return nil
}

// firstBasis turns a tableau from build into that of the basis in which column j is played and row i binds.
func (m *Model) firstBasis(i, j int) {
	m.exchange(0, i+1, false)
	m.exchange(j+1, 0, false)
	m.moveBorder(j+1, i+1)
}

// Supports lists the rows that bind and the columns that are played.
type Supports struct{ Rows, Columns []int }

// startFrom builds the tableau of a basis within the supports, by Gauss–Jordan elimination with
// partial pivoting. It leaves out a column that finds no sound pivot, so the supports may be
// singular or of unequal sizes. The basis need not be feasible.
func (m *Model) startFrom(ctx context.Context, s Supports) error {
	const leastPivot = 1e-6 // as a share of its line's norm
	if err := m.build(ctx); err != nil {
		return err
	}
	m.firstBasis(s.Rows[0], s.Columns[0])
	m.index = m.index[:0] // the places whose slacks have yet to leave the basis
	for _, i := range s.Rows[1:] {
		m.index = append(m.index, i+1)
	}
	for _, j := range s.Columns[1:] {
		if len(m.index) == 0 {
			break
		}
		line := m.line(j + 1)
		k := largestAt(line, m.index)
		place, pivot := m.index[k], line[m.index[k]]
		if m.nonbasic[j+1].kind != weight || pivot*pivot <= leastPivot*leastPivot*m.norms[j+1] {
			continue
		}
		m.index[k] = m.index[len(m.index)-1]
		m.index = m.index[:len(m.index)-1]
		if m.basic[place].kind != slack { // the row was listed twice
			continue
		}
		m.exchange(j+1, place, false)
		if err := m.spend(ctx, len(m.cells)); err != nil {
			return err
		}
	}
	return nil
}

// largestAt returns the k for which |line[places[k]]| is largest. It compares the
// bits without the sign, as integers, since that needs no branch.
func largestAt(line []float64, places []int) (best int) {
	var largest uint64
	for k, place := range places {
		if size := math.Float64bits(line[place]) << 1; size > largest {
			largest, best = size, k
		}
	}
	return best
}

// moveBorder brings σ from its line and v from its place to the front.
func (m *Model) moveBorder(line, place int) {
	first, other := m.line(0), m.line(line)
	for i := range first {
		first[i], other[i] = other[i], first[i]
	}
	for at := 0; at < len(m.cells); at += m.width {
		m.cells[at], m.cells[at+place] = m.cells[at+place], m.cells[at]
	}
	m.nonbasic[0], m.nonbasic[line] = m.nonbasic[line], m.nonbasic[0]
	m.basic[0], m.basic[place] = m.basic[place], m.basic[0]
}

// refactor builds the tableau of an answer's basis from the original entries, by
// Gauss–Jordan elimination with complete pivoting.
func (m *Model) refactor(ctx context.Context, of *answer) error {
	lines, places := []int{0}, []int{0}
	for j, basic := range of.basicColumns {
		if basic {
			lines = append(lines, j+1)
		}
	}
	for i, basic := range of.basicRows {
		if !basic {
			places = append(places, i+1)
		}
	}
	if err := m.build(ctx); err != nil {
		return err
	}
	for len(lines) > 0 {
		largest, bestLine, bestPlace := 0.0, 0, 0
		for k, l := range lines {
			line := m.line(l)
			for i, place := range places {
				if size := math.Abs(line[place]); size > largest {
					largest, bestLine, bestPlace = size, k, i
				}
			}
		}
		if largest == 0 {
			return ErrNotOptimal
		}
		m.exchange(lines[bestLine], places[bestPlace], false)
		lines, places = slices.Delete(lines, bestLine, bestLine+1), slices.Delete(places, bestPlace, bestPlace+1)
		if err := m.spend(ctx, len(m.cells)); err != nil {
			return err
		}
	}
	m.moveBorder(slices.Index(m.nonbasic, variable{}), slices.Index(m.basic, variable{}))
	return nil
}
