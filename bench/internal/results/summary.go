package results

import (
	"fmt"
	"slices"

	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/engine"
)

// Brief returns the median time of c, with the count of solved runs if some missed.
func (r Set) Brief(c Cell) string {
	if len(r.Runs[c]) == 0 {
		return "–"
	}
	times := r.Times(c)
	if solved := r.Solved(c); solved > 0 && solved < len(r.Runs[c]) {
		return times[1] + ", " + times[0] + " solved"
	}
	return times[1]
}

// Times returns the count of solved runs, and their median and spread.
func (r Set) Times(c Cell) []string {
	var seconds []float64
	middle, spread := "", "–"
	for _, run := range r.Runs[c] {
		if run.Status == engine.Solved {
			seconds = append(seconds, run.Elapsed.Seconds())
		} else {
			middle = fmt.Sprintf("missed (%s)", run.Status)
		}
	}
	if t := r.Timing(c); t.Exact() {
		middle, spread = tables.Figure(t.Seconds), tables.Figure(slices.Min(seconds))+"–"+tables.Figure(slices.Max(seconds))
	}
	return []string{fmt.Sprintf("%d/%d", len(seconds), len(r.Runs[c])), middle, spread}
}

// Work returns the medians of the gap, iterations, passes and pivots.
func (r Set) Work(c Cell) (cells []string) {
	for _, value := range []func(Run) float64{
		func(r Run) float64 { return r.Gap },
		func(r Run) float64 { return float64(r.Iterations) },
		func(r Run) float64 { return r.Passes },
		func(r Run) float64 { return float64(r.pivots) },
	} {
		cells = append(cells, "–")
		if middle := Median(r.Runs[c], value); middle != 0 {
			cells[len(cells)-1] = tables.Figure(middle)
		}
	}
	return cells
}
