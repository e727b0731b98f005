package auto

import (
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/regret"
	"github.com/dgfast/dgfast/engine/internal/space"
)

// iterative is a method of many cheap iterations, whose total cost shows only as it goes.
type iterative interface {
	iterate() (progress, error)
	// release frees what memory it can. More iterations may follow.
	release()
}

// progress is the state of an iterative method after an iteration.
type progress struct {
	iterate core.Pair  // the strategies that it moves
	start   core.Point // from which a direct method should go on
	work    float64    // in all iterations
	// measured says that the run's gap is up to date.
	measured bool
	// supportsGrow says that the method is still finding strategies that belong in play, and widened that it has just taken more in.
	supportsGrow, widened bool
}

// iterativePhase names the iterative method that suits the players' spaces.
func iterativePhase(run *core.Run) string {
	if _, projects := run.Spaces[core.Row].(space.Projector); projects {
		return pdhgPhase
	}
	return regretPhase
}

func newIterative(run *core.Run, from core.Point) (iterative, error) {
	if iterativePhase(run) == regretPhase {
		return &regretRace{run: run, learners: [2]*regret.Learner{regret.New(run, regret.Discounted, from), regret.New(run, regret.Predictive, from)}}, nil
	}
	return newPDHG(run, from)
}

// regretRace runs both kinds of regret matching in turns, since neither wins on every game.
type regretRace struct {
	run      *core.Run
	learners [2]*regret.Learner
	current  *regret.Learner
	work     float64
}

// A turn has so many iterations. The learner that leads gets so many turns for each of the other's.
const turn, leadersTurns = 8, 3

func (r *regretRace) iterate() (progress, error) {
	if r.current == nil || r.current.Iterations()%turn == 0 {
		r.current = r.next()
	}
	err := r.current.Iterate()
	r.work += r.current.Work()
	return progress{iterate: r.current.Average(), start: r.run.Best, work: r.work, measured: r.current.Iterations()%turn == 0}, err
}

// next returns the learner whose turn it is. A gap falls about as 1/iterations, so the product of the two compares them.
func (r *regretRace) next() *regret.Learner {
	leader, other := r.learners[0], r.learners[1]
	if other.Gap()*float64(other.Iterations()) < leader.Gap()*float64(leader.Iterations()) {
		leader, other = other, leader
	}
	if leader.Iterations() > leadersTurns*other.Iterations() {
		return other
	}
	return leader
}

func (*regretRace) release() {}
