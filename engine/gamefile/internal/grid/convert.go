package grid

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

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
	typed []*big.Rat
	// blank is the first cell without a payoff, in the corner between two summaries.
	blank error
	wide  bool // a note that fills the table's width
	err   error
}

// convert reads a record's payoffs into dst. If t is parallel it changes nothing
// in t, so many records may be converted at once.
func (t *Table) convert(r Record, dst []float64) (out row) {
	switch {
	case t.isHashedRow(r):
		if !t.rowLabels {
			return row{err: fmt.Errorf("%s: %s is not a number; correct it, or put a space after # to make it a comment", t.Place(r.Line, 0), input.Quote(r.Cells[0]))}
		}
		if t.options.Labels != LabelsRows && t.options.Labels != LabelsBoth {
			return row{err: fmt.Errorf("%s: %s may be a label or a comment; give --labels rows or both for a label, or delete the line",
				t.Place(r.Line, 0), input.Quote(r.Cells[0]))}
		}
	case r.Width() == 0 && !t.Bare:
		return row{kind: emptyRow}
	case t.skips(r):
		return row{kind: commentRow}
	}
	if t.rowLabels {
		out.label = r.Cell(t.margin)
	}
	out.err = t.checkWidth(r)
	for c := 0; c < t.cols() && out.err == nil; c++ {
		var typed *big.Rat
		if dst[c], typed, out.err = t.payoff(r, c, &out); t.options.Typed {
			out.typed = append(out.typed, typed)
		}
	}
	if out.err != nil && !t.Bare && r.isProse() {
		if payoffs, texts := r.Census(); payoffs == 0 || t.Spaces && texts > payoffs {
			out.kind, out.wide = noteRow, !t.Spaces && t.cols() > 1 && r.Width() == t.width && !slices.Contains(r.Cells[t.margin:t.width], "")
		}
	}
	return out
}

var errorValue = regexp.MustCompile(`^#\PN*\pL\S*$`)

// isHashedRow reports whether r is a whole row that only starts like a comment: with a
// label, or with a spreadsheet's error value in some language.
func (t *Table) isHashedRow(r Record) bool {
	if t.Bare || t.Picked || !r.IsComment() || r.Width() != t.width || strings.HasPrefix(r.Cells[0], "# ") {
		return false
	}
	if !t.rowLabels && (t.width == 1 || !errorValue.MatchString(r.Cells[0])) {
		return false
	}
	return !slices.ContainsFunc(r.Cells[1:], func(cell string) bool {
		_, _, _, isPair := number.Pair(cell)
		return IsText(cell) && !isPair && !errorValue.MatchString(cell)
	})
}

func (t *Table) checkWidth(r Record) error {
	count := r.Width()
	if count <= t.width && (len(r.Cells) >= t.width || t.Padded) && r.Lead() >= t.margin {
		return nil
	}
	return fmt.Errorf("%s: the row has a length of %d where the table has %d; make the rows equally long, or see --labels, --delimiter and --range",
		t.Place(r.Line, -1), count-min(t.margin, r.Lead()), t.width-t.margin)
}

// payoff reads the cell of a row's c-th payoff.
func (t *Table) payoff(r Record, c int, out *row) (value float64, typed *big.Rat, err error) {
	given := func(a float64) (float64, *big.Rat, error) {
		if t.options.Typed {
			typed = number.Shortest(a)
		}
		return a, typed, nil
	}
	at := t.start() + c
	cell := r.Cell(at)
	if t.options.Diagonal != nil && t.onDiagonal(out.label, c) {
		return given(*t.options.Diagonal)
	}
	if t.options.Pairs {
		if cell, err = t.firstOfPair(r, at); err != nil {
			return 0, nil, err
		}
	}
	numbers := Numbers{t.Dialect, marks{decimal: t.marks.decimal}}
	value, ok := numbers.parse(cell, r.Line, at, &out.marks)
	if ok && number.Finite(value) {
		if t.options.Typed {
			typed = numbers.Exact(cell, value)
		}
		return value, typed, nil
	}
	blank := cell == "" || number.IsDash(cell)
	if blank && t.options.Fill != nil && !t.isEmpty[c] {
		return given(*t.options.Fill)
	}
	if t.options.Incomplete != "" && IsMissing(cell) && (!t.isEmpty[c] || t.Picked) && (t.rowLabels || r.LooksLikePayoffs()) {
		return math.NaN(), nil, nil
	}
	err = fmt.Errorf("%s: %s", t.Place(r.Line, at), t.problem(r, c, cell, ok))
	if blank && t.colLabels != nil && summaryName.MatchString(out.label) && summaryName.MatchString(t.colLabels[c]) {
		out.blank = cmp.Or(out.blank, err)
		return given(0)
	}
	return 0, nil, err
}

// onDiagonal goes by the labels where the row has a column, and otherwise by place.
func (t *Table) onDiagonal(label string, c int) bool {
	if own, ok := t.ownColumn[label]; ok && t.rowLabels {
		return own == c
	}
	return c == t.rows
}

func (t *Table) problem(r Record, c int, cell string, isNumber bool) string {
	const notes = "cut the table out of its notes with --range or --columns"
	_, _, _, isPair := number.Pair(cell)
	switch {
	case t.isEmpty[c]:
		return "the column is empty; " + notes
	case cell == "" || number.IsDash(cell):
		return "the cell has no payoff; enter one, or give --fill VALUE or --drop-incomplete rows|cols"
	case IsMissing(cell):
		return input.Quote(cell) + " is not a finite number; replace it with one, or give --drop-incomplete rows|cols"
	case isNumber || number.NoValue.MatchString(cell):
		return input.Quote(cell) + " is not a finite number; replace it with one"
	case hasSpecialSpace(cell) && !IsText(Record{Cells: strings.Fields(cell)}.Cell(0)):
		return input.Quote(cell) + " is not a number, and holds a no-break or other special space; if that parts cells, replace it with a plain one"
	case isPair:
		return input.Quote(cell) + " is not a number; correct it, or give --cells pairs"
	case t.start()+c == t.margin || r.Line == t.firstLine:
		return input.Quote(cell) + " is not a number; correct it, or give --labels if it is a label, or " + notes
	}
	return input.Quote(cell) + " is not a number; correct it, or " + notes
}

func hasSpecialSpace(cell string) bool {
	return strings.ContainsFunc(cell, func(c rune) bool { return c > unicode.MaxASCII && unicode.IsSpace(c) })
}
