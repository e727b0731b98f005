package gamefile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dgfast/dgfast/engine/game"
)

// dialect is what sets the kinds of table apart.
type dialect struct {
	format string
	place  func(line, cell int) string // a cell counts from 0, and −1 is the whole line
	spaces bool                        // cells are words, so a title has several
	padded bool                        // a row ends in any number of blank cells
	bare   bool                        // there are no titles, notes or empty rows
	typed  bool                        // a plain number has a decimal point, whatever text cells have
	// european is set where 1.234 alone may well mean a thousand and more.
	european bool
}

// headRecords is how many records a layout is judged by, if they are short.
const headRecords, headCells = 64, 1 << 15

// table turns records into a game, with the same rules for every kind of file.
type table struct {
	dialect
	layout
	options Options
	arena   *arena

	head          []record // until the layout is known
	seen, counted int      // the head's cells, and its records that count
	settled       bool

	marks  marks
	rows   int
	labels []string
	gap    bool  // an empty row has followed the last payoffs
	note   error // what a note under the table becomes if payoffs follow it
}

// readTable builds a game from the records that feed adds to a table.
func readTable(src *source, d dialect, feed func(*table) error) (*File, error) {
	a, err := newArena(src)
	if err != nil {
		return nil, err
	}
	defer func() { _ = a.free() }() // unmapping what was mapped does not fail
	t := &table{dialect: d, options: src.Options, arena: a, marks: marks{decimal: byte(src.Decimal)}}
	if err := feed(t); err != nil {
		return nil, err
	}
	if err := t.settle(); err != nil {
		return nil, err
	}
	return t.finish()
}

// add takes the next record.
func (t *table) add(r record) error {
	if t.settled {
		room, err := t.room(1)
		if err != nil {
			return fmt.Errorf("%s: %w", t.place(r.line, -1), err)
		}
		return t.accept(t.convert(r, room), room)
	}
	const mostSkipped = 1 << 12
	if !t.skips(r) {
		t.seen, t.counted = t.seen+len(r.cells), t.counted+1
	} else if len(t.head) > mostSkipped {
		return nil
	}
	if t.head = append(t.head, r); t.counted < headRecords && (t.counted < 4 || t.seen < headCells) {
		return nil
	}
	return t.settle()
}

func (t *table) skips(r record) bool { return !t.bare && (r.width() == 0 || r.isComment()) }

// settle fixes the layout and the decimal mark from the head, and adds it.
func (t *table) settle() (err error) {
	if t.settled {
		return nil
	}
	counted := slices.DeleteFunc(slices.Clone(t.head), t.skips)
	if t.layout, err = findLayout(counted, t.options.Labels, t.dialect); err != nil {
		return err
	}
	t.settled = true
	// A row that looks like a comment must not be lost for being the first.
	body := slices.DeleteFunc(t.head, func(r record) bool { return r.line < t.firstLine && !t.isHashedRow(r) })
	t.head = nil
	if t.marks.decimal == 0 {
		room, err := t.room(1)
		if err != nil {
			return err
		}
		var seen evidence
		for _, r := range body {
			seen |= t.convert(r, room).marks.seen
		}
		t.marks.decide(seen, t.european)
	}
	for _, r := range body {
		if err := t.add(r); err != nil {
			return err
		}
	}
	return nil
}

// room returns the place of the next n rows.
func (t *table) room(n int) ([]float64, error) {
	all, err := t.arena.reach((t.rows + n) * t.cols())
	if err != nil {
		return nil, err
	}
	return all[t.rows*t.cols():], nil
}

type rowKind uint8

const (
	payoffRow rowKind = iota
	emptyRow
	commentRow
	noteRow // of prose; its error stands if it is not under the table
)

// row is what a record turned out to be.
type row struct {
	kind  rowKind
	label string
	marks marks
	err   error
}

