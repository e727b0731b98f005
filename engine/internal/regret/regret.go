package regret

import (
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/space"
	"github.com/dgfast/dgfast/kernels"
)

// Rule says how regrets become a strategy.
type Rule int

// The rules.
const (
	Discounted Rule = iota
	Predictive
)

// Learner is both players' regrets and average strategies.
type Learner struct {
	run        *core.Run
	rule       Rule
	players    [2]*kernels.Regrets
	z, average core.Point
	iterations int
	best       [2]float64 // each player's least bound
}

// Solve runs one rule from start.
func Solve(run *core.Run, rule Rule, start core.Point) error {
	l := New(run, rule, start)
	return core.Repeat(run, l.Average(), func(float64) error { return l.Iterate() })
}

// New returns a Learner without regrets. Both spaces must be [space.Learnable].
func New(run *core.Run, rule Rule, start core.Point) *Learner {
	l := &Learner{run: run, rule: rule, z: start.Clone(), average: start.Clone()}
	for _, p := range core.Players {
		l.players[p] = run.Spaces[p].(space.Learnable).Regrets(run.Machine, start.Strategy[p])
		l.best[p] = run.BoundOf(p, start.Loss[p])
	}
	return l
}

// Average returns the average strategies.
func (l *Learner) Average() core.Pair { return l.average.Strategy }

// Iterations counts its own.
func (l *Learner) Iterations() int { return l.iterations }

// Gap is that of the best strategies that it has offered.
func (l *Learner) Gap() float64 { return l.best[core.Row] + l.best[core.Col] }

// Work is that of an iteration, in payoffs read.
func (l *Learner) Work() float64 {
	const sequenceWork = 35
	return 2*l.run.ScanWork() + sequenceWork*float64(l.run.Size[core.Row]+l.run.Size[core.Col])
}

// offerEvery so many iterations where a best response takes a pass over many decisions, as an update does.
const offerEvery = 8

// Iterate updates each player in turn, and offers both the iterate and the average.
func (l *Learner) Iterate() error {
	l.iterations++
	m, t := l.run.Machine, float64(l.iterations)
	share := 6 * t / ((t + 1) * (2*t + 1)) // t² over the sum of squares
	for _, p := range core.Players {
		if own := l.players[p]; l.rule == Predictive {
			own.Predict(m, l.z.Loss[p.Other()])
		} else {
			own.Discount(m, l.z.Loss[p.Other()], 1/(1+math.Pow(t, -1.5)))
		}
		l.players[p].Realise(m, l.z.Strategy[p])
		if err := l.run.Losses(p, l.z.Strategy[p], l.z.Loss[p]); err != nil {
			return err
		}
		m.Blend(l.average.Strategy[p], l.z.Strategy[p], share)
		m.Blend(l.average.Loss[p], l.z.Loss[p], share)
	}
	if l.run.Depth() > 1 && l.iterations > offerEvery && l.iterations%offerEvery != 0 {
		return nil
	}
	for _, z := range [2]core.Point{l.z, l.average} {
		for _, p := range core.Players {
			l.best[p] = min(l.best[p], l.run.Offer(p, z.Strategy[p], z.Loss[p]))
		}
	}
	return nil
}
