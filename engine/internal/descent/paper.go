package descent

import (
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
)

// Paper is one of the published methods. It has none of dgfast's additions: both
// players take the same step, and the answer is one of the iterates.
type Paper struct {
	// K, if not 0, picks the K best responses in place of the ρ-best.
	K int
	// Rho gives ρ for the epoch whose target is δᵢ.
	Rho      func(epochDelta float64) float64
	Step     StepRule
	StepSize float64 // of ConstantStep
	LP       LP
}

// StepRule says how a Paper method chooses its step.
type StepRule int

// The step rules.
const (
	TheoryStep    StepRule = iota // ρ/2
	ExactStep                     // the least gap along the direction
	HeuristicStep                 // a ternary search, and then a schedule
	ConstantStep
	BacktrackStep // a ternary search, and then a search back from firstStep
)

// The paper's heuristic searches above searchGap. Below it, the step falls from firstStep by stepDecay:
// in one reading from each iteration to the next, and in the other within each, until the gap falls.
const searchGap, firstStep, stepDecay = 0.1, 0.2, 0.9

// published is a Paper method under way.
type published struct {
	*pair
	Paper
	gap       float64 // of the iterate
	delta     float64 // δᵢ
	scheduled float64 // the schedule's next step; 0 before it begins
}

// Descend runs the method from start.
func (m Paper) Descend(run *core.Run, start core.Point) error {
	const patience, mostGain = 50, 0.01
	d := m.begin(run, start)
	defer d.Close()
	watch := core.StallWatch{Patience: patience}
	for {
		step, err := d.iterate()
		if err != nil {
			return err
		}
		if err := d.next(); err != nil {
			return err
		}
		// A step of ρ/2 is proved to gain that share of the gap, however small.
		watch.Gain = mostGain
		if m.Step == ConstantStep || m.K == 0 {
			watch.Gain = min(mostGain, patience/10*max(step, d.rho()/2))
		}
		if watch.Stalled(run.Gap()) {
			return core.ErrStalled
		}
	}
}

func (m Paper) begin(run *core.Run, start core.Point) *published {
	d := &published{pair: newPair(run, start, m.LP), Paper: m, delta: 0.5}
	d.arrive()
	return d
}

// iterate is the body of the paper's Algorithm 1. It returns the step taken.
func (d *published) iterate() (step float64, err error) {
	if err := d.run.Both(d.findDirection); err != nil {
		return 0, err
	}
	step = d.step()
	for _, s := range d.sides {
		s.move(step)
	}
	d.arrive()
	return step, nil
}

// arrive takes note of a new iterate, and passes the epochs that it completes.
func (d *published) arrive() {
	d.gap = d.run.OfferPair(d.at, 0)
	for d.gap <= d.delta && d.delta > max(d.run.Target, core.Resolution) {
		d.delta /= 2
	}
}

// findDirection is one player's half of the paper's Algorithm 2.
func (d *published) findDirection(p core.Player) error {
	s := d.sides[p]
	if d.K != 0 {
		return s.findDirection(s.selector.TopK(s.loss, d.K), 1, nil, within(d.LP.Tol))
	}
	least := d.run.Machine.Max(s.loss) - d.rho()
	if d.rho() >= 1 {
		least = math.Inf(-1) // the whole range, whatever the rounding
	}
	return s.findDirection(s.selector.AtLeast(s.loss, least), 1, nil, within(d.LP.Tol))
}

// rho returns ρ. With a fixed support, it is the largest ρ for which the LPs
// hold all ρ-best responses.
func (d *published) rho() float64 {
	if d.K == 0 {
		return d.Rho(d.delta)
	}
	rho := 1.0
	for _, s := range d.sides {
		if d.K < len(s.loss) {
			rho = min(rho, d.run.Machine.Max(s.loss)-s.selector.Kth(s.loss, d.K+1))
		}
	}
	return rho
}

func (d *published) step() float64 {
	gap := objective{d.sides[core.Row].objective(1), d.sides[core.Col].objective(1)}
	switch {
	case d.Step == TheoryStep:
		return d.rho() / 2
	case d.Step == ConstantStep:
		return d.StepSize
	case d.Step == ExactStep:
		return exactStep(1, gap...)
	case d.scheduled == 0 && d.gap > searchGap:
		return ternaryStep(gap)
	case d.Step == BacktrackStep:
		return backtrackStep(gap)
	case d.scheduled == 0:
		d.scheduled = firstStep
	default:
		d.scheduled = max(d.scheduled*stepDecay, core.Resolution)
	}
	return d.scheduled
}

// backtrackStep returns the first of the steps firstStep·stepDecayᵏ at which the gap is lower than at 0.
func backtrackStep(all objective) float64 {
	all.open(0, firstStep)
	gap := all.tangent(0).at
	for step := firstStep; step > core.Resolution; step *= stepDecay {
		if all.tangent(step).value(step) < gap {
			return step
		}
		all.narrow(0, step)
	}
	return 0
}

// ternaryStep minimises the gap on [0, 1], to within 1e-6.
func ternaryStep(all objective) float64 {
	const precision = 1e-6
	gap := func(step float64) float64 { return all.tangent(step).value(step) }
	from, to := 0.0, 1.0
	all.open(from, to)
	for to-from > precision {
		if left, right := from+(to-from)/3, to-(to-from)/3; gap(left) <= gap(right) {
			to = right
		} else {
			from = left
		}
		all.narrow(from, to)
	}
	return (from + to) / 2
}
