package bench

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/dgfast/dgfast/engine"
)

// printTable writes Markdown that is also aligned for a terminal.
func printTable(w io.Writer, title string, rows [][]string) error {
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

// print writes a line for each cell. A race has only its claims to show, since
// most of its runs are cut short.
func (r results) print(w io.Writer, e Experiment) error {
	if e.race {
		return nil
	}
	rows := [][]string{{"game", "δ", "start", "threads", "method", "solved", "median s", "spread s", "ratio", "gap", "iterations", "passes", "pivots"}}
	for _, c := range r.cells {
		rows = append(rows, slices.Concat(
			[]string{fmt.Sprint(c.family, " ", c.n), fmt.Sprint(c.delta), string(c.start), fmt.Sprint(threadsUsed(c.threads)), c.method},
			r.times(c),
			[]string{ratio(r.timing(c), r.timing(cell{c.setting, e.Methods[0]}))},
			r.work(c),
		))
	}
	return printTable(w, e.Name, rows)
}

// times returns the count of solved runs, and their median and spread.
func (r results) times(c cell) []string {
	var seconds []float64
	middle, spread := "", "–"
	for _, run := range r.runs[c] {
		if run.status == engine.Solved {
			seconds = append(seconds, run.elapsed.Seconds())
		} else {
			middle = fmt.Sprintf("missed (%s)", run.status)
		}
	}
	if t := r.timing(c); t.exact() {
		middle, spread = figure(t.seconds), figure(slices.Min(seconds))+"–"+figure(slices.Max(seconds))
	}
	return []string{fmt.Sprintf("%d/%d", len(seconds), len(r.runs[c])), middle, spread}
}

// work returns the medians of the gap, iterations, passes and pivots.
func (r results) work(c cell) (cells []string) {
	for _, value := range []func(run) float64{
		func(r run) float64 { return r.gap },
		func(r run) float64 { return float64(r.iterations) },
		func(r run) float64 { return r.passes },
		func(r run) float64 { return float64(r.pivots) },
	} {
		cells = append(cells, "–")
		if middle := median(r.runs[c], value); middle != 0 {
			cells[len(cells)-1] = figure(middle)
		}
	}
	return cells
}
