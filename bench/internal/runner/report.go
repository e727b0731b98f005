package runner

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/tables"
)

// printCells writes a line for each cell. A race has only its claims to show, since
// most of its runs are cut short.
func printCells(r results.Set, w io.Writer, e Experiment) error {
	if e.Race {
		return nil
	}
	if e.BySize {
		return printBySize(r, w, e)
	}
	if e.ByKind {
		return printByKind(r, w, e)
	}
	rows := [][]string{{"game", "δ", "start", "threads", "method", "solved", "median s", "spread s", "ratio", "gap", "iterations", "passes", "pivots"}}
	for _, c := range r.Cells {
		rows = append(rows, slices.Concat(
			[]string{tables.Markdown(c.Name()), fmt.Sprint(c.Delta), string(c.Start), fmt.Sprint(results.ThreadsUsed(c.Threads)), tables.Markdown(c.Method)},
			r.Times(c),
			[]string{results.Ratio(r.Timing(c), r.Timing(c.By(e.Methods[0])))},
			r.Work(c),
		))
	}
	return tables.Print(w, e.Name, rows)
}

// printFailures lists the cause of each failed run, and what a user's method lacks.
func printFailures(r results.Set, w io.Writer) error {
	var lines []string
	for _, c := range r.Cells {
		for _, run := range r.Runs[c] {
			if run.Status != results.Failed && (run.Status != results.Unavailable || !isFile(c.Method)) {
				continue
			}
			line := "- " + tables.Markdown(fmt.Sprintf("%s on %s: %s: %s", c.Method, c.Name(), run.Status, run.Note)) + "\n"
			if !slices.Contains(lines, line) {
				lines = append(lines, line)
			}
		}
	}
	if len(lines) == 0 {
		return nil
	}
	_, err := io.WriteString(w, "\n"+strings.Join(lines, ""))
	return err
}

// printByKind writes a line for each kind of game, with each method's median seconds.
func printByKind(r results.Set, w io.Writer, e Experiment) error {
	title, header := fmt.Sprintf("%s: median seconds to %g", e.Name, e.Deltas[0]), append([]string{"game"}, e.Methods...)
	if e.OfMean {
		title += " of the mean absolute payoff"
	} else if e.InPayoffs {
		title += " in payoff units"
	}
	compared := slices.Contains(e.Methods[1:], Baseline)
	if compared {
		header = append(header, "baseline ÷ "+e.Methods[0])
	}
	if r.Unit > 0 {
		title, header = fmt.Sprintf("%s; a unit, BᵀB and Cholesky, is %s s", title, tables.Figure(r.Unit)), append(header, "units")
	}
	rows := [][]string{header}
	for _, c := range r.Cells {
		if c.Method != e.Methods[0] {
			continue
		}
		row := []string{c.Name()}
		for _, method := range e.Methods {
			row = append(row, r.Brief(c.By(method)))
		}
		if compared {
			row = append(row, results.Ratio(r.Charged(c.By(Baseline)), r.Timing(c)))
		}
		if r.Unit > 0 {
			row = append(row, results.Ratio(r.Timing(c), results.Timing{Seconds: r.Unit}))
		}
		rows = append(rows, row)
	}
	return tables.Print(w, title, rows)
}
