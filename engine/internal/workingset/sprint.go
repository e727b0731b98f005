package workingset

import "github.com/dgfast/dgfast/engine/internal/core"

// A sprint tries to cover the last stretch to the target by level steps. From m times the
// target they cost about m² iterations, and PDHG needs √m times those that it has taken. The sum
// is least where m² is a quarter of those. From further than farthestSprint they seldom arrive.
const farthestSprint = 8

// sprintDue takes the gap of the iterate.
func (w *WorkingSet) sprintDue(gap float64) bool {
	m := gap / w.run.Target
	return m > 1 && m <= w.sprintFrom && 4*m*m <= float64(w.solver.Iterations)
}

// sprint starts from the iterate, whose losses must be exact. It leaves PDHG as it is, and offers
// only a point that meets the target, so a failure misleads no forecast.
func (w *WorkingSet) sprint(gap float64) error {
	w.sprintFrom = gap / w.run.Target / 2
	z, allowance := w.solver.At, w.Work/2
	if w.steered != nil {
		l := newLeveller(w.run.Machine, z, w.steered.evaluate, w.steered.evaluateLinear)
		// The copy's error takes half of the slack.
		if err := w.level(l, (1+levelSlack)/2*w.run.Target, 2*w.pace, allowance); err != nil || l.gap() > w.run.Target {
			return err
		}
		z = core.NewPoint(w.run.Size)
		w.set.Embed(z.Strategy, l.z.Strategy)
		if err := w.run.Evaluate(z); err != nil {
			return err
		}
		w.Work += w.checkWork()
	}
	l := newLeveller(w.run.Machine, z, w.run.Evaluate, w.run.Evaluate)
	if err := w.level(l, w.run.Target, 2*(w.run.ScanWork()+vectorWork(w.run.Size)), allowance); err != nil || l.gap() > w.run.Target {
		return err
	}
	w.run.OfferEach(l.z)
	return w.run.Check()
}

// level steps until the gap is enough, has stopped falling, or the allowance is spent.
func (w *WorkingSet) level(l *leveller, enough, stepWork, allowance float64) (err error) {
	watch := core.StallWatch{Gain: 0.05, Patience: 12}
	for gap := l.gap(); gap > enough && stepWork <= allowance && !watch.Stalled(gap); allowance -= stepWork {
		if gap, err = l.step(w.run.Target); err != nil {
			return err
		}
		w.Work += stepWork
		if err := w.run.Continue(); err != nil {
			return err
		}
	}
	return nil
}
