package list

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
)

// picker finds the wanted columns, and takes their cells from each record.
type picker struct {
	grid.Dialect
	flag   string
	wanted []string
	names  int      // so many of the first wanted cells must not be blank
	at     []int    // nil until the columns are found
	header []string // nil if there is none
	passed []grid.Record

	started       bool
	headerGuessed bool
	width         int // of the header, or else of the first record
	cells         []string
	lastHashed    grid.Record // the last comment before the data that has the look of a header
	// The first lines that start like a comment and look like a whole record: with that in a name, and unreadable.
	hashedName, hashedFault int
}

// position returns the column that a number from 1 stands for, or −1 for a name.
func position(wanted string) int {
	n, err := strconv.Atoi(wanted)
	if err != nil || n < 1 {
		return -1
	}
	return n - 1
}

// pick returns the wanted cells of r, or nil if it is no data. A first record that
// isHeader accepts is one, where columns go by number.
func (p *picker) pick(r grid.Record, isHeader func(cells []string) bool) ([]string, error) {
	if !p.Verbatim && (r.Width() == 0 || p.isComment(r)) {
		return nil, nil
	}
	if p.at == nil {
		if found, err := p.find(r); !found || p.header != nil {
			return nil, err
		}
	}
	if p.header != nil && !p.Verbatim && slices.Equal(r.Cells[:r.Width()], p.header) { // files were joined
		return nil, nil
	}
	p.pickCells(r)
	if !p.started && !p.start(r, isHeader) {
		return nil, nil
	}
	if err := p.check(r); err != nil {
		if p.names > 0 { // a table has its own rules for comments
			err = p.unlessComment(r, err)
		}
		return nil, err
	}
	return p.cells, nil
}

// pickCells takes the wanted cells of r.
func (p *picker) pickCells(r grid.Record) {
	p.cells = p.cells[:0]
	for _, c := range p.at {
		p.cells = append(p.cells, r.Cell(c))
	}
}

// start judges a record before the first of data, and reports whether it is that one.
func (p *picker) start(r grid.Record, isHeader func(cells []string) bool) bool {
	if p.header != nil {
		// Between spaces, the # before a header is a cell of its own, unless it heads a column.
		if p.Spaces && p.header[0] == "#" && r.Width() == len(p.header)-1 && !p.numbered() {
			p.header, p.width = p.header[1:], len(r.Cells)
			for k := range p.at {
				p.at[k] = max(0, p.at[k]-1)
			}
			p.pickCells(r)
		}
		p.started = true
		return true
	}
	p.header = p.lastHashed.Cells // a result may be the heading of the winner's column
	heads := p.Headed || isHeader(p.cells)
	p.header = nil
	if heads && p.isHashed(r) && p.names > 0 && !p.Headed { // a comment, or the header if none follows
		p.lastHashed = unhashed(r)
		return false
	}
	p.started, p.width = true, len(r.Cells)
	if heads {
		p.header, p.headerGuessed = slices.Clone(r.Cells[:r.Width()]), !p.Headed
	} else if len(p.lastHashed.Cells) == p.width && p.lastHashed.Width() >= r.Width() {
		p.header, p.headerGuessed = p.lastHashed.Cells[:p.lastHashed.Width()], true
	}
	return !heads
}

// numbered reports whether some column is wanted by its number.
func (p *picker) numbered() bool {
	return slices.ContainsFunc(p.wanted, func(column string) bool { return position(column) >= 0 })
}

// check refuses a record whose cells have slipped, or that lacks a name.
func (p *picker) check(r grid.Record) error {
	if p.header != nil && r.Width() > len(p.header) && !p.Padded && !p.Verbatim {
		return fmt.Errorf("%s: the row has %d cells, and the header %d; quote a name that holds the delimiter", p.Place(r.Line, -1), r.Width(), len(p.header))
	}
	for k, cell := range p.cells[:p.names] {
		if cell == "" {
			return fmt.Errorf("%s: the name is missing; enter one, or delete the row", p.place(r, k))
		}
	}
	return nil
}

