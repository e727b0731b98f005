package tables

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

// Print writes Markdown that is also aligned for a terminal.
func Print(w io.Writer, title string, rows [][]string) error {
	if len(rows) < 2 {
		return nil
	}
	widths, rule := make([]int, len(rows[0])), make([]string, len(rows[0]))
	for _, row := range rows {
		for c, text := range row {
			widths[c] = max(widths[c], utf8.RuneCountInString(text))
			rule[c] = strings.Repeat("-", widths[c])
		}
	}
	text := "\n## " + title + "\n\n"
	for _, row := range slices.Insert(rows, 1, rule) {
		for c, cell := range row {
			text += fmt.Sprintf("| %-*s ", widths[c], cell)
		}
		text += "|\n"
	}
	_, err := io.WriteString(w, text)
	return err
}

// Figure gives three digits, without an exponent for a large number.
func Figure(x float64) string {
	if x >= 999.5 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.3g", x)
}
