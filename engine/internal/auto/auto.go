package auto

import (
	"cmp"
	"errors"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/descent"
	"github.com/dgfast/dgfast/engine/internal/firstorder"
	"github.com/dgfast/dgfast/engine/internal/simplex"
	"github.com/dgfast/dgfast/lpwarm"
)

// The phases.
const (
	descentPhase  = "descent"
	levelPhase    = "level"
	pdhgPhase     = "pdhg"
	interiorPhase = "interior"
	lpPhase       = "lp"
	regretPhase   = "regret"
)

// FirstPhase names the phase that Solve expects to be open.
func FirstPhase(run *core.Run) string {
	if run.IsTree() {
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

// descends reports whether the descent's few rows and columns are cheap. A sparse game would make
// them dense, and a few columns of a file on disk cost as much as all of it.
func descends(run *core.Run) bool { return !run.Sparse() && !run.Memory.OnDisk }

// Solve goes on from the run's best strategies.
func Solve(run *core.Run, lp descent.LP) error {
	if run.IsTree() {
		return solveTree(run)
	}
	if small(run) {
		if err := simplex.Restricted(run, core.All(run.Size), nil, lp.Cold); !handsOver(run, err) {
			return err
		}
		f := newPanel(run, lp.Cold)
		f.withoutTableau()
		if err := f.exhaust(run.Best); err != nil || run.Sharpening() {
			return cmp.Or(err, core.ErrStalled)
		}
		return refine(run, f)
	}
	if !run.Started {
		if z, free := run.UniformPoint(); free {
			run.OfferEach(z)
		}
	}
	err := run.Check()
	if err == nil && !descends(run) {
		return refine(run, newPanel(run, lp.Cold))
	} else if err == nil {
		err = descent.Descend(run, run.Best, descentFor(run, lp))
	}
	if !handsOver(run, err) {
		return err
	}
	if !run.Lazy() && run.Gap() <= nearTarget*run.Target {
		run.Begin(levelPhase)
		if err := firstorder.Level(run); err != nil {
			return err
		}
	}
	return refine(run, newPanel(run, lp.Cold))
}

// descentFor lets the descent carry a far start that the user has chosen: to a loose target, or to
// where PDHG does better. From any other start it gets only a trial.
func descentFor(run *core.Run, lp descent.LP) descent.Settings {
	if run.Started && run.Gap() > farGap {
		return descent.Settings{LP: lp, Yields: func() bool { return run.Target < looseTarget && run.Gap() < handOverGap }}
	}
	return descent.Settings{LP: lp, Trial: descentScans * run.Entries()}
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

// refine runs PDHG, and lets a finisher try whenever that looks cheaper.
func refine(run *core.Run, f *panel) error {
	resume(run, pdhgPhase)
	w, err := firstorder.NewWorkingSet(run)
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
		if p.record(w.Work, run.Gap()); w.Missed {
			continue
		}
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
	p.due = reconsider * work
	err := f.consider(z, func(b bid) bool { return p.yields(b.work, work, run.Gap(), run.Target) })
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
