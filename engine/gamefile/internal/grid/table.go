package grid

import (
	"cmp"
	"fmt"
	"slices"

	"math/big"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

// HeadRecords is how many records a layout is judged by, if they are short.
const HeadRecords, headCells = 64, 1 << 15

// Table turns records into a game, with the same rules for every kind of file.
type Table struct {
	Dialect
	layout
	options Settings
	arena   *input.Arena
	// labelsGiven says that the user, and not the format, has placed the labels.
	labelsGiven bool

	head          []Record // until the layout is known
	seen, counted int      // the head's cells, and its records that count
	settled       bool
	batch         []row

	sample    []Record     // of the head, for advice
	isEmpty   map[int]bool // by column of payoffs, throughout the head
	ownColumn map[string]int
	sum       pairSum
	typed     []*big.Rat
	blank     error
	wideNote  bool

	marks  marks
	rows   int
	labels []string
	gap    bool // an empty row has followed the last payoffs
	// gaps counts the breaks between rows of payoffs, and aboveGap the rows above the last.
	gaps, aboveGap int
	note           error // what a note under the table becomes if payoffs follow it
}

// NewTable returns an empty Table.
func NewTable(src *input.Source, d Dialect, s Settings) (*Table, error) {
	a, err := input.NewArena(src)
	given := s.Labels != "" && s.Labels != LabelsAuto
	if d.Picked || d.Labels != "" && !given {
		s.Labels = d.Labels
	}
	return &Table{Dialect: d, options: s, arena: a, labelsGiven: given, marks: marks{decimal: s.Decimal}}, err
}

// Close frees what Finish has not taken.
func (t *Table) Close() { _ = t.arena.Free() } // unmapping what was mapped does not fail

// Add takes the next record.
func (t *Table) Add(r Record) error {
	if t.settled {
		room, err := t.room(1)
		if err != nil {
			return fmt.Errorf("%s: %w", t.Place(r.Line, -1), err)
		}
		return t.accept(t.convert(r, room), room)
	}
	const mostSkipped = 1 << 12
	if !t.skips(r) {
		t.seen, t.counted = t.seen+len(r.Cells), t.counted+1
	} else if len(t.head) > mostSkipped {
		return nil
	}
	t.head = append(t.head, r)
	if t.counted < HeadRecords && (t.counted < 4 || t.seen < headCells) {
		return nil
	}
	return t.settle()
}

func (t *Table) skips(r Record) bool {
	return !t.Bare && (r.Width() == 0 || r.IsComment() && !t.Picked)
}

// settle fixes the layout and the decimal mark from the head, and adds it.
func (t *Table) settle() (err error) {
	if t.settled {
		return nil
	}
	t.sample = slices.DeleteFunc(slices.Clone(t.head), t.skips)
	defer func() {
		if err != nil && !t.Picked && (t.guessesLabels() || t.Labels != "") {
			err = cmp.Or(namedList(t.sample), err)
		}
		t.sample = nil
	}()
	t.options.Pairs = t.options.Pairs || holdsPairs(t.sample)
	if t.layout, err = findLayout(t.sample, t.options.Labels, t.Dialect, t.options.Pairs); err != nil {
		return err
	}
	t.settled = true
	// A row that looks like a comment must not be lost for being the first.
	body := slices.DeleteFunc(t.head, func(r Record) bool { return r.Line < t.firstLine && !t.isHashedRow(r) })
	t.head = nil
	t.surveyColumns(body)
	if t.marks.decimal == 0 && !t.options.Pairs && !t.Typed {
		if err := t.doubtDecimals(body); err != nil {
			return err
		}
	}
	if t.marks.decimal == 0 {
		room, err := t.room(1)
		if err != nil {
			return err
		}
		var seen number.Evidence
		for _, r := range body {
			seen |= t.convert(r, room).marks.seen
		}
		t.marks.decide(seen, t.European)
	}
	for _, r := range body {
		if err := t.Add(r); err != nil {
			return err
		}
	}
	return nil
}

// surveyColumns finds the columns' labels, and the empty ones that part a table from
// its notes.
func (t *Table) surveyColumns(body []Record) {
	t.isEmpty, t.ownColumn = map[int]bool{}, map[string]int{}
	for c := range t.cols() {
		if t.colLabels != nil && t.options.Diagonal != nil {
			t.ownColumn[t.colLabels[c]] = c
		}
		if (t.colLabels == nil || t.colLabels[c] == "") && !t.Bare && !t.Cut && len(body) > 1 &&
			!slices.ContainsFunc(body, func(r Record) bool { return r.Cell(t.start()+c) != "" }) {
			t.isEmpty[c] = true
		}
	}
}

// parallel reports whether a row can be read without those before it.
func (t *Table) parallel() bool {
	return t.settled && !t.options.Pairs && !t.options.Typed && t.options.Diagonal == nil
}

// room returns the place of the next n rows.
func (t *Table) room(n int) ([]float64, error) {
	all, err := t.arena.Reach((t.rows + n) * t.cols())
	if err != nil {
		return nil, err
	}
	return all[t.rows*t.cols():], nil
}

// accept appends a converted record, whose payoffs lie at or after their place.
func (t *Table) accept(r row, payoffs []float64) error {
	switch {
	case r.kind == emptyRow:
		t.gap = true
		return nil
	case r.kind == commentRow:
		return nil
	case r.kind == noteRow && t.rows > 0 && (t.gap || !t.rowLabels && t.cols() > 2 && !r.wide):
		t.wideNote = t.wideNote || r.wide
		if t.note == nil {
			t.note = r.err
		}
		return nil
	case t.note != nil:
		return t.note
	case r.err != nil:
		return r.err
	}
	if place := t.arena.Entries[t.rows*t.cols():]; &place[0] != &payoffs[0] {
		copy(place, payoffs[:t.cols()])
	}
	if t.gap && t.rows > 0 {
		t.gaps, t.aboveGap = t.gaps+1, t.rows
	}
	t.rows, t.gap = t.rows+1, false
	if t.rowLabels {
		t.labels = append(t.labels, r.label)
	}
	t.typed, t.blank = append(t.typed, r.typed...), cmp.Or(t.blank, r.blank)
	return t.marks.merge(r.marks)
}

// Finish returns the game.
func (t *Table) Finish() (*input.Game, error) {
	if err := t.settle(); err != nil {
		return nil, err
	}
	if t.rows == 0 {
		return nil, ErrNoPayoffs
	}
	if err := t.marks.conclude(t.European); err != nil {
		return nil, err
	}
	g := &input.Game{Total: t.sum.payoffs[0] + t.sum.payoffs[1]}
	if err := t.checkGuess(g); err != nil {
		return nil, err
	}
	if t.options.Diagonal != nil && t.rows != t.cols() && len(t.ownColumn) == 0 {
		return nil, fmt.Errorf("--diagonal is for a square game, and this is %d×%d; drop it", t.rows, t.cols())
	}
	if err := t.dropIncomplete(g); err != nil {
		return nil, err
	}
	kept, err := t.dropSummaries(g)
	if kept[0] == t.rows || kept[1] == t.cols() {
		err = cmp.Or(err, t.blank)
	}
	if err != nil {
		return nil, err
	}
	t.warnOfAppendix(g, kept[0], kept[1])
	if t.wideNote {
		g.Warn("a row of words under the table is taken for a note; --range gives the table's corners")
	}
	if t.options.Pairs {
		g.Reading = append(g.Reading, "pairs of payoffs")
	}
	return g, t.take(g, kept[0], kept[1])
}

func (t *Table) dropIncomplete(g *input.Game) error {
	if t.options.Incomplete == "" {
		return nil
	}
	c := input.Cells{Rows: t.rows, Cols: t.cols(), Entries: t.arena.Entries[:t.rows*t.cols()], Typed: t.typed, RowLabels: t.labels, ColLabels: t.colLabels}
	err := c.DropIncomplete(t.options.Incomplete, g)
	t.rows, t.width, t.typed, t.labels, t.colLabels = c.Rows, t.start()+c.Cols, c.Typed, c.RowLabels, c.ColLabels
	return err
}

// take gives g the first rows and columns.
func (t *Table) take(g *input.Game, rows, cols int) (err error) {
	for i := 1; i < rows && cols < t.cols(); i++ {
		copy(t.arena.Entries[i*cols:][:cols], t.arena.Entries[i*t.cols():])
		if t.typed != nil {
			copy(t.typed[i*cols:][:cols], t.typed[i*t.cols():])
		}
	}
	g.RowLabels, g.ColLabels = t.labels[:min(rows, len(t.labels))], t.colLabels[:min(cols, len(t.colLabels))]
	var entries []float64
	entries, g.Release = t.arena.Take(rows * cols)
	g.Typed = t.typed[:min(rows*cols, len(t.typed))]
	if g.Game, err = game.FromSlice(rows, cols, entries); err != nil {
		_ = g.Close() // the first error is the one to report
	}
	return err
}
