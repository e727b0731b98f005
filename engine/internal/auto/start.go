package auto

import (
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/descent"
	"github.com/dgfast/dgfast/engine/internal/workingset"
)

const (
	// The descent's trial may cost this many scans: what PDHG needs to show its own rate.
	trialScans = 50
	// Plans of up to this many scans come before it. They take samples, and may show a cheaper way.
	sampleScans = 2
	// From a start whose gap is over farGap, the descent spreads a strategy in a few passes. Its iterations grow as the
	// inverse square of the gap, so it goes all the way only to a target of looseTarget or more.
	farGap, looseTarget = 0.1, 5e-3
	// That way may cost this many scans and this much besides, several times what a random game takes.
	looseScans, looseWork = 400, 4e9
	// Where the descent cannot run, PDHG gets so many iterations to make something of a start.
	startIterations = 8
)

// descends reports whether the descent's few rows and columns are cheap. A sparse game would make
// them dense, and a few columns of a file on disk cost as much as all of it.
func descends(run *core.Run) bool { return !run.Sparse() && !run.Memory.OnDisk }

// open runs the first method from the run's best strategies, and returns the point from which PDHG should go on.
func open(run *core.Run, lp descent.LP, f *planner) (core.Point, error) {
	poor, err := isPoorStart(run)
	switch {
	case err != nil:
	case descends(run):
		if err = descend(run, lp, f); handsOver(run, err) {
			err = nil
		}
	case poor:
		err = tryStart(run)
	}
	if err != nil || !poor {
		return run.Best, err
	}
	// PDHG takes hundreds of iterations to spread a strategy, which a gap that is only a little better does not repay.
	const repays = 10
	uniform, err := run.Uniform()
	if err != nil || repays*run.Gap() < run.GapOf(uniform) {
		return run.Best, err
	}
	run.OfferEach(uniform)
	return uniform, run.Check()
}

// isPoorStart reports whether the user has chosen a start that is far, or worse than the uniform one. On a lazy game
// PDHG finds that out, once it is worth a scan.
func isPoorStart(run *core.Run) (bool, error) {
	if !run.Started || run.Lazy() {
		return false, nil
	}
	uniform, err := run.Uniform()
	return err == nil && run.Gap() > min(farGap, run.GapOf(uniform)), err
}

// descend gives the descent a trial, unless it is to carry a far start that the user has chosen to a loose target.
func descend(run *core.Run, lp descent.LP, f *planner) error {
	if run.Started && run.Gap() > farGap && run.Target >= looseTarget {
		return descent.Descend(run, run.Best, descent.Settings{LP: lp, Budget: looseScans*run.ScanWork() + looseWork})
	}
	trial := trialScans * run.Entries()
	if !run.Lazy() && !run.Started {
		if err := f.tryWithin(sampleScans * run.ScanWork()); err != nil {
			return err
		}
		if _, rival := f.cheapest(request{start: run.Best, whole: true}); rival.promising {
			trial = min(trial, trialShare*rival.work)
		}
	}
	return descent.Descend(run, run.Best, descent.Settings{LP: lp, Trial: trial})
}

// tryStart runs PDHG for a while.
func tryStart(run *core.Run) error {
	w, err := workingset.New(run, run.Best)
	if err != nil {
		return err
	}
	defer w.Close()
	for range startIterations {
		if _, err := w.Iterate(); err != nil {
			return err
		}
		if err := run.Next(); err != nil {
			return err
		}
	}
	return nil
}