// columnOf returns the column of a name, in any letter case if need be, or −1.
func columnOf(r grid.Record, name string) int {
	if at := slices.Index(r.Cells, name); at >= 0 {
		return at
	}
	return slices.IndexFunc(r.Cells, func(cell string) bool { return strings.EqualFold(cell, name) })
}

func (p *picker) place(r grid.Record, k int) string { return p.Place(r.Line, p.at[k]) }

// find reports whether r holds the wanted columns. Titles may come before one that does.
func (p *picker) find(r grid.Record) (bool, error) {
	const mostTitles = 16
	if p.isHashed(r) && !p.namesColumns(r) && p.namesColumns(unhashed(r)) {
		r = unhashed(r)
	}
	at, named := make([]int, len(p.wanted)), false
	for k, name := range p.wanted {
		at[k] = position(name)
		if at[k] >= 0 {
			continue
		}
		named, at[k] = true, columnOf(r, name)
		if at[k] >= 0 && slices.Contains(r.Cells[at[k]+1:], name) {
			return false, fmt.Errorf("%s: two columns are called %s; give %s their numbers", p.Place(r.Line, -1), input.Quote(name), p.flag)
		}
	}
	if p.Verbatim && slices.Min(at) >= 0 && slices.Max(at) < len(r.Cells) && !named {
		p.at = at
		return true, nil
	}
	if slices.Min(at) < 0 || slices.Max(at) >= r.Width() && (named || r.Width() == 1 || slices.Max(at) >= len(r.Cells)) {
		p.passed = append(p.passed, r)
		if len(p.passed) > mostTitles || p.Headed {
			return false, p.missing()
		}
		return false, nil
	}
	if sorted := slices.Sorted(slices.Values(at)); len(slices.Compact(sorted)) < len(at) {
		return false, fmt.Errorf("%s names one column twice; give different ones", p.flag)
	}
	p.at = at
	if named {
		p.header, p.width = r.Cells[:r.Width()], len(r.Cells)
	}
	return true, nil
}

// missing reports columns that were not found, or a file without data.
func (p *picker) missing() error {
	if p.at != nil || len(p.passed) == 0 {
		return fmt.Errorf("found no rows to read with %s; give some", p.flag)
	}
	widest := slices.MaxFunc(p.passed, func(a, b grid.Record) int { return a.Width() - b.Width() })
	return fmt.Errorf("%s: %s wants the columns %s, but the %d here are %s; give their names, or numbers from 1",
		p.Place(widest.Line, -1), p.flag, input.QuoteAll(p.wanted), widest.Width(), input.QuoteAll(widest.Cells[:widest.Width()]))
}

// name returns the heading of a wanted column, or "".
func (p *picker) name(k int) string { return grid.Record{Cells: p.header}.Cell(p.at[k]) }

// roster numbers names in their order of first appearance.
type roster struct {
	numbers map[string]int32
	names   []string
}

func (r *roster) number(name string) int32 {
	n, known := r.numbers[name]
	if !known {
		if r.numbers == nil {
			r.numbers = map[string]int32{}
		}
		n = int32(len(r.names))
		r.numbers[name], r.names = n, append(r.names, name)
	}
	return n
}

// checkGrowth refuses, each time that the pairs have doubled, what cannot end well:
// too many pairs, or too many names for a matrix that has to be dense.
func checkGrowth(pairs, rows, cols int, dense bool, memory int64) error {
	const pairBytes, firstCheck = 100, 1 << 10
	if pairs < firstCheck || pairs&(pairs-1) != 0 {
		return nil
	}
	if dense {
		if err := sysmem.Check(fmt.Sprintf("the %d×%d game so far", rows, cols), 8*float64(rows)*float64(cols), memory); err != nil {
			return err
		}
	}
	return sysmem.Check(fmt.Sprintf("holding over %d pairs", pairs), pairBytes*float64(pairs), memory)
}
