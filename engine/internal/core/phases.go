package core

import (
	"math"
	"time"

	"github.com/dgfast/dgfast/lpwarm"
)

// Phase is one method's share of a run.
type Phase struct {
	Name             string
	Iterations       int
	Gap, RelativeGap float64 // the best at its end
	Passes           float64
	Elapsed          time.Duration
	LP               lpwarm.Stats
}

// Begin opens a phase, and closes the one before.
func (r *Run) Begin(name string) {
	if len(r.Phases) > 0 {
		r.opened = r.tally()
	}
	r.Phases = append(r.Phases, Phase{Name: name})
	r.tally()
}

// tally brings the open phase up to date, and returns the run's totals.
func (r *Run) tally() Phase {
	total := Phase{Iterations: r.Iterations, Passes: r.Passes(), Elapsed: r.Elapsed()}
	p := &r.Phases[len(r.Phases)-1]
	p.Iterations, p.Passes = total.Iterations-r.opened.Iterations, total.Passes-r.opened.Passes
	p.Elapsed = total.Elapsed - r.opened.Elapsed
	p.Gap, _, p.RelativeGap = r.Standing()
	return total
}

// Elapsed is the time since the survey began.
func (r *Run) Elapsed() time.Duration { return time.Since(r.began) }

// CloseLP frees a model and adds its work to the open phase.
func (r *Run) CloseLP(m *lpwarm.Model) {
	s, total := m.Stats(), &r.Phases[len(r.Phases)-1].LP
	total.Solves += s.Solves
	total.Rounds += s.Rounds
	total.Pivots += s.Pivots
	total.ReusedRows += s.ReusedRows
	total.Retries += s.Retries
	m.Close()
}

// Observe reports the state of the run.
func (r *Run) Observe() {
	if r.settings.Observe != nil && !math.IsInf(r.Gap(), 0) {
		r.tally()
		r.settings.Observe(r)
	}
}
