package gamefile

import "fmt"

// marks gathers the evidence for a table's decimal mark, with a witness for
// each mark.
type marks struct {
	decimal      byte // 0 until known
	seen         evidence
	point, comma string
}

func (m *marks) see(seen evidence, witness string) {
	if seen&anyPoint != 0 && m.point == "" {
		m.point = witness
	}
	if seen&anyComma != 0 && m.comma == "" {
		m.comma = witness
	}
	m.seen |= seen
}

// decide fixes the mark if the evidence allows. Outside European files, 1.234
// is evidence enough.
func (m *marks) decide(seen evidence, european bool) {
	switch {
	case m.decimal != 0:
	case seen&pointSure != 0, seen == pointMaybe && !european:
		m.decimal = '.'
	case seen&commaSure != 0:
		m.decimal = ','
	}
}

// merge adds a row's evidence, and refuses a second decimal mark.
func (m *marks) merge(row marks) error {
	if row.seen == 0 {
		return nil
	}
	m.see(row.seen&anyPoint, row.point)
	m.see(row.seen&anyComma, row.comma)
	const remedy = "use one mark throughout, or give --decimal point or comma if the other separates thousands"
	switch {
	case m.seen&anyComma != 0 && (m.seen&anyPoint != 0 && m.decimal != ',' || m.decimal == '.'):
		return fmt.Errorf("%s has a decimal comma where a point is the mark; %s", m.comma, remedy)
	case m.seen&anyPoint != 0 && m.decimal == ',':
		return fmt.Errorf("%s has a decimal point where a comma is the mark; %s", m.point, remedy)
	}
	return nil
}

// conclude refuses a table whose numbers never showed what their mark means.
func (m *marks) conclude(european bool) error {
	if m.decide(m.seen, european); m.decimal != 0 || m.seen == 0 {
		return nil
	}
	return fmt.Errorf("%s%s may have decimals or thousands; give --decimal point or --decimal comma", m.point, m.comma)
}
