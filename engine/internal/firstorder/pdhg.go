package firstorder

import (
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/kernels"
)

// PDHG runs restarted, reflected Halpern PDHG on the whole game from start.
func PDHG(run *core.Run, start core.Point) error {
	norm, err := sampledNorm(run)
	if err != nil {
		return err
	}
	h := NewHalpern(run, nil, start, newTuning(norm))
	return core.Repeat(run, h.At.Strategy, func(float64) error {
		if err := h.Iterate(); err != nil {
			return err
		}
		run.OfferEach(h.At)
		return nil
	})
}

const (
	// A restart comes when the residual has fallen to sufficient, or to necessary
	// and is rising again, or when the epoch is a long share of all iterations.
	sufficient, necessary, longShare = 0.2, 0.8, 0.36
	// safeStep is η times the norm. A reflected step diverges above 1.
	safeStep = 0.95
	// An epoch pays for a round of power iteration with this many iterations.
	iterationsPerRound, fewestRounds, mostRounds = 8, 2, 10
	// Supports that have shrunk to this share of their payoffs pay for the fewest rounds at once.
	shrunk = 1.0 / 3
	// A restart may change the step or the balance by this factor at most.
	mostChange = 4
	// While that holds the step back, a residual that has not moved in so many
	// iterations means a straight drift, which only a longer step can shorten.
	driftEpoch, drifting = 32, 0.99
)

// Tuning is what PDHG learns about a game, and takes to a new working set.
type Tuning struct {
	Step       float64 // η
	balance    float64 // the row player steps η·balance, the other η/balance
	Iterations int
	supports   float64   // the most payoffs in play since the step was fitted
	whole      *ownSteps // on the whole game; nil if all strategies step alike
}

func newTuning(norm float64) Tuning { return Tuning{Step: safeStep / norm, balance: 1} }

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
	machine  *kernels.Machine
	products Products    // of strategies
	linear   Products    // of any weights
	copy     Copy        // nil on the game itself
	lead     core.Player // moves first
	power    power

	At        core.Point // T(z), the only one of the three that is on the simplices
	z, anchor core.Point
	level     [2]float64

	heldBack    bool    // the step is shorter than the supports allow
	Epoch       int     // k
	first, last float64 // the residuals at the epoch's start, and an iteration ago
}

// NewHalpern iterates on a copy, or on the game itself if that is nil.
func NewHalpern(run *core.Run, s Copy, start core.Point, t Tuning) *Halpern {
	m := run.Machine
	h := &Halpern{
		Tuning: t, machine: m, products: run.Losses, linear: run.Losses, power: newPower(m, start.Strategy.Size()),
		At: ClonePoint(m, start), z: ClonePoint(m, start), anchor: ClonePoint(m, start),
	}
	if s != nil {
		h.copy, h.products, h.linear, h.lead = s, s.Losses, s.Linear, s.Leader()
	} else {
		h.power.steps = t.whole
	}
	return h
}

// Iterate takes a step, and restarts if that is due.
func (h *Halpern) Iterate() error {
	p, q := h.lead, h.lead.Other()
	if err := h.respond(p, h.z.Loss[q]); err != nil {
		return err
	}
	if h.copy != nil {
		h.foretell()
	}
	if err := h.respond(q, h.At.Loss[p]); err != nil {
		return err
	}
	h.Epoch++
	h.Iterations++
	residual, stable := h.advance()
	if h.Epoch == 1 {
		h.first = residual
	}
	rising := h.Epoch > 1 && residual > h.last
	h.last = residual
	switch {
	case !stable:
		h.restart()
	case residual <= sufficient*h.first, residual <= necessary*h.first && rising, float64(h.Epoch) >= longShare*float64(h.Iterations),
		h.heldBack && h.Epoch >= driftEpoch && residual >= drifting*h.first:
		if err := h.retune(); err != nil {
			return err
		}
		h.restart()
	}
	return nil
}

func (h *Halpern) stepOf(p core.Player) float64 {
	if p == core.Row {
		return h.Step * h.balance
	}
	return h.Step / h.balance
}

// foretell tells the copy how the leader's next strategy will follow from the other
// player's new losses, unless there is a restart.
func (h *Halpern) foretell() {
	p, q, step, pull := h.lead, h.lead.Other(), h.stepOf(h.lead), 1/float64(h.Epoch+2)
	h.copy.Expect(2*step*(1-pull), func(base []float64, a int) {
		b := a + len(base)
		z, at, anchor, loss, anchorLoss := h.z.Strategy[p][a:b], h.At.Strategy[p][a:b], h.anchor.Strategy[p][a:b], h.z.Loss[q][a:b], h.anchor.Loss[q][a:b]
		for i := range base {
			base[i] = (1-pull)*(2*at[i]-z[i]-step*loss[i]) + pull*(anchor[i]+step*anchorLoss[i])
		}
	})
}

