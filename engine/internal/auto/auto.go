// Package auto takes the quickest certified route through the other methods:
// descent, then PDHG on a working set, then an LP on what is left. It decides by
// counted work and never by the clock, so its answers can be reproduced.
package auto

import (
	"errors"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/descent"
	"github.com/dgfast/dgfast/engine/internal/exact"
	"github.com/dgfast/dgfast/engine/internal/firstorder"
	"github.com/dgfast/dgfast/lpwarm"
)

// The phases.
const (
	descentPhase  = "descent"
	levelPhase    = "level"
	pdhgPhase     = "pdhg"
	interiorPhase = "interior"
	lpPhase       = "lp"
)

// A game is small if it has this few payoffs, or one player this few strategies.
const smallEntries, smallSide = 256 * 256, 64

func small(run *core.Run) bool {
	return run.Entries() <= smallEntries || !run.Lazy() && min(run.Size[core.Row], run.Size[core.Col]) <= smallSide
}

// FirstPhase names the phase that Solve expects to be open.
func FirstPhase(run *core.Run) string {
	if small(run) {
		return lpPhase
	}
	return descentPhase
}

// Solve goes on from the run's best strategies.
func Solve(run *core.Run, cold bool) error {
	if z, free := run.UniformPoint(); free {
		run.OfferEach(z)
	}
	var err error
	if small(run) {
		err = exact.Restricted(run, core.Subset{core.Indices(run.Size[core.Row]), core.Indices(run.Size[core.Col])}, exact.Unbounded, cold)
	} else if err = run.Check(); err == nil {
		err = descent.Descend(run, run.Best, descent.Settings{Cold: cold, UntilJam: true})
	}
	if !gaveUp(run, err) {
		return err
	}
	if !run.Lazy() && run.Gap() <= nearTarget*run.Target {
		run.Begin(levelPhase)
		if err := firstorder.Level(run); err != nil {
			return err
		}
	}
	return refine(run, cold)
}

// nearTarget is the most targets that a gap may span for Polyak steps to pay.
const nearTarget = 4

// gaveUp reports whether another method may do better than one that ended so.
func gaveUp(run *core.Run, err error) bool {
	precision := 1e-14 // an LP's
	if run.Target < core.Resolution {
		precision = 1e-11 // nothing will be solved, so the last digits are not worth an LP
	}
	return errors.Is(err, descent.ErrJammed) || errors.Is(err, core.ErrTooLarge) || errors.Is(err, lpwarm.ErrNumerical) ||
		errors.Is(err, core.ErrStalled) && run.Gap() > precision
}

// refine runs PDHG, and tries each kind of LP on its supports once that looks
// cheaper than going on.
func refine(run *core.Run, cold bool) error {
	run.Begin(pdhgPhase)
	w, err := firstorder.NewWorkingSet(run)
	if err != nil {
		return err
	}
	watch, r := run.SlowWatch(), finisher{run: run, cold: cold}
	for {
		largest := w.Largest
		checked, err := w.Iterate()
		if err != nil {
			return err
		}
		if err := run.Next(); err != nil {
			return err
		}
		if w.Largest > largest {
			watch = run.SlowWatch() // a set that still grows is progress
		}
		if watch.Stalled(run.Gap()) {
			return r.lastResort(w.Point())
		}
		if checked && !w.Missed {
			if err := r.consider(w.Point(), w.Work); err != nil {
				return err
			}
		}
	}
}
