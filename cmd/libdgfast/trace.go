package main

import (
	"math"
	"strconv"

	"github.com/dgfast/dgfast/engine"
)

// trace holds every iteration of a solve, in the columns of the command's --trace.
type trace struct {
	Iteration   []int     `json:"iteration"`
	Phase       []string  `json:"phase"`
	Gap         gaps      `json:"gap"`
	RelativeGap gaps      `json:"relative_gap"`
	Passes      []float64 `json:"passes"`
	Seconds     []float64 `json:"seconds"`
}

// traceOf returns the trace that a solve with o will fill.
func traceOf(o *engine.Options) *trace {
	t, show := new(trace), o.Progress
	o.Progress = func(p engine.Progress) {
		t.add(p)
		if show != nil {
			show(p)
		}
	}
	return t
}

func (t *trace) add(p engine.Progress) {
	t.Iteration, t.Phase = append(t.Iteration, p.Iteration), append(t.Phase, p.Phase)
	t.Gap, t.RelativeGap = append(t.Gap, p.Gap), append(t.RelativeGap, p.RelativeGap)
	t.Passes, t.Seconds = append(t.Passes, p.Passes), append(t.Seconds, p.Elapsed.Seconds())
}

// end adds the certificate, since a solve can end between iterations.
func (t *trace) end(r engine.Result) {
	t.add(engine.Progress{Phase: "certificate", Iteration: r.Iterations, Gap: r.Gap, RelativeGap: r.RelativeGap, Passes: r.Passes, Elapsed: r.Elapsed})
}

// gaps are written with null for any that is not finite, which JSON cannot hold.
type gaps []float64

func (g gaps) MarshalJSON() ([]byte, error) {
	text := []byte("[")
	for k, gap := range g {
		if k > 0 {
			text = append(text, ',')
		}
		if math.Abs(gap) <= math.MaxFloat64 {
			text = strconv.AppendFloat(text, gap, 'g', -1, 64)
		} else {
			text = append(text, "null"...)
		}
	}
	return append(text, ']'), nil
}