// convert reads a record's payoffs into dst. It changes nothing in t, so many
// records may be converted at once.
func (t *table) convert(r record, dst []float64) (out row) {
	switch {
	case t.isHashedRow(r):
		if t.options.Labels != LabelsRows && t.options.Labels != LabelsBoth {
			return row{err: fmt.Errorf("%s: %s may be a label or a comment; give --labels rows or both for a label, or delete the line",
				t.place(r.line, 0), quote(r.cells[0]))}
		}
	case r.width() == 0 && !t.bare:
		return row{kind: emptyRow}
	case t.skips(r):
		return row{kind: commentRow}
	}
	if t.rowLabels {
		out.label = r.cell(t.margin)
	}
	out.err = t.checkWidth(r)
	for c := 0; c < t.cols() && out.err == nil; c++ {
		dst[c], out.err = t.payoff(r, t.start()+c, &out.marks)
	}
	if out.err != nil && !t.bare && r.isProse() {
		if payoffs, texts := r.census(); payoffs == 0 || t.spaces && texts > payoffs {
			out.kind = noteRow
		}
	}
	return out
}

// isHashedRow reports whether r is a whole row whose label starts like a comment.
func (t *table) isHashedRow(r record) bool {
	if !t.rowLabels || t.bare || !r.isComment() || r.width() != t.width || strings.HasPrefix(r.cells[0], "# ") {
		return false
	}
	_, texts := r.census()
	return texts == 0
}

func (t *table) checkWidth(r record) error {
	count := r.width()
	if count <= t.width && (len(r.cells) >= t.width || t.padded) && r.lead() >= t.margin {
		return nil
	}
	return fmt.Errorf("%s: the row has a length of %d where the table has %d; make the rows equally long, or see --labels and --delimiter",
		t.place(r.line, -1), count-min(t.margin, r.lead()), t.width-t.margin)
}

func (t *table) payoff(r record, c int, m *marks) (float64, error) {
	cell := r.cell(c)
	value, ok := 0.0, false
	if t.typed {
		value, ok = parsePlain(cell)
	}
	if !ok {
		var seen evidence
		value, seen, ok = parseNumber(cell, t.marks.decimal)
		if seen&^m.seen != 0 {
			m.see(seen, t.place(r.line, c)+": "+quote(cell))
		}
	}
	problem := ""
	switch blank := cell == "" || isDash(cell); {
	case ok && finite(value):
		return value, nil
	case blank && t.options.Fill != nil:
		return *t.options.Fill, nil
	case blank:
		problem = "the cell has no payoff; enter one, or give --fill VALUE"
	case ok || noValue.MatchString(cell):
		problem = quote(cell) + " is not a finite number; replace it with one"
	case c == t.margin || r.line == t.firstLine:
		problem = quote(cell) + " is not a number; correct it, or give --labels if it is a label"
	default:
		problem = quote(cell) + " is not a number; correct it"
	}
	return 0, fmt.Errorf("%s: %s", t.place(r.line, c), problem)
}

// accept appends a converted record, whose payoffs lie at or after their place.
func (t *table) accept(r row, payoffs []float64) error {
	switch {
	case r.kind == emptyRow:
		t.gap = true
		return nil
	case r.kind == commentRow:
		return nil
	case r.kind == noteRow && t.rows > 0 && (t.gap || !t.rowLabels && t.cols() > 2):
		if t.note == nil {
			t.note = r.err
		}
		return nil
	case t.note != nil:
		return t.note
	case r.err != nil:
		return r.err
	}
	if place := t.arena.entries[t.rows*t.cols():]; &place[0] != &payoffs[0] {
		copy(place, payoffs[:t.cols()])
	}
	if t.rows, t.gap = t.rows+1, false; t.rowLabels {
		t.labels = append(t.labels, r.label)
	}
	return t.marks.merge(r.marks)
}

func (t *table) finish() (*File, error) {
	if t.rows == 0 {
		return nil, errNoPayoffs
	}
	if err := t.marks.conclude(t.european); err != nil {
		return nil, err
	}
	if err := t.checkGuess(); err != nil {
		return nil, err
	}
	entries, release := t.arena.take(t.rows * t.cols())
	f := &File{Format: t.format, RowLabels: t.labels, ColLabels: t.colLabels, release: release}
	var err error
	if f.Game, err = game.FromSlice(t.rows, t.cols(), entries); err != nil {
		_ = f.Close() // the first error is the one to report
		return nil, err
	}
	return f, nil
}
