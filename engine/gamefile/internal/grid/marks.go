package grid

import (
	"cmp"
	"fmt"
	"strings"

	"math/big"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

// marks gathers the evidence for a table's decimal mark, with a witness for
// each mark.
type marks struct {
	decimal      byte // 0 until known
	seen         number.Evidence
	point, comma string
}

func (m *marks) see(seen number.Evidence, witness string) {
	if seen&number.AnyPoint != 0 && m.point == "" {
		m.point = witness
	}
	if seen&number.AnyComma != 0 && m.comma == "" {
		m.comma = witness
	}
	m.seen |= seen
}

// decide fixes the mark if the evidence allows. Outside European files, 1.234
// is evidence enough.
func (m *marks) decide(seen number.Evidence, european bool) {
	switch {
	case m.decimal != 0:
	case seen&number.PointSure != 0, seen == number.PointMaybe && !european:
		m.decimal = '.'
	case seen&number.CommaSure != 0:
		m.decimal = ','
	}
}

// merge adds a row's evidence, and refuses a second decimal mark.
func (m *marks) merge(row marks) error {
	if row.seen == 0 {
		return nil
	}
	m.see(row.seen&number.AnyPoint, row.point)
	m.see(row.seen&number.AnyComma, row.comma)
	const remedy = "use one mark throughout, or give --decimal point or comma if the other separates thousands"
	switch {
	case m.seen&number.AnyComma != 0 && (m.seen&number.AnyPoint != 0 && m.decimal != ',' || m.decimal == '.'):
		return fmt.Errorf("%s has a decimal comma where a point is the mark; %s", m.comma, remedy)
	case m.seen&number.AnyPoint != 0 && m.decimal == ',':
		return fmt.Errorf("%s has a decimal point where a comma is the mark; %s", m.point, remedy)
	}
	return nil
}

// conclude refuses a table whose numbers never showed what their mark means.
func (m *marks) conclude(european bool) error {
	m.decide(m.seen, european)
	if m.decimal != 0 || m.seen == 0 {
		return nil
	}
	return fmt.Errorf("%s%s may have decimals or thousands; give --decimal point or --decimal comma", m.point, m.comma)
}

// Numbers reads the numbers of one grid, and holds them to one decimal mark.
type Numbers struct {
	Dialect
	marks marks
}

// NewNumbers takes the decimal mark, or 0 to detect it.
func NewNumbers(d Dialect, decimal byte) Numbers { return Numbers{d, marks{decimal: decimal}} }

func (n *Numbers) parse(cell string, line, c int, m *marks) (value float64, ok bool) {
	if n.Typed || !strings.Contains(cell, ".") {
		if value, ok = number.Plain(cell); ok {
			return value, true
		}
	}
	value, seen, ok := number.Parse(cell, n.marks.decimal)
	if seen&^m.seen != 0 {
		m.see(seen, n.Place(line, c)+": "+input.Quote(cell))
	}
	return value, ok
}

// Read returns the finite number in a cell.
func (n *Numbers) Read(r Record, c int) (float64, error) {
	value, ok := n.parse(r.Cell(c), r.Line, c, &n.marks)
	if !ok || !number.Finite(value) {
		return 0, fmt.Errorf("%s: %s is not a finite number; correct it", n.Place(r.Line, c), input.Quote(r.Cell(c)))
	}
	return value, n.marks.merge(marks{seen: n.marks.seen})
}

// Conclude refuses numbers that never showed what their mark means.
func (n *Numbers) Conclude() error { return n.marks.conclude(n.European) }

// Exact returns a cell that was read as value, without rounding.
func (n *Numbers) Exact(cell string, value float64) *big.Rat {
	if exact := number.PlainRat(cell); exact != nil && n.Typed {
		return exact
	}
	return cmp.Or(number.Exact(cell, n.marks.decimal), number.Shortest(value))
}
