package grid

import (
	"regexp"
	"slices"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

// Record is a row of a table, from text, a workbook or JSON.
type Record struct {
	Line  int
	Cells []string
}

// Cell returns a cell, which is blank past the end.
func (r Record) Cell(c int) string {
	if c < len(r.Cells) {
		return r.Cells[c]
	}
	return ""
}

// Lead counts the blank cells at the start.
func (r Record) Lead() int {
	return max(0, slices.IndexFunc(r.Cells, func(c string) bool { return c != "" }))
}

// Width counts the cells, without the blank ones at the end.
func (r Record) Width() int {
	n := len(r.Cells)
	for n > 0 && r.Cells[n-1] == "" {
		n--
	}
	return n
}

// IsText reports whether a cell can only be a label. A dash or a NaN is a payoff
// that is missing, and must not pass for a label.
func IsText(cell string) bool {
	if _, ok := number.Plain(cell); ok || cell == "" || number.IsDash(cell) {
		return false
	}
	_, _, ok := number.Parse(cell, 0)
	return !ok && !number.NoValue.MatchString(cell)
}

// IsMissing reports whether a cell is blank, a dash, or what a program writes for a value that it lacks.
func IsMissing(cell string) bool {
	if cell == "" || number.IsDash(cell) {
		return true
	}
	return (cell[0] < '0' || cell[0] > '9') && missing.MatchString(cell)
}

var missing = regexp.MustCompile(`(?i)^(nan|#?n/?a|<na>|null|none|\\n|\?)$`)

// Census counts the payoffs, and the text cells other than the first cell.
func (r Record) Census() (payoffs, texts int) {
	const enough = 256 // cells to judge a row by
	cells := r.Cells[r.Lead():]
	for c, cell := range cells[:min(len(cells), enough)] {
		switch {
		case cell == "":
		case !IsText(cell):
			payoffs++
		case c > 0:
			texts++
		}
	}
	return payoffs, texts
}

// LooksLikePayoffs reports whether r holds numbers, and no more words than numbers.
func (r Record) LooksLikePayoffs() bool {
	payoffs, texts := r.Census()
	return payoffs > 0 && texts <= payoffs
}

var words = regexp.MustCompile(`\pL\pL|^\D*$`)

// isProse reports whether r could be a title or a note, rather than a row of
// numbers gone wrong.
func (r Record) isProse() bool {
	return IsText(r.Cell(r.Lead())) && words.MatchString(strings.Join(r.Cells, " "))
}

// IsComment reports whether r starts with # or //. A lone # is the corner of a
// header, and #N/A is a payoff that is missing.
func (r Record) IsComment() bool {
	first := r.Cell(0)
	return strings.HasPrefix(first, "//") || strings.HasPrefix(first, "#") &&
		(first != "#" && !number.NoValue.MatchString(first) || r.Width() == 1 && strings.Trim(first, "#") == "")
}
