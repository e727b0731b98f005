package engine

import (
	"cmp"
	"math"
	"time"

	"github.com/dgfast/dgfast/engine/internal/core"
)

// observer returns what a run calls after each iteration, to report progress
// and to take checkpoints.
func (o Options) observer() func(*core.Run) {
	const timesItsCost = 50
	every := cmp.Or(o.CheckpointEvery, 2*time.Second)
	due, saved := every, math.Inf(1)
	return func(run *core.Run) {
		if o.Progress != nil {
			gap, target, relative := run.Standing()
			o.Progress(Progress{
				Phase: run.Phases[len(run.Phases)-1].Name, Iteration: run.Iterations,
				Gap: gap, RelativeGap: relative, Target: target, Passes: run.Passes(), Elapsed: run.Elapsed(),
			})
		}
		if o.Checkpoint == nil || run.Gap() >= saved || run.Elapsed() < due {
			return
		}
		began := run.Elapsed()
		// Whatever stops this scan stops the method's next one, which reports it.
		if c, err := run.Snapshot(); err == nil {
			o.Checkpoint(o.result(run, c, Interrupted))
		}
		saved, due = run.Gap(), run.Elapsed()+max(every, timesItsCost*(run.Elapsed()-began))
	}
}
