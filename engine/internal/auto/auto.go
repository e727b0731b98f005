package auto

import (
	"cmp"
	"errors"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/descent"
	"github.com/dgfast/dgfast/engine/internal/simplex"
	"github.com/dgfast/dgfast/engine/internal/workingset"
	"github.com/dgfast/dgfast/lpwarm"
)

// The phases.
const (
	descentPhase    = "descent"
	levelPhase      = "level"
	pdhgPhase       = "pdhg"
	interiorPhase   = "interior"
	compressedPhase = "compressed"
	lpPhase         = "lp"
	regretPhase     = "regret"
)

// FirstPhase names the phase that Solve expects to be open.
func FirstPhase(run *core.Run) string {
	if !run.OnSimplices() {
		return regretPhase
	}
	if small(run) {
		return lpPhase
	}
	if !descends(run) {
		return pdhgPhase
	}
	return descentPhase
}

// Solve goes on from the run's best strategies.
func Solve(run *core.Run, lp descent.LP) error {
	if !run.OnSimplices() {
		return solveTree(run)
	}
	if small(run) {
		if err := simplex.Small(run, lp.Cold); !handsOver(run, err) {
			return err
		}
		f := newPanel(run, lp.Cold)
		f.withoutTableau()
		if err := f.exhaust(run.Best); err != nil || run.Sharpening() {
			return cmp.Or(err, core.ErrStalled)
		}
		return refine(run, f, run.Best)
	}
	if !run.Started && run.UniformIsFree() {
		z, _ := run.Uniform() // it reads nothing
		run.OfferEach(z)
	}
	if err := run.Check(); err != nil {
		return err
	}
	f := newPanel(run, lp.Cold)
	from, err := open(run, lp, f)
	if err != nil {
		return err
	}
	if descends(run) && !run.Lazy() && run.Gap() <= nearTarget*run.Target {
		run.Begin(levelPhase)
		if err := workingset.Level(run); err != nil {
			return err
		}
		from = run.Best
	}
	return refine(run, f, from)
}

// handsOver reports whether another method may do better than one that ended so.
func handsOver(run *core.Run, err error) bool {
	precision := 1e-14 // an LP's
	switch {
	case run.Sharpening(): // the range is no measure of this game
		precision = 0
	case run.Target < core.Resolution: // nothing will be solved, so the last digits are not worth an LP
		precision = 1e-11
	}
	if errors.Is(err, core.ErrStalled) {
		return run.Gap() > precision
	}
	return errors.Is(err, descent.ErrJammed) || errors.Is(err, core.ErrTooLarge) || errors.Is(err, lpwarm.ErrNumerical)
}

// refine runs PDHG from a point, and lets a finisher try whenever that looks cheaper.
func refine(run *core.Run, f *panel, from core.Point) error {
	resume(run, pdhgPhase)
	if err := f.lookAhead(leastWork(run)); err != nil {
		return err
	}
	resume(run, pdhgPhase)
	w, err := workingset.New(run, from)
	if err != nil {
		return err
	}
	defer w.Close()
	f.makeRoom = w.Close
	var p pace
	for watch := core.NewWatch(run); ; {
		largest := w.Largest
		checked, err := w.Iterate()
		if err != nil {
			return err
		}
		if err := run.Next(); err != nil {
			return err
		}
		if w.Largest > largest {
			watch = core.NewWatch(run) // a set that still grows is progress
		}
		if watch.Stalled(w.Point().Strategy) {
			return cmp.Or(f.exhaust(w.Point()), core.ErrStalled)
		}
		if !checked {
			continue
		}
		p.record(w.Work, run.Gap())
		f.supportsGrow = w.Missed
		if err := p.choose(f, w.Point(), w.Work); err != nil {
			return err
		}
		resume(run, pdhgPhase)
	}
}

// choose lets the finishers bid against a cheap method that has done so much work, if that is due.
func (p *pace) choose(f *panel, z core.Point, work float64) error {
	if work < p.due {
		return nil
	}
	run := f.run
	if !f.supportsGrow {
		p.due = reconsider * work
	}
	err := f.consider(z, func(b bid) bool { return p.yields(b.work-f.credit(b), work, run.Gap(), run.Target) })
	if err == nil && f.exhausted() && run.Sharpening() {
		return core.ErrStalled
	}
	return err
}

// resume opens a phase, unless it is open.
func resume(run *core.Run, phase string) {
	if run.Phases[len(run.Phases)-1].Name != phase {
		run.Begin(phase)
	}
}
