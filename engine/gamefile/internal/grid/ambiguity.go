package grid

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

var (
	// cornerName matches what heads a column of labels and no column of payoffs.
	cornerName = regexp.MustCompile(`(?i)^(#|id|index|no\.?|name|label|strategy|unnamed: 0|.+\\.+)$`)
)

func (t *Table) guessesLabels() bool { return t.options.Labels == "" || t.options.Labels == LabelsAuto }

// checkGuess refuses a table that has a second likely reading, unless the user
// has said where the labels are.
func (t *Table) checkGuess(g *input.Game) error {
	if !t.guessesLabels() {
		return nil
	}
	if err := t.numberedList(); err != nil {
		return err
	}
	rows, cols := t.rows, t.cols()
	entries := t.arena.Entries[:rows*cols]
	top, left := entries[:cols], make([]float64, rows)
	for i := range left {
		left[i] = entries[i*cols]
	}
	headed, named := t.colLabels != nil, t.rowLabels
	// Nothing but the empty corner speaks for labels.
	onlyCorner := headed && named && t.corner == "" && !slices.ContainsFunc(t.labels, IsText) && !slices.ContainsFunc(t.colLabels, IsText)
	doubt := func(what string, ifLabels, ifPayoffs Labels) error {
		return fmt.Errorf("%s: %s may hold labels or payoffs; give --labels %s or --labels %s",
			t.Place(t.firstLine, -1), what, ifLabels, ifPayoffs)
	}
	switch {
	case headed && !named && cols > 1 && (cornerName.MatchString(t.corner) || cols == rows+1 && counts(left, 2)):
		return doubt("the first column", LabelsBoth, LabelsCols)
	case named && !headed && rows > 1 && (cornerName.MatchString(t.labels[0]) || rows == cols+1 && counts(top, 3)):
		return doubt("the first row", LabelsBoth, LabelsRows)
	case t.cornerless && rows != cols && counts(left, 3):
		return doubt("the first column", LabelsBoth, LabelsNone)
	case !headed && !named && !t.Bare && top[0] == 0 && counts(top, 3) && top[cols-1] == float64(cols-1) &&
		(rows == cols+1 || rows != cols && slices.ContainsFunc(entries, fractional)):
		return doubt("the first row", LabelsCols, LabelsNone) // pandas numbers its columns so
	case onlyCorner && !t.Headed && (t.options.Fill != nil && entries[0] == *t.options.Fill || t.options.Diagonal != nil && !slices.Equal(t.labels, t.colLabels)):
		return doubt("with a blank diagonal, the first row and column", LabelsBoth, LabelsNone)
	case onlyCorner && t.Bare && !t.Headed: // a null is more often a missing payoff than a corner
		return doubt("with a null corner, the first row and column", LabelsBoth, LabelsNone)
	case headed && !slices.ContainsFunc(t.colLabels, func(label string) bool { return !number.IsDash(label) }):
		return fmt.Errorf("%s: the row above has only dashes; delete it, or give --labels and --fill", t.Place(t.firstLine, -1))
	}
	return t.checkNumbers(g)
}

// checkNumbers refuses a first column or row that is likely to number the others, and warns of one that may.
func (t *Table) checkNumbers(g *input.Game) error {
	headed, named := t.colLabels != nil, t.rowLabels
	left, top := t.suspectNumbers()
	what, remedy := "the first column may number the rows", "give --labels "+LabelsOn(true, headed)
	if top > left {
		what, remedy = "the first row may number the columns", "give --labels "+LabelsOn(named, true)
	} else if named {
		what, remedy = "the column after the labels may number the rows", "leave it out with --columns"
	}
	switch max(left, top) {
	case likely:
		return fmt.Errorf("%s: %s; %s if it does, or give --labels %s if it holds payoffs", t.Place(t.firstLine, -1), what, remedy, LabelsOn(named, headed))
	case possible:
		g.Warn("%s, and is kept as a strategy; %s if it does", what, remedy)
	}
	return nil
}

func fractional(a float64) bool { return a != math.Floor(a) }

// counts reports whether v is at least `least` whole numbers that rise, as
// numeric labels do.
func counts(v []float64, least int) bool {
	for i, a := range v {
		if a < 0 || fractional(a) || i > 0 && a <= v[i-1] {
			return false
		}
	}
	return len(v) >= least
}
