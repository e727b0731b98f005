package text

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
)

var (
	// ruleForm matches the line under a header, also as Org and psql draw it.
	ruleForm = regexp.MustCompile(`^[>\s]*[|+]?\s*:?[-=]+:?\s*([|+]\s*:?[-=]+:?\s*)*[|+]?\s*$`)
	link     = regexp.MustCompile(`^\[([^\]]*)\]\([^)]*\)$`)
	escape   = regexp.MustCompile(`\\([[:punct:]])`)
)

// isRule tells a rule from a row of blanks between bars, whose dashes stand alone.
func isRule(text []byte) bool {
	return bytes.ContainsAny(text, "|+") && ruleForm.Match(text) &&
		(bytes.Contains(text, []byte("--")) || bytes.ContainsAny(text, ":=") || bytes.TrimSpace(text)[0] == '|')
}

// markdownHeader returns the number of the first line that heads a Markdown table, or 0.
func markdownHeader(head []input.Line) int {
	for i := 1; i < len(head); i++ {
		if above := head[i-1].Text; isRule(head[i].Text) && bytes.Contains(above, []byte("|")) && !isRule(above) {
			if i > 1 && bytes.Contains(head[i-2].Text, []byte("|")) && !isRule(head[i-2].Text) && !bytes.Contains(head[i].Text, []byte("--")) {
				return 0 // a row of dashes within a table
			}
			return head[i-1].Number
		}
	}
	return 0
}

// markdown turns the lines of a page into records, which are empty outside its table.
type markdown struct {
	header       int  // its line
	several      bool // a second table is no fault, since the user picks the cells
	ended, inRow bool
}

func (m *markdown) record(l input.Line) (grid.Record, error) {
	r, rule := grid.Record{Line: l.Number}, isRule(l.Text)
	switch follows := m.inRow; {
	case l.Number < m.header:
	case rule && m.ended && follows && !m.several:
		return r, fmt.Errorf("line %d: a second table starts here; pick one with --range", l.Number-1)
	case rule && (l.Number == m.header+1 || m.ended || bytes.Contains(l.Text, []byte("--"))):
	default:
		m.inRow = bytes.Contains(l.Text, []byte("|"))
		m.ended = m.ended || !m.inRow
		if m.inRow && (!m.ended || m.several) {
			r.Cells = markdownCells(l.Text)
		} else if r := (grid.Record{Cells: markdownCells(l.Text)}); m.inRow && bytes.TrimSpace(l.Text)[0] == '|' && r.LooksLikePayoffs() {
			return r, fmt.Errorf("line %d: this row lies after the table's end; join it to the table, or pick one with --range", l.Number)
		}
	}
	return r, nil
}

func markdownCells(line []byte) []string {
	const hidden = "\x00"
	text := strings.ReplaceAll(strings.TrimLeft(input.Decode(line), "> \t"), `\|`, hidden)
	cells := strings.Split(strings.TrimSuffix(strings.TrimPrefix(text, "|"), "|"), "|")
	for c, cell := range cells {
		cells[c] = strings.ReplaceAll(unmarked(strings.TrimSpace(cell)), hidden, "|")
	}
	return cells
}

// unmarked takes emphasis, code marks and a link off a whole cell.
func unmarked(cell string) string {
	for before := ""; cell != before; {
		before = cell
		for _, mark := range [][2]string{{"**", "**"}, {"__", "__"}, {"*", "*"}, {"_", "_"}, {"$", "$"}, {"<b>", "</b>"}, {"`", "`"}} {
			if inner, opens := strings.CutPrefix(cell, mark[0]); opens && len(inner) > len(mark[1]) && strings.HasSuffix(inner, mark[1]) {
				cell = strings.TrimSpace(strings.TrimSuffix(inner, mark[1]))
				if mark[0] == "`" {
					return cell
				}
			}
		}
		cell = link.ReplaceAllString(cell, "$1")
	}
	return escape.ReplaceAllString(cell, "$1")
}
