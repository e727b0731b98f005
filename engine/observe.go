package engine

import (
	"cmp"
	"math"
	"time"

	"github.com/dgfast/dgfast/engine/internal/core"
)

// observer returns what a run calls after each iteration, to report progress
// and to take checkpoints.
func (s *call) observer() func(*core.Run) {
	const timesItsCost = 50
	if s.Progress == nil && s.Checkpoint == nil {
		return nil
	}
	every := cmp.Or(s.CheckpointEvery, 2*time.Second)
	due, saved := every, math.Inf(1)
	return func(run *core.Run) {
		if s.Progress != nil {
			gap, target, relative := run.Standing()
			s.Progress(Progress{
				Phase: run.Phases[len(run.Phases)-1].Name, Iteration: run.Iterations,
				Gap: gap, RelativeGap: relative, Target: target, Passes: run.Passes(), Elapsed: run.Elapsed(),
			})
		}
		if s.Checkpoint == nil || run.Gap() >= saved || run.Elapsed() < due {
			return
		}
		began := run.Elapsed()
		// Whatever stops this scan stops the method's next one, which reports it.
		if c, err := run.Snapshot(run.Answer()); err == nil {
			s.Checkpoint(s.result(run, c, Interrupted))
		}
		saved, due = run.Gap(), run.Elapsed()+max(every, timesItsCost*(run.Elapsed()-began))
	}
}
