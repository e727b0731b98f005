package auto

import (
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/descent"
)

// descend runs the descent for as long as it is likely to beat PDHG.
func descend(run *core.Run, lp descent.LP, direct *planner) error {
	// The descent's iterations grow as the inverse square of the gap, so it goes all the way only to a target of this or more.
	const looseTarget = 5e-3
	// Its LPs may cost trialScans, which PDHG needs to show its own rate. Plans of up to sampleScans come
	// first. They take samples, and may show a cheaper way.
	const trialScans, sampleScans = 50, 2
	if run.Started && run.Gap() > farGap && run.Target >= looseTarget {
		return descendFromAfar(run, lp)
	}
	budget := trialScans * run.Entries()
	if !run.Lazy() && !run.Started {
		if err := direct.tryWithin(sampleScans * run.ScanWork()); err != nil {
			return err
		}
		if _, rival := direct.cheapest(request{start: run.Best, whole: true}); rival.promising {
			budget = min(budget, trialShare*rival.work)
		}
	}
	return trySmallSupport(run, lp, budget)
}

// trySmallSupport takes the descent's plain steps, which solve a game with a small support. When they stall
// it doubles k, if the last k has paid and the LPs stay within the budget. Otherwise it returns nil.
func trySmallSupport(run *core.Run, lp descent.LP, budget float64) error {
	const firstK = 20
	const gain = 0.25  // the share of the gap that a k must have cut
	const doubling = 8 // twice the responses take twice the pivots, each on four times the entries
	lp.SmallSupport = true
	d := descent.New(run, run.Best, descent.Settings{K: min(firstK, descent.MostK(run)), LP: lp})
	defer d.Close()
	for before := run.Gap(); ; before = run.Gap() {
		for !d.Stalled {
			if err := d.Iterate(); err != nil {
				return err
			}
		}
		// With a large support every larger k gains a little, and none is enough. But on a lazy
		// game PDHG starts from the descent's support, so one doubling always pays.
		paid := !d.Saturated() && core.Fell(before, run.Gap(), gain) || run.Lazy() && d.K == firstK
		if !paid || 2*d.K > descent.MostK(run) || d.Work+doubling*d.LastWork > budget {
			return nil
		}
		d.Enter(descent.Plain, 2*d.K)
	}
}

// descendFromAfar runs the descent, which spreads a pure strategy in a few passes. It returns nil once
// the smoothed steps stall, or they have cost several times what a random game takes.
func descendFromAfar(run *core.Run, lp descent.LP) error {
	const scans, besides = 400, 4e9
	d := descent.New(run, run.Best, descent.Settings{LP: lp})
	defer d.Close()
	for {
		if err := d.Iterate(); err != nil {
			return err
		}
		if d.State == descent.Smoothed && d.Stalled || d.Work+run.Read()*run.EntryWork() > scans*run.ScanWork()+besides {
			return nil
		}
		if err := d.Adapt(); err != nil {
			return err
		}
	}
}
