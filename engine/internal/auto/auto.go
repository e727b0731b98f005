// Package auto takes the quickest certified route through the other methods:
// descent, then PDHG on a working set, then an LP on what is left. It decides by
// counted work and never by the clock, so its answers can be reproduced.
package auto

import (
	"errors"
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/descent"
	"github.com/dgfast/dgfast/engine/internal/exact"
	"github.com/dgfast/dgfast/engine/internal/firstorder"
	"github.com/dgfast/dgfast/lpwarm"
)

// The phases.
const (
	descentPhase = "descent"
	pdhgPhase    = "pdhg"
	lpPhase      = "lp"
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
		err = exact.Restricted(run, core.Subset{core.Indices(run.Size[core.Row]), core.Indices(run.Size[core.Col])}, cold)
	} else if err = run.Check(); err == nil {
		err = descent.Descend(run, run.Best, descent.Settings{Cold: cold, UntilJam: true})
	}
	if !gaveUp(run, err) {
		return err
	}
	return refine(run, cold)
}

// gaveUp reports whether another method may do better than one that ended so.
func gaveUp(run *core.Run, err error) bool {
	const lpPrecision = 1e-14
	return errors.Is(err, descent.ErrJammed) || errors.Is(err, core.ErrTooLarge) || errors.Is(err, lpwarm.ErrNumerical) ||
		errors.Is(err, core.ErrStalled) && run.Gap() > lpPrecision
}

// refine runs PDHG, and tries an LP on its supports once that looks cheaper.
func refine(run *core.Run, cold bool) error {
	run.Begin(pdhgPhase)
	w, err := firstorder.NewWorkingSet(run)
	if err != nil {
		return err
	}
	watch, triedLP := run.SlowWatch(), false
	var pace pace
	for {
		checked, err := w.Iterate()
		if err != nil {
			return err
		}
		if err := run.Next(); err != nil {
			return err
		}
		stalled := watch.Stalled(run.Gap())
		if stalled && (triedLP || !gaveUp(run, core.ErrStalled)) {
			return core.ErrStalled
		}
		if triedLP || !stalled && !(checked && pace.favoursLP(w.Work, run.Gap(), run.Target, lpWork(w.Point()))) {
			continue
		}
		run.Begin(lpPhase)
		guess := run.Around(w.Point(), func(_ core.Player, support int) int { return 8 + support/20 })
		if err := exact.Restricted(run, guess, cold); !gaveUp(run, err) {
			return err
		}
		triedLP = true
		run.Begin(pdhgPhase)
	}
}

// lpWork is about what CLP takes on the supports of z, in payoffs read.
func lpWork(z core.Point) float64 {
	const perCube, least = 120, 2e7
	side := float64(min(core.Support(z.Strategy[core.Row]), core.Support(z.Strategy[core.Col])))
	return least + perCube*side*side*side
}

// pace follows how the gap falls as the work doubles.
type pace struct{ older, newer struct{ work, gap float64 } }

// favoursLP reports whether PDHG has spent what the LP costs, or has spent a part
// of that and at its present rate needs more than the LP to reach the target.
func (p *pace) favoursLP(work, gap, target, lp float64) bool {
	const trial = 0.1
	if work >= 2*p.newer.work {
		p.older = p.newer
		p.newer.work, p.newer.gap = work, gap
	}
	if work < trial*lp || p.older.work == 0 {
		return false
	}
	needed := (work - p.older.work) * math.Log(gap/target) / math.Log(p.older.gap/gap)
	return work >= lp || needed > lp
}
