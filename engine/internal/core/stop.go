package core

import (
	"github.com/dgfast/dgfast/engine/internal/certify"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// Next ends an iteration, and returns the reason to stop if there is one.
func (r *Run) Next() error {
	r.Iterations++
	r.Observe()
	return r.Check()
}

// Continue is Next for a method that does not yet trust its own gap.
func (r *Run) Continue() error {
	r.Iterations++
	r.Observe()
	return r.limit()
}

// Check returns the reason to stop, if there is one. Only a certificate can
// make that ErrSolved.
func (r *Run) Check() error {
	if r.Gap() <= r.Target && r.certified == nil {
		c, err := r.certifyBest()
		if err != nil {
			return err
		}
		if r.onCopy && !c.Final {
			return ErrCopySpent
		}
	}
	if c := r.certified; c != nil && c != r.heeded {
		r.heeded = c
		if !c.Met {
			r.Refutations++
		} else if !c.Final {
			r.sharpen(c)
		}
	}
	if r.certified != nil && r.certified.Final {
		return ErrSolved
	}
	return r.limit()
}

func (r *Run) limit() error {
	if r.settings.MaxIter > 0 && r.Iterations >= r.settings.MaxIter {
		return ErrIterationLimit
	}
	return r.Ctx.Err()
}

// sharpen lowers the target. The spread moves with the strategies, and is 0 for
// pure ones, so a distant target is approached in stages.
func (r *Run) sharpen(c *certify.Certificate) {
	const margin, longestStage = 0.9, 256
	r.met, r.Target = c, max(margin*min(c.SharpGap, r.Gap()), r.Gap()/longestStage)
}

// Sharpening reports whether the goal's own target has been met.
func (r *Run) Sharpening() bool { return r.met != nil }

// Certify proves the bounds of any strategies on the user's game, even once the solve is cancelled.
func (r *Run) Certify(z Pair) (certify.Certificate, error) {
	c, err := r.judge.Certify(r.Machine, r.settings.Goal, z)
	r.read.Add(c.Read)
	return c, err
}

func (r *Run) certifyBest() (*certify.Certificate, error) {
	if r.certified == nil {
		c, err := r.Certify(r.Answer())
		if err != nil {
			return nil, err
		}
		r.certified, r.bound = &c, c.Bound
	}
	return r.certified, nil
}

// Adopt makes z the best strategies, and reports so, unless they miss a goal that the
// present ones meet.
func (r *Run) Adopt(z Pair) (bool, error) {
	present, err := r.certifyBest()
	if err != nil {
		return false, err
	}
	c, err := r.Certify(z)
	if err != nil || present.Met && !c.Met {
		return false, err
	}
	r.Best.Strategy, r.certified, r.met, r.bound = c.Strategy, &c, nil, c.Bound
	return true, nil
}

// AdoptIfBetter makes z the best strategies if their gap is less.
func (r *Run) AdoptIfBetter(z Pair) error {
	c, err := r.Certify(z)
	if err == nil && c.Bound[Row]+c.Bound[Col] < r.Gap() {
		r.Best, r.certified, r.bound = Point{c.Strategy, c.Loss}, &c, c.Bound
	}
	return err
}

// Spread returns that of the best strategies, in a method's units.
func (r *Run) Spread() (float64, error) {
	spread, read, err := r.judge.Spread(r.reader, r.Best.Strategy, vec.Dot(r.Best.Strategy[Row], r.Best.Loss[Col]))
	r.read.Add(read)
	return spread, err
}

// Snapshot is Certify without a trace in the run, so that a call timed by the clock cannot change the result.
// It stops once the solve is cancelled.
func (r *Run) Snapshot(z Pair) (certify.Certificate, error) {
	return r.judge.Certify(r.reader, r.settings.Goal, z)
}

// Finish certifies the best strategies and closes the last phase.
func (r *Run) Finish() (certify.Certificate, error) {
	c, err := r.certifyBest()
	if err != nil {
		return certify.Certificate{}, err
	}
	if r.met != nil && r.met.Gap < c.Gap && !c.Final {
		c = r.met
	}
	answer, err := r.judge.Mend(r.Machine, r.settings.Goal, *c)
	r.read.Add(answer.Read - c.Read)
	r.tally()
	last := &r.Phases[len(r.Phases)-1]
	last.Gap, last.RelativeGap = answer.Gap, answer.RelativeGap
	return answer, err
}
