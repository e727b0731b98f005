package gamefile

import (
	"regexp"
	"slices"
	"strings"
)

// record is a row of a table, from text, a workbook or JSON.
type record struct {
	line  int
	cells []string
}

func (r record) cell(c int) string {
	if c < len(r.cells) {
		return r.cells[c]
	}
	return ""
}

// lead counts the blank cells at the start.
func (r record) lead() int {
	return max(0, slices.IndexFunc(r.cells, func(c string) bool { return c != "" }))
}

// width counts the cells, without the blank ones at the end.
func (r record) width() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1] == "" {
		n--
	}
	return n
}

// isText reports whether a cell can only be a label. A dash or a NaN is a payoff
// that is missing, and must not pass for a label.
func isText(cell string) bool {
	if _, ok := parsePlain(cell); ok || cell == "" || isDash(cell) {
		return false
	}
	_, _, ok := parseNumber(cell, 0)
	return !ok && !noValue.MatchString(cell)
}

// census counts the payoffs, and the text cells other than the first cell.
func (r record) census() (payoffs, texts int) {
	const enough = 256 // cells to judge a row by
	cells := r.cells[r.lead():]
	for c, cell := range cells[:min(len(cells), enough)] {
		switch {
		case cell == "":
		case !isText(cell):
			payoffs++
		case c > 0:
			texts++
		}
	}
	return payoffs, texts
}

func (r record) looksLikePayoffs() bool {
	payoffs, texts := r.census()
	return payoffs > 0 && texts <= payoffs
}

var words = regexp.MustCompile(`\pL\pL|^\D*$`)

// isProse reports whether r could be a title or a note, rather than a row of
// numbers gone wrong.
func (r record) isProse() bool {
	return isText(r.cell(r.lead())) && words.MatchString(strings.Join(r.cells, " "))
}

// isComment reports whether r starts with # or //. A lone # is the corner of a
// header, and #N/A is a payoff that is missing.
func (r record) isComment() bool {
	first := r.cell(0)
	return strings.HasPrefix(first, "//") ||
		strings.HasPrefix(first, "#") && (first != "#" && !noValue.MatchString(first) || r.width() == 1)
}
