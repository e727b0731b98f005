package firstorder

import (
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/space"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// PDHG runs restarted, reflected Halpern PDHG on the whole game from start.
func PDHG(run *core.Run, start core.Point) error {
	norm, err := sampledNorm(run)
	if err != nil {
		return err
	}
	spaces, _ := run.Projectors()
	h := NewHalpern(run, spaces, nil, start, newTuning(run, norm, nil))
	return core.Repeat(run, h.At.Strategy, func(float64) error {
		if err := h.Iterate(); err != nil {
			return err
		}
		h.Offer(run)
		return nil
	})
}

// safeStep is η times the norm. A reflected step diverges above 1.
const safeStep = 0.95

// Tuning is what PDHG has learnt about a game. It carries over to a new working set.
type Tuning struct {
	Step       float64 // η
	Iterations int
	balance    float64 // the row player steps η·balance, the other η/balance
	inPlay     float64 // the most payoffs among the supports since Step was fitted
	whole      *metric // on the game itself; nil means Euclidean
}

// FirstTuning estimates a step, and gives a sparse game a diagonal preconditioner.
func FirstTuning(run *core.Run) (Tuning, error) {
	if g := diagonal(run); g != nil {
		norm, err := sparseNorm(run, g)
		return newTuning(run, norm, g), err
	}
	norm, err := sampledNorm(run)
	return newTuning(run, norm, nil), err
}

// newTuning lets each player step in proportion to its total.
func newTuning(run *core.Run, norm float64, whole *metric) Tuning {
	return Tuning{Step: safeStep / norm, balance: run.Spaces[core.Row].Total() / run.Spaces[core.Col].Total(), whole: whole}
}

// Copy stands in for the game's payoffs.
type Copy interface {
	// Losses takes a strategy, and Linear any weights.
	Losses(p core.Player, z, loss []float64) error
	Linear(p core.Player, z, loss []float64) error
	// Leader is the player who should move first.
	Leader() core.Player
	// Expect is told that the leader's next strategy will be the projection of base + gain·L, where
	// L is the losses that are asked for next. fill sets a part of base.
	Expect(gain float64, fill func(base []float64, from int))
}

// Halpern iterates z ← anchor/(k+2) + (2T(z) − z)(k+1)/(k+2), where T is a step
// of PDHG. Losses are linear, so only those of T(z) cost a product.
type Halpern struct {
	Tuning
	// At is T(z). Unlike z, it is a pair of strategies.
	At core.Point
	// Epoch is k, the number of iterations since the last restart.
	Epoch  int
	Spaces [2]space.Projector

	power
	losses, linear products    // of strategies, and of any weights
	copy           Copy        // nil on the game itself
	lead           core.Player // moves first
	z, anchor      core.Point
	threshold      [2]float64 // of the last projections
	first, last    float64    // the residuals at the epoch's start, and an iteration ago
}

// NewHalpern iterates on a copy, or on the game itself if that is nil.
func NewHalpern(run *core.Run, spaces [2]space.Projector, c Copy, start core.Point, t Tuning) *Halpern {
	h := &Halpern{Tuning: t, Spaces: spaces, losses: run.Losses, linear: run.Losses, At: start.Clone(), z: start.Clone(), anchor: start.Clone()}
	g := t.whole
	if c != nil {
		h.copy, h.losses, h.linear, h.lead = c, c.Losses, c.Linear, c.Leader()
	}
	if c != nil || g == nil {
		g = euclidean(run.Machine, start.Strategy.Size())
	}
	h.power = newPower(g)
	return h
}

// Iterate takes a step, and restarts if that is due.
func (h *Halpern) Iterate() error {
	p, q := h.lead, h.lead.Other()
	if err := h.respond(p, h.z.Loss[q]); err != nil {
		return err
	}
	if h.copy != nil {
		h.announce()
	}
	if err := h.respond(q, h.At.Loss[p]); err != nil {
		return err
	}
	h.Epoch++
	h.Iterations++
	residual, stable := h.advance()
	switch {
	case !stable:
		h.restart()
	case h.restartDue(residual):
		if err := h.retune(); err != nil {
			return err
		}
		h.restart()
	}
	return nil
}

// Offer gives the run an iterate on the game itself, and returns its gap.
func (h *Halpern) Offer(run *core.Run) (gap float64) {
	for _, p := range core.Players {
		gap += run.OfferBounded(p, h.At.Strategy[p], h.At.Loss[p], h.Spaces[p.Other()].Best(run.Machine, h.At.Loss[p]))
	}
	return gap
}

// restartDue is PDLP's rule: the residual has fallen by a sufficient factor, or by a necessary
// one and is rising again, or the epoch is a long share of all iterations.
func (h *Halpern) restartDue(residual float64) bool {
	const sufficient, necessary, longShare = 0.2, 0.8, 0.36
	if h.Epoch == 1 {
		h.first, h.last = residual, residual
	}
	rising := residual > h.last
	h.last = residual
	return residual <= sufficient*h.first || residual <= necessary*h.first && rising || float64(h.Epoch) >= longShare*float64(h.Iterations)
}

func (h *Halpern) stepOf(p core.Player) float64 {
	if p == core.Row {
		return h.Step * h.balance
	}
	return h.Step / h.balance
}

// announce tells the copy how the leader's next strategy will follow from the other
// player's new losses, unless there is a restart.
func (h *Halpern) announce() {
	p, q, step, pull := h.lead, h.lead.Other(), h.stepOf(h.lead), 1/float64(h.Epoch+2)
	h.copy.Expect(2*step*(1-pull), func(base []float64, a int) {
		b := a + len(base)
		z, at, anchor, loss, anchorLoss := h.z.Strategy[p][a:b], h.At.Strategy[p][a:b], h.anchor.Strategy[p][a:b], h.z.Loss[q][a:b], h.anchor.Loss[q][a:b]
		for i := range base {
			base[i] = (1-pull)*(2*at[i]-z[i]-step*loss[i]) + pull*(anchor[i]+step*anchorLoss[i])
		}
	})
}

// Correct takes the exact losses at T(z), and shifts those of z and the anchor alike.
// It returns by how much the errors of the old losses could have changed the gap.
func (h *Halpern) Correct(exact core.Pair) (wrong float64) {
	for p, loss := range exact {
		least, most := math.Inf(1), math.Inf(-1)
		for i, a := range loss {
			miss := a - h.At.Loss[p][i]
			h.At.Loss[p][i], h.z.Loss[p][i], h.anchor.Loss[p][i] = a, h.z.Loss[p][i]+miss, h.anchor.Loss[p][i]+miss
			least, most = min(least, miss), max(most, miss)
		}
		wrong += (most - least) / 2
	}
	return wrong
}

// respond is p's half of T. It extrapolates from the gains at z through the
// newest ones.
func (h *Halpern) respond(p core.Player, newest []float64) error {
	to, step := h.At.Strategy[p], h.stepOf(p)
	from, old, top := h.z.Strategy[p][:len(to)], h.z.Loss[p.Other()][:len(to)], h.machine.Max(newest)
	vec.Over(h.machine, len(to), func(a, b int) {
		to, from, old, mass := to[a:b], from[a:b], old[a:b], h.mass[p][a:b]
		for i, g := range newest[a:b] {
			to[i] = mass[i]*from[i] + step*((g-top)+(g-old[i]))
		}
	})
	h.threshold[p] = h.Spaces[p].Project(h.machine, to, space.Step{Rate: step, Each: h.step[p], Equal: h.lines == nil, Hint: h.threshold[p]})
	return h.losses(p, to, h.At.Loss[p])
}

// advance takes z to its next place, and returns the residual: the length that T(z) − z had in
// PDHG's own norm. If that proves the step too long, it shortens the step and reports so.
func (h *Halpern) advance() (residual float64, stable bool) {
	const backOff, noise = 0.9, 1e-13
	p, q := h.lead, h.lead.Other()
	xx, cross := h.reflect(p)
	yy, _ := h.reflect(q)
	if both := math.Sqrt(xx * yy); h.Step*math.Abs(cross) > both && min(xx, yy) > noise*noise {
		h.Step = min(backOff*h.Step, safeStep*both/math.Abs(cross))
		return 0, false
	}
	return math.Sqrt(max(0, xx/h.stepOf(p)+yy/h.stepOf(q)+2*cross)), true
}

// reflect is p's half of the Halpern step, on its strategy and its gains. It returns the squared
// length that T(z) − z had in that strategy, and its product with the change in those gains.
func (h *Halpern) reflect(p core.Player) (squares, cross float64) {
	q, pull := p.Other(), 1/float64(h.Epoch+1)
	return h.machine.Spans(len(h.z.Strategy[p]), func(a, b int) (squares, cross float64) {
		z, at, anchor := h.z.Strategy[p][a:b], h.At.Strategy[p][a:b], h.anchor.Strategy[p][a:b]
		gain, atGain, anchorGain := h.z.Loss[q][a:b], h.At.Loss[q][a:b], h.anchor.Loss[q][a:b]
		mass := h.mass[p][a:b]
		for i := range z {
			move, change := at[i]-z[i], atGain[i]-gain[i]
			squares, cross = squares+move*move*mass[i], cross+move*change
			weight, earned := at[i]+move, atGain[i]+change
			z[i], gain[i] = weight+pull*(anchor[i]-weight), earned+pull*(anchorGain[i]-earned)
		}
		return squares, cross
	})
}

// retune balances the players by how far each has moved. After a long epoch, or once the
// supports have shrunk, it also fits the step to them: their norm may be far below the game's.
func (h *Halpern) retune() error {
	const noise = 1e-24
	const mostChange = 4                                          // the factor by which one restart may change the step or the balance
	const iterationsPerRound, fewestRounds, mostRounds = 8, 2, 10 // of power iteration
	const shrunk = 1.0 / 3                                        // of the payoffs among the supports
	xx, rows := h.compare(core.Row, h.At.Strategy[core.Row], h.anchor.Strategy[core.Row])
	yy, cols := h.compare(core.Col, h.At.Strategy[core.Col], h.anchor.Strategy[core.Col])
	if min(xx, yy) > noise {
		h.balance *= min(max(math.Sqrt(math.Sqrt(xx/yy)/h.balance), 1.0/mostChange), mostChange)
	}
	h.inPlay = max(h.inPlay, rows*cols)
	rounds := min(h.Epoch/iterationsPerRound, mostRounds)
	if rows*cols < shrunk*h.inPlay && h.Iterations >= iterationsPerRound {
		rounds = max(rounds, fewestRounds)
	}
	if rounds < fewestRounds {
		return nil
	}
	h.inPlay = rows * cols
	h.fit(h.At.Strategy)
	_, norm, err := h.norm(h.linear, h.At.Strategy, rounds)
	h.Step = min(safeStep/max(norm, core.Resolution), mostChange*h.Step)
	return err
}

func (h *Halpern) restart() {
	h.Epoch = 0
	for _, p := range core.Players {
		for _, to := range [2]core.Point{h.z, h.anchor} {
			h.machine.Copy(to.Strategy[p], h.At.Strategy[p])
			h.machine.Copy(to.Loss[p], h.At.Loss[p])
		}
	}
}
