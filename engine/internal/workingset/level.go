package workingset

import (
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/space"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// The level lies at levelShare of what the target allows.
const levelShare, levelMomentum = 0.8, 0.8

// Level takes Polyak steps with momentum on the squared excess of the losses over a level. A gap is set by
// the few largest of many losses, and these steps work on those alone. They pay only near the target.
// Under constraints they keep the prices that PDHG has found.
type Level struct {
	// At is the iterate, and Gap its gap. On a copy both are within the working set.
	At  core.Point
	Gap float64
	// Goal is the Gap that should meet the run's target, and StepWork the work of a step.
	Goal, StepWork float64

	run *core.Run
	// The spaces give the bounds. A projection would change their prices, so it has its own.
	spaces, projectors [2]space.Projector
	ones               []float64
	// evaluate finds the losses of strategies, and linear those of any weights.
	evaluate, linear func(core.Point) error
	last, excess     core.Point
}

// NewLevel starts level steps on the game itself, from a point with exact losses.
func NewLevel(run *core.Run, start core.Point) *Level {
	spaces, _ := run.Projectors()
	return newLevel(run, spaces, start)
}

func newLevel(run *core.Run, spaces [2]space.Projector, start core.Point) *Level {
	return &Level{
		spaces: spaces, projectors: [2]space.Projector{spaces[core.Row].Restrict(nil), spaces[core.Col].Restrict(nil)},
		ones: slices.Repeat([]float64{1}, max(len(start.Strategy[core.Row]), len(start.Strategy[core.Col]))),
		At:   start.Clone(), Gap: gapOf(run, spaces, start), Goal: run.Target, StepWork: 2 * (run.ScanWork() + vectorWork(run.Size)),
		run: run, evaluate: run.Evaluate, linear: run.Evaluate, last: start.Clone(), excess: core.NewPoint(start.Strategy.Size()),
	}
}

// TryLevel lets steps move a Level from the iterate, first on the copy and then on the game itself. It must
// follow a check. It leaves PDHG as it is, and offers the run only a point that meets the target.
func (w *WorkingSet) TryLevel(steps func(*Level) error) error {
	l := newLevel(w.run, w.solver.Spaces, w.solver.At)
	if w.copy != nil {
		l.evaluate, l.linear, l.StepWork = w.copy.evaluate, w.copy.evaluateLinear, 2*w.pace
		l.Goal *= (1 + levelShare) / 2 // which leaves room for the copy's error
		if err := steps(l); err != nil || l.Gap > w.run.Target {
			return err
		}
		z := core.NewPoint(w.run.Size)
		w.set.Embed(z.Strategy, l.At.Strategy)
		if err := w.run.Evaluate(z); err != nil {
			return err
		}
		l, w.Work = newLevel(w.run, w.spaces, z), w.Work+w.checkWork()
	}
	if err := steps(l); err != nil || l.Gap > w.run.Target {
		return err
	}
	w.run.OfferEach(l.At)
	return w.run.Check()
}

// Step moves At.
func (l *Level) Step() error {
	var squares [2]float64
	for _, p := range core.Players {
		value := vec.Inner(l.run.Machine, l.At.Strategy[p.Other()], l.At.Loss[p])
		squares[p] = l.exceed(p, value+levelShare*l.run.Target/2)
	}
	if err := l.linear(l.excess); err != nil {
		return err
	}
	for _, p := range core.Players {
		l.move(p, squares[p])
	}
	l.At, l.last = l.last, l.At
	err := l.evaluate(l.At)
	l.Gap = gapOf(l.run, l.spaces, l.At)
	return err
}

// exceed finds how far p's losses would pass the level that gives the bound, after the momentum, and returns the
// sum of the squares.
func (l *Level) exceed(p core.Player, bound float64) float64 {
	opponent := l.spaces[p.Other()]
	best := opponent.Best(l.run.Machine, l.At.Loss[p])
	net, threshold := opponent.Net(l.run.Machine, l.At.Loss[p])
	level := threshold - (best-bound)/opponent.Total()
	squares, _ := l.run.Machine.Spans(len(net), func(a, b int) (squares, _ float64) {
		excess, last := l.excess.Strategy[p.Other()][a:b], l.last.Loss[p][a:b]
		for i, loss := range l.At.Loss[p][a:b] {
			excess[i] = max(net[a+i]+levelMomentum*(loss-last[i])-level, 0)
			squares += excess[i] * excess[i]
		}
		return squares, 0
	})
	return squares
}

// move writes p's next strategy over its last. The step's length counts only the weights
// that are free to follow it.
func (l *Level) move(p core.Player, squares float64) {
	z, next, gain := l.At.Strategy[p], l.last.Strategy[p], l.excess.Loss[p.Other()]
	sum, support := l.run.Machine.Spans(len(z), func(a, b int) (sum, support float64) {
		for i := a; i < b; i++ {
			if z[i] > 0 {
				sum, support = sum+gain[i], support+1
			}
		}
		return sum, support
	})
	mean := sum / support
	slope, _ := l.run.Machine.Spans(len(z), func(a, b int) (slope, _ float64) {
		for i := a; i < b; i++ {
			if g := gain[i] - mean; z[i] > 0 || g > 0 {
				slope += g * g
			}
		}
		return slope, 0
	})
	step := 0.0
	if slope > core.Resolution*core.Resolution*squares { // or else no move lowers these losses
		step = squares / slope
	}
	vec.Over(l.run.Machine, len(z), func(a, b int) {
		for i := a; i < b; i++ {
			next[i] = z[i] + levelMomentum*(z[i]-next[i]) + step*(gain[i]-mean)
		}
	})
	l.projectors[p].Project(l.run.Machine, next, space.Step{Rate: 1, Each: l.ones[:len(next)], Equal: true})
}
