package results

import (
	"fmt"
	"slices"
	"time"

	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/engine"
)

// The ends of a run that gave no answer.
const (
	Failed      engine.Status = "failed"
	OutOfMemory engine.Status = "out_of_memory" // a peer that needs more than is free
	Unavailable engine.Status = "unavailable"   // a peer that is not installed
)

// Run is the outcome of one method on one game.
type Run struct {
	Status             engine.Status
	Elapsed            time.Duration
	Gap, Passes        float64
	Iterations, pivots int
	Note               string // the kernels, a peer's versions, or the cause of a failure
	Curve              Curve
}

func (r Run) String() string {
	switch r.Status {
	case engine.Solved:
		return tables.Figure(r.Elapsed.Seconds()) + " s"
	case Failed, OutOfMemory, Unavailable:
		return fmt.Sprintf("%s (%s)", r.Status, r.Note)
	}
	return fmt.Sprintf("missed (%s)", r.Status)
}

// Set holds an experiment's runs.
type Set struct {
	Cells []Cell // in the order of their first runs
	Runs  map[Cell][]Run
	limit time.Duration // of a run
	Unit  float64       // the seconds of a product BᵀB and a Cholesky factorisation; 0 if not measured
}

// Add appends a run to its cell.
func (r *Set) Add(c Cell, outcome Run) {
	if r.Runs[c] == nil {
		r.Cells = append(r.Cells, c)
	}
	r.Runs[c] = append(r.Runs[c], outcome)
}

// Methods lists the methods in the order of their first runs.
func (r Set) Methods() (names []string) {
	for _, c := range r.Cells {
		if !slices.Contains(names, c.Method) {
			names = append(names, c.Method)
		}
	}
	return names
}

// Solved counts the runs of c that met their target.
func (r Set) Solved(c Cell) (count int) {
	for _, run := range r.Runs[c] {
		if run.Status == engine.Solved {
			count++
		}
	}
	return count
}

// RunOf is the run of a solve by this build.
func RunOf(result engine.Result) (r Run) {
	r.Status, r.Elapsed, r.Iterations, r.Passes = result.Status, result.Elapsed, result.Iterations, result.Passes
	r.Note = result.Kernel
	r.Curve = Curve{{Iteration: r.Iterations, Passes: r.Passes, Elapsed: r.Elapsed, Gap: result.Gap, RelativeGap: result.RelativeGap}}
	for _, p := range result.Phases {
		r.pivots += p.LP.Pivots
	}
	return r
}

// Duration converts seconds.
func Duration(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }

// NewSet returns no results yet, of runs with the given time limit.
func NewSet(limit time.Duration) Set { return Set{Runs: map[Cell][]Run{}, limit: limit} }
