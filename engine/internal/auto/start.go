package auto

import (
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/descent"
	"github.com/dgfast/dgfast/engine/internal/workingset"
)

// farGap is the gap above which a start is far from any equilibrium.
const farGap = 0.1

// descends reports whether the descent's few rows and columns are cheap. A sparse game would make
// them dense, and a few columns of a file on disk cost as much as all of it.
func descends(run *core.Run) bool { return !run.Sparse() && !run.Memory.OnDisk }

// open runs the first method from the run's best strategies, and returns the point from which PDHG should go on.
func open(run *core.Run, lp descent.LP, direct *planner) (from core.Point, err error) {
	var uniform core.Point
	poor := false // the user's start is far, or worse than the uniform one
	if run.Started && !run.Lazy() {
		uniform, err = run.Uniform()
		poor = err == nil && run.Gap() > min(farGap, run.GapOf(uniform))
	}
	if err == nil && descends(run) {
		err = descend(run, lp, direct)
	} else if poor {
		err = tryStart(run)
	}
	if err != nil && !handsOver(run, err) {
		return run.Best, err
	}
	// PDHG takes hundreds of iterations to spread a strategy. So a poor start gives way to the
	// uniform one, unless it has become this many times better.
	const repays = 10
	if !poor || repays*run.Gap() < run.GapOf(uniform) {
		return run.Best, nil
	}
	run.OfferEach(uniform)
	return uniform, run.Check()
}

// tryStart gives the user's start a few iterations of PDHG, where the descent cannot run.
func tryStart(run *core.Run) error {
	const iterations = 8
	w, err := workingset.New(run, run.Best)
	if err != nil {
		return err
	}
	defer w.Close()
	for err == nil && w.Iterations() < iterations {
		if _, err = w.Iterate(); err == nil {
			err = run.Next()
		}
	}
	return err
}

// level takes level steps from the best strategies, and returns nil once one gains little. They need no
// norm and no copy, so near the target they beat PDHG's first iterations.
func level(run *core.Run) error {
	const gain = 0.15
	l := workingset.NewLevel(run, run.Best)
	for before := run.Gap(); ; before = run.Gap() {
		if err := l.Step(); err != nil {
			return err
		}
		run.OfferEach(l.At)
		if err := run.Next(); err != nil || !core.Fell(before, run.Gap(), gain) {
			return err
		}
	}
}
