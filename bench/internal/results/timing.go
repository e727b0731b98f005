package results

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/engine"
)

// Timing is a median time to the target.
type Timing struct {
	Seconds float64 // +Inf if the method gives up, and NaN if it could not run
	AtLeast bool    // the time limit has cut it short
}

// Exact reports whether t is a time, and neither a bound nor a miss.
func (t Timing) Exact() bool { return !t.AtLeast && t.Seconds < math.Inf(1) }

// Timing counts a stopped run as long as it lasted, and marks the median if a
// longer run could raise it.
func (r Set) Timing(c Cell) Timing {
	runs := r.Runs[c]
	if len(runs) == 0 || runs[0].Status == Unavailable || runs[0].Status == OutOfMemory {
		return Timing{Seconds: math.NaN()}
	}
	seconds := func(ifStopped float64) float64 {
		return Median(runs, func(r Run) float64 {
			switch r.Status {
			case engine.Solved:
				return r.Elapsed.Seconds()
			case engine.TimeLimit:
				return r.Elapsed.Seconds() + ifStopped
			}
			return math.Inf(1)
		})
	}
	return Timing{Seconds: seconds(0), AtLeast: seconds(0) < seconds(math.Inf(1))}
}

// Charged is the median time of c, with the time limit for each run that missed.
func (r Set) Charged(c Cell) Timing {
	if len(r.Runs[c]) == 0 {
		return Timing{Seconds: math.NaN()}
	}
	seconds := func(ifMissed float64) float64 {
		return Median(r.Runs[c], func(r Run) float64 {
			if r.Status == engine.Solved {
				return r.Elapsed.Seconds()
			}
			return ifMissed
		})
	}
	t := seconds(r.limit.Seconds())
	return Timing{Seconds: t, AtLeast: t < seconds(math.Inf(1))}
}

// Fastest returns the least timing of the cells that match, and its cell. A bound
// that is below every finished time leaves the least time open.
func (r Set) Fastest(match func(Cell) bool) (best Timing, where Cell) {
	best.Seconds = math.NaN()
	for _, c := range r.Cells {
		if t := r.Timing(c); match(c) && (t.Seconds < best.Seconds || math.IsNaN(best.Seconds)) {
			best, where = t, c
		}
	}
	return best, where
}

// Median returns the median value of a list that is not empty.
func Median[T Run | float64](list []T, value func(T) float64) float64 {
	values := make([]float64, len(list))
	for i, item := range list {
		values[i] = value(item)
	}
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

// Ratio says how many times as long slow takes as fast.
func Ratio(slow, fast Timing) string {
	switch {
	case !fast.Exact() || !(slow.Seconds < math.Inf(1)):
		return "–"
	case slow.AtLeast:
		return "≥ " + tables.Figure(slow.Seconds/fast.Seconds) + "×"
	}
	return tables.Figure(slow.Seconds/fast.Seconds) + "×"
}

// Faster claims that fast is at least the given number of times as fast as slow.
func Faster(what string, fast, slow Timing, times float64) tables.Claim {
	c := tables.Claim{
		What: what, Measured: Ratio(slow, fast),
		Needed: fmt.Sprintf("≥ %g×", times), Verdict: tables.Verdict(fast.Exact() && slow.Seconds >= times*fast.Seconds),
	}
	if tooShort := fast.Exact() && slow.AtLeast && slow.Seconds < times*fast.Seconds; tooShort || math.IsNaN(slow.Seconds) || math.IsNaN(fast.Seconds) {
		c.Verdict = tables.Unmeasured
	}
	return c
}

// Beats claims that a method is so many times as fast as the best of its rivals.
func (r Set) Beats(start engine.Init, method string, times float64, rivals ...string) tables.Claim {
	fast, c := r.Fastest(func(c Cell) bool { return c.Start == start && c.Method == method })
	slow, rival := r.Fastest(func(c Cell) bool { return c.Start == start && slices.Contains(rivals, c.Method) })
	if c.Method == "" && len(r.Cells) > 0 { // it was left out
		c = r.Cells[0].By(method)
	}
	return Faster(fmt.Sprintf("%s, against %s", c, cmp.Or(rival.Method, rivals[0])), fast, slow, times)
}
