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
	h := newHalpern(run, nil, start, newTuning(norm))
	return core.Repeat(run, h.at.Strategy, func(float64) error {
		if err := h.iterate(); err != nil {
			return err
		}
		run.OfferEach(h.at)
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

// tuning is what PDHG learns about a game, and takes to a new working set.
type tuning struct {
	step       float64 // η
	balance    float64 // the row player steps η·balance, the other η/balance
	iterations int
	supports   float64   // the most payoffs in play since the step was fitted
	whole      *ownSteps // on the whole game; nil if all strategies step alike
}

func newTuning(norm float64) tuning { return tuning{step: safeStep / norm, balance: 1} }

// halpern iterates z ← anchor/(k+2) + (2T(z) − z)(k+1)/(k+2), where T is a step
// of PDHG. Losses are linear, so only those of T(z) cost a product.
type halpern struct {
	tuning
	machine  *kernels.Machine
	products Products    // of strategies
	linear   Products    // of any weights
	steered  *steered    // nil on the game itself
	lead     core.Player // moves first
	power    power

	at        core.Point // T(z), the only one of the three that is on the simplices
	z, anchor core.Point
	level     [2]float64

	heldBack    bool    // the step is shorter than the supports allow
	epoch       int     // k
	first, last float64 // the residuals at the epoch's start, and an iteration ago
}

// newHalpern iterates on a copy, or on the game itself if that is nil.
func newHalpern(run *core.Run, s *steered, start core.Point, t tuning) *halpern {
	m := run.Machine
	h := &halpern{
		tuning: t, machine: m, products: run.Losses, linear: run.Losses, power: newPower(m, start.Strategy.Size()),
		at: clonePoint(m, start), z: clonePoint(m, start), anchor: clonePoint(m, start),
	}
	if s != nil {
		h.steered, h.products, h.linear, h.lead = s, s.losses, s.linear, s.first
	} else {
		h.power.steps = t.whole
	}
	return h
}

func (h *halpern) iterate() error {
	p, q := h.lead, h.lead.Other()
	if err := h.respond(p, h.z.Loss[q]); err != nil {
		return err
	}
	if h.steered != nil {
		h.foretell()
	}
	if err := h.respond(q, h.at.Loss[p]); err != nil {
		return err
	}
	h.epoch++
	h.iterations++
	residual, stable := h.advance()
	if h.epoch == 1 {
		h.first = residual
	}
	rising := h.epoch > 1 && residual > h.last
	h.last = residual
	switch {
	case !stable:
		h.restart()
	case residual <= sufficient*h.first, residual <= necessary*h.first && rising, float64(h.epoch) >= longShare*float64(h.iterations),
		h.heldBack && h.epoch >= driftEpoch && residual >= drifting*h.first:
		if err := h.retune(); err != nil {
			return err
		}
		h.restart()
	}
	return nil
}

func (h *halpern) stepOf(p core.Player) float64 {
	if p == core.Row {
		return h.step * h.balance
	}
	return h.step / h.balance
}

// foretell tells the copy how the leader's next strategy will follow from the other
// player's new losses, unless there is a restart.
func (h *halpern) foretell() {
	p, q, step, pull := h.lead, h.lead.Other(), h.stepOf(h.lead), 1/float64(h.epoch+2)
	h.steered.expect(2*step*(1-pull), func(base []float64, a int) {
		b := a + len(base)
		z, at, anchor, loss, anchorLoss := h.z.Strategy[p][a:b], h.at.Strategy[p][a:b], h.anchor.Strategy[p][a:b], h.z.Loss[q][a:b], h.anchor.Loss[q][a:b]
		for i := range base {
			base[i] = (1-pull)*(2*at[i]-z[i]-step*loss[i]) + pull*(anchor[i]+step*anchorLoss[i])
		}
	})
}

// correct takes the exact losses at T(z), and moves all others with them. It returns
// how far their errors differed, which is how wrong the gap could have been.
func (h *halpern) correct(exact core.Pair) (drift float64) {
	for p, loss := range exact {
		least, most := math.Inf(1), math.Inf(-1)
		for i, a := range loss {
			miss := a - h.at.Loss[p][i]
			h.at.Loss[p][i], h.z.Loss[p][i], h.anchor.Loss[p][i] = a, h.z.Loss[p][i]+miss, h.anchor.Loss[p][i]+miss
			least, most = min(least, miss), max(most, miss)
		}
		drift += (most - least) / 2
	}
	return drift
}

// respond is p's half of T. It extrapolates from the gains at z through the
// newest ones.
func (h *halpern) respond(p core.Player, newest []float64) error {
	to, step := h.at.Strategy[p], h.stepOf(p)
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
	return h.products(p, to, h.at.Loss[p])
}

// advance takes z to its next place, and returns the residual: the length that T(z) − z had in
// PDHG's own norm. If that proves the step too long, it shortens the step and reports so.
func (h *halpern) advance() (residual float64, stable bool) {
	const backOff, noise = 0.9, 1e-13
	p, q := h.lead, h.lead.Other()
	xx, cross := h.reflect(p)
	yy, _ := h.reflect(q)
	if both := math.Sqrt(xx * yy); h.step*math.Abs(cross) > both && min(xx, yy) > noise*noise {
		h.step = min(backOff*h.step, safeStep*both/math.Abs(cross))
		// The move was along the steepest direction, which power iteration seeks.
		h.lastMove(core.Row, h.power.vector[core.Row])
		unit(h.machine, h.power.vector[core.Row], nil)
		return 0, false
	}
	return math.Sqrt(max(0, xx/h.stepOf(p)+yy/h.stepOf(q)+2*cross)), true
}

// reflect is p's half of the Halpern step, on its strategy and its gains. It returns the squared
// length that T(z) − z had in that strategy, and its product with the change in those gains.
func (h *halpern) reflect(p core.Player) (squares, cross float64) {
	q, pull := p.Other(), 1/float64(h.epoch+1)
	return h.machine.Spans(len(h.z.Strategy[p]), func(a, b int) (squares, cross float64) {
		z, at, anchor := h.z.Strategy[p][a:b], h.at.Strategy[p][a:b], h.anchor.Strategy[p][a:b]
		gain, atGain, anchorGain := h.z.Loss[q][a:b], h.at.Loss[q][a:b], h.anchor.Loss[q][a:b]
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
func (h *halpern) lastMove(p core.Player, move []float64) {
	z, at, anchor, k := h.z.Strategy[p], h.at.Strategy[p], h.anchor.Strategy[p], float64(h.epoch)
	h.machine.Spans(len(move), func(a, b int) (_, _ float64) {
		for i := a; i < b; i++ {
			move[i] = (z[i] - at[i]) + (z[i]-anchor[i])/k
		}
		return 0, 0
	})
}

// retune balances the players by how far each has moved. After a long epoch, or once the
// supports have shrunk, it also fits the step to them: their norm may be far below the game's.
func (h *halpern) retune() error {
	const noise = 1e-24
	xx := h.power.steps.squaredDistance(h.machine, core.Row, h.at.Strategy[core.Row], h.anchor.Strategy[core.Row])
	yy := h.power.steps.squaredDistance(h.machine, core.Col, h.at.Strategy[core.Col], h.anchor.Strategy[core.Col])
	if min(xx, yy) > noise {
		h.balance *= min(max(math.Sqrt(math.Sqrt(xx/yy)/h.balance), 1.0/mostChange), mostChange)
	}
	rounds := min(h.epoch/iterationsPerRound, mostRounds)
	inPlay := entries(supports(h.machine, h.at.Strategy))
	if h.supports = max(h.supports, inPlay); inPlay < shrunk*h.supports && h.iterations >= iterationsPerRound {
		rounds = max(rounds, fewestRounds)
	}
	if rounds < fewestRounds {
		return nil
	}
	if h.supports = inPlay; h.power.steps != nil {
		h.power.steps.fit(h.at.Strategy)
	}
	_, norm, err := h.power.norm(h.linear, h.at.Strategy, rounds)
	fitted := safeStep / max(norm, core.Resolution)
	h.step, h.heldBack = min(fitted, mostChange*h.step), fitted > mostChange*h.step
	return err
}

func (h *halpern) restart() {
	h.epoch = 0
	copyPoint(h.machine, h.z, h.at)
	copyPoint(h.machine, h.anchor, h.at)
}
