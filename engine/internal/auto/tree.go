package auto

import (
	"cmp"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/regret"
)

const (
	// Neither kind of regret matching wins on every tree, so they race, in turns of so many
	// iterations. The one that leads gets so many turns for each of the other's.
	turn, leadersTurns = 8, 3
	// On a tree with fewer sequences, the interior-point method takes no longer than finding out
	// whether regret matching would do, and it gives exact zeros.
	smallTree = 256
)

// solveTree runs regret matching, and lets the interior-point method finish once that looks cheaper.
func solveTree(run *core.Run) error {
	if err := run.Check(); err != nil {
		return err
	}
	f := newPanel(run, false)
	if run.Size[core.Row]+run.Size[core.Col] <= smallTree {
		if err := f.exhaust(run.Best); err != nil || run.Sharpening() {
			return cmp.Or(err, core.ErrStalled)
		}
	}
	learners := [2]*regret.Learner{regret.New(run, regret.Discounted, run.Best), regret.New(run, regret.Predictive, run.Best)}
	var p pace
	for watch, work := core.NewWatch(run), 0.0; ; {
		l := next(learners)
		resume(run, regretPhase)
		for range turn {
			if err := l.Iterate(); err != nil {
				return err
			}
			if err := run.Next(); err != nil {
				return err
			}
			if work += l.Work(); watch.Stalled(l.Average()) {
				return cmp.Or(f.exhaust(run.Best), core.ErrStalled)
			}
		}
		p.record(work, run.Gap())
		if err := p.choose(f, run.Best, work); err != nil {
			return err
		}
	}
}

// next returns the learner whose turn it is. Gaps fall about as the iterations grow, so their product compares them.
func next(learners [2]*regret.Learner) *regret.Learner {
	leader, other := learners[0], learners[1]
	if other.Gap()*float64(other.Iterations()) < leader.Gap()*float64(leader.Iterations()) {
		leader, other = other, leader
	}
	if leader.Iterations() > leadersTurns*other.Iterations() {
		return other
	}
	return leader
}