// Correct takes the exact losses at T(z), and moves all others with them. It returns
// how far their errors differed, which is how wrong the gap could have been.
func (h *Halpern) Correct(exact core.Pair) (drift float64) {
	for p, loss := range exact {
		least, most := math.Inf(1), math.Inf(-1)
		for i, a := range loss {
			miss := a - h.At.Loss[p][i]
			h.At.Loss[p][i], h.z.Loss[p][i], h.anchor.Loss[p][i] = a, h.z.Loss[p][i]+miss, h.anchor.Loss[p][i]+miss
			least, most = min(least, miss), max(most, miss)
		}
		drift += (most - least) / 2
	}
	return drift
}

// respond is p's half of T. It extrapolates from the gains at z through the
// newest ones.
func (h *Halpern) respond(p core.Player, newest []float64) error {
	to, step := h.At.Strategy[p], h.stepOf(p)
	from, old, top := h.z.Strategy[p][:len(to)], h.z.Loss[p.Other()][:len(to)], h.machine.Max(newest)
	h.machine.Spans(len(to), func(a, b int) (_, _ float64) {
		to, from, old := to[a:b], from[a:b], old[a:b]
		if mass := h.power.steps.masses(p, a, b); mass != nil {
			for i, g := range newest[a:b] {
				to[i] = mass[i]*from[i] + step*((g-top)+(g-old[i]))
			}
			return 0, 0
		}
		for i, g := range newest[a:b] {
			to[i] = from[i] + step*((g-top)+(g-old[i]))
		}
		return 0, 0
	})
	if s := h.power.steps; s != nil {
		h.level[p] = h.machine.ProjectWeighted(to, s.step[p], h.level[p])
	} else {
		h.level[p] = h.machine.Project(to, h.level[p])
	}
	return h.products(p, to, h.At.Loss[p])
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
		// The move was along the steepest direction, which power iteration seeks.
		h.lastMove(core.Row, h.power.vector[core.Row])
		unit(h.machine, h.power.vector[core.Row], nil)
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
		mass := h.power.steps.masses(p, a, b)
		for i := range z {
			move, change := at[i]-z[i], atGain[i]-gain[i]
			square := move * move
			if i < len(mass) {
				square *= mass[i]
			}
			squares, cross = squares+square, cross+move*change
			weight, earned := at[i]+move, atGain[i]+change
			z[i], gain[i] = weight+pull*(anchor[i]-weight), earned+pull*(anchorGain[i]-earned)
		}
		return squares, cross
	})
}

// lastMove finds the T(z) − z that reflect has just used for p.
func (h *Halpern) lastMove(p core.Player, move []float64) {
	z, at, anchor, k := h.z.Strategy[p], h.At.Strategy[p], h.anchor.Strategy[p], float64(h.Epoch)
	h.machine.Spans(len(move), func(a, b int) (_, _ float64) {
		for i := a; i < b; i++ {
			move[i] = (z[i] - at[i]) + (z[i]-anchor[i])/k
		}
		return 0, 0
	})
}

// retune balances the players by how far each has moved. After a long epoch, or once the
// supports have shrunk, it also fits the step to them: their norm may be far below the game's.
func (h *Halpern) retune() error {
	const noise = 1e-24
	xx := h.power.steps.squaredDistance(h.machine, core.Row, h.At.Strategy[core.Row], h.anchor.Strategy[core.Row])
	yy := h.power.steps.squaredDistance(h.machine, core.Col, h.At.Strategy[core.Col], h.anchor.Strategy[core.Col])
	if min(xx, yy) > noise {
		h.balance *= min(max(math.Sqrt(math.Sqrt(xx/yy)/h.balance), 1.0/mostChange), mostChange)
	}
	rounds := min(h.Epoch/iterationsPerRound, mostRounds)
	size := Supports(h.machine, h.At.Strategy)
	inPlay := float64(size[core.Row]) * float64(size[core.Col])
	if h.supports = max(h.supports, inPlay); inPlay < shrunk*h.supports && h.Iterations >= iterationsPerRound {
		rounds = max(rounds, fewestRounds)
	}
	if rounds < fewestRounds {
		return nil
	}
	if h.supports = inPlay; h.power.steps != nil {
		h.power.steps.fit(h.At.Strategy)
	}
	_, norm, err := h.power.norm(h.linear, h.At.Strategy, rounds)
	fitted := safeStep / max(norm, core.Resolution)
	h.Step, h.heldBack = min(fitted, mostChange*h.Step), fitted > mostChange*h.Step
	return err
}

func (h *Halpern) restart() {
	h.Epoch = 0
	copyPoint(h.machine, h.z, h.At)
	copyPoint(h.machine, h.anchor, h.At)
}
