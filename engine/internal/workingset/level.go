package workingset

import (
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/firstorder"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// Level improves the run's best strategies by level steps, for as long as each gains
// well, and then returns nil. It needs no norm and no copy, so close to the target it beats
// PDHG's first iterations.
func Level(run *core.Run) error {
	const enoughGain = 0.15
	l := newLeveller(run.Machine, run.Best, run.Evaluate, run.Evaluate)
	for before := run.Gap(); ; before = run.Gap() {
		if _, err := l.step(run.Target); err != nil {
			return err
		}
		run.OfferEach(l.z)
		if err := run.Next(); err != nil || !core.Fell(before, run.Gap(), enoughGain) {
			return err
		}
	}
}

// leveller takes Polyak steps with momentum on the squared excess of the losses over a level,
// which lies a little below what the target allows. A gap is set by the few worst of many
// losses, and these steps spend all their effort on those.
type leveller struct {
	machine *kernels.Machine
	// evaluate finds the losses of strategies, and linear those of any weights.
	evaluate, linear func(core.Point) error

	z, last, excess core.Point
}

func newLeveller(m *kernels.Machine, start core.Point, evaluate, linear func(core.Point) error) *leveller {
	return &leveller{m, evaluate, linear, firstorder.ClonePoint(m, start), firstorder.ClonePoint(m, start), core.NewPoint(start.Strategy.Size())}
}

const levelSlack, levelMomentum = 0.8, 0.8

// step moves z, and returns its gap.
func (l *leveller) step(target float64) (gap float64, err error) {
	var squares [2]float64
	for _, p := range core.Players {
		value := vec.Inner(l.machine, l.z.Strategy[p.Other()], l.z.Loss[p])
		squares[p] = l.exceed(p, value+levelSlack*target/2)
	}
	if err := l.linear(l.excess); err != nil {
		return 0, err
	}
	for _, p := range core.Players {
		l.move(p, squares[p])
	}
	l.z, l.last = l.last, l.z
	err = l.evaluate(l.z)
	return l.gap(), err
}

func (l *leveller) gap() float64 {
	return l.machine.Max(l.z.Loss[core.Row]) + l.machine.Max(l.z.Loss[core.Col])
}

// exceed finds how far p's losses would pass the level after the momentum, and returns the
// sum of the squares.
func (l *leveller) exceed(p core.Player, level float64) float64 {
	squares, _ := l.machine.Spans(len(l.z.Loss[p]), func(a, b int) (squares, _ float64) {
		excess, last := l.excess.Strategy[p.Other()][a:b], l.last.Loss[p][a:b]
		for i, loss := range l.z.Loss[p][a:b] {
			excess[i] = max(loss+levelMomentum*(loss-last[i])-level, 0)
			squares += excess[i] * excess[i]
		}
		return squares, 0
	})
	return squares
}

// move writes p's next strategy over its last. The step's length counts only the weights
// that are free to follow it.
func (l *leveller) move(p core.Player, squares float64) {
	z, next, gain := l.z.Strategy[p], l.last.Strategy[p], l.excess.Loss[p.Other()]
	sum, support := l.machine.Spans(len(z), func(a, b int) (sum, support float64) {
		for i := a; i < b; i++ {
			if z[i] > 0 {
				sum, support = sum+gain[i], support+1
			}
		}
		return sum, support
	})
	mean := sum / support
	slope, _ := l.machine.Spans(len(z), func(a, b int) (slope, _ float64) {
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
	l.machine.Spans(len(z), func(a, b int) (_, _ float64) {
		for i := a; i < b; i++ {
			next[i] = z[i] + levelMomentum*(z[i]-next[i]) + step*(gain[i]-mean)
		}
		return 0, 0
	})
	l.machine.Project(next, 0)
}
