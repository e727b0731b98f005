package interior

import (
	"errors"
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

const (
	// inexact is the error that a direction may leave in a slack, as a share of it.
	// A step cuts the gap by no more than about its inverse anyway.
	inexact = 0.1
	// On a partial factor the rounds cost more than the iteration or two that these errors add.
	roughPredictor, roughCorrector = 3, 0.5
	// mostRounds bounds the conjugate gradients of one direction on the full factor, and
	// mostPartialRounds on a partial one that has no room to grow.
	mostRounds, mostPartialRounds = 30, 1000
)

// newton finds the directions of a dense game. With A the losses of p's strategies, W = z/s the ratios, and Π
// the map from a force on q's weights to the move that keeps q's equations, p's part d of a direction solves
//
//	(1/W_p + AᵀΠA) d = b + Eᵀu,  Ed = 0,
//
// and the rest follows from d. On a simplex, Ed is the sum of d.
type newton struct {
	game *core.View
	p, q core.Player
	factors
	shortfall
	single   *singleCopy // nil unless the rounds read one
	surplus  int         // the rounds at this iterate that an exact factor would have saved
	predicts bool        // the next direction is the predictor
	last     int         // the rounds of the last direction

	at       state
	factored metric    // of p's variables, by the factor
	roots    []float64 // of p's weights

	residual, guess, search, gain []float64 // on p's variables
	reply                         []float64 // on q's
}

func newNewton(game *core.View, start state, loss core.Pair) (_ *newton, err error) {
	p, size := core.Col, start.strategy.Size()
	if game.Size[core.Row] < game.Size[core.Col] || game.Size[core.Row] == game.Size[core.Col] && game.Layout(core.Row) == core.Strided {
		p = core.Row
	}
	n := &newton{game: game, p: p, q: p.Other(), shortfall: newShortfall(game), roots: make([]float64, game.Size[p]), reply: make([]float64, size[p.Other()])}
	for _, v := range []*[]float64{&n.residual, &n.guess, &n.search, &n.gain} {
		*v = make([]float64, size[p])
	}
	if err := n.open(game, p); err != nil {
		return nil, err
	}
	n.factored = n.spaces[p].newMetric(n.precondition)
	n.anchor(start, loss)
	if n.partial != nil && len(n.spaces[n.q].rows) == 1 {
		if n.single, err = newSingleCopy(game, p); err != nil {
			n.close()
		}
	}
	return n, err
}

func (n *newton) close() {
	n.inverse.Free()
	n.dropCopy()
}

func (n *newton) dropCopy() {
	if n.single != nil {
		n.single.free()
		n.single = nil
	}
}

// correctors repay themselves where a direction costs a small part of a factor.
func (n *newton) correctors() int {
	const most = 4
	if n.partial == nil {
		return most
	}
	return int(min(most, partialWork(n.game.Size, n.partial.rank)/n.roundsWork(n.last+1)))
}

// roundsWork is the cost of so many conjugate gradients on the partial factor.
func (n *newton) roundsWork(rounds int) float64 {
	work := 2 * n.game.ScanWork()
	if n.single != nil {
		work = replyWork * n.game.Entries()
	}
	return float64(rounds) * (work + float64(len(n.roots))*(4*float64(n.partial.rank)+roundStrategyWork))
}

// anchor takes the slacks afresh from the iterate's losses. Updated step by step, they would keep the
// rounding errors of a start that may be many decades larger. A start that is no strategy needs steps to get there.
func (n *newton) anchor(at state, loss core.Pair) {
	n.measure(n.game, at, loss)
	if isLifted(n.game) {
		return
	}
	for p, slack := range at.slack {
		for i, s := range slack {
			slack[i] = max(s+n.missed[p][i], s/2)
		}
		clear(n.missed[p])
	}
}

// prepare factors the system of a new iterate, with a better factor if the last has needed too many rounds.
func (n *newton) prepare(at state) error {
	// The surplus about triples from one iterate to the next. Tripled, this many rounds
	// cost what float64 adds to the factorisation.
	const strategiesPerRound, fewest = 400, 4
	if n.single != nil && at.complementarity(n.game.Machine) < singleGap {
		n.dropCopy()
	}
	if n.partial == nil && n.surplus >= min(fewest+len(n.roots)/strategiesPerRound, 2*mostRounds) {
		n.widen()
	}
	n.at, n.predicts = at, true
	for p, own := range n.spaces {
		own.weigh(at.strategy[p], at.slack[p])
	}
	return n.refactor(n.inverse.factor())
}

// takeImproved computes a better factor at the present iterate.
func (n *newton) takeImproved() error {
	if n.partial != nil {
		return n.refactor(n.partial.extend())
	}
	n.dropCopy()
	return n.refactor(n.inverse.factor())
}

// refactor takes the outcome of a factorisation, and turns to a better factor while rounding defeats it.
func (n *newton) refactor(err error) error {
	for errors.Is(err, errIndefinite) && n.widen() {
		n.dropCopy()
		err = n.inverse.factor()
	}
	if err != nil {
		return err
	}
	n.surplus = 0
	for j, w := range n.spaces[n.p].weight {
		n.roots[j] = math.Sqrt(w)
	}
	n.factored.refresh()
	return nil
}

func (n *newton) precondition(v []float64) {
	multiply(v, n.roots)
	n.inverse.Solve(v)
	multiply(v, n.roots)
}

// direction sets d to the change with s∘dz + z∘ds = want. Whatever the error of
// the conjugate gradients, d keeps the slacks true to the gains.
func (n *newton) direction(d state, want core.Pair, mends bool) error {
	p, q := n.p, n.q
	var unmet [2][]float64
	if mends {
		unmet = n.unmet
	}
	n.force(p, n.residual, want[p], mends)
	n.force(q, d.strategy[q], want[q], mends)
	clear(d.strategy[p])
	if unmet[p] != nil { // the conjugate gradients start from a move that meets p's equations
		n.factored.move(d.strategy[p], unmet[p])
		if err := n.losses(p, d.strategy[p], n.reply); err != nil {
			return err
		}
		vec.AddScaled(d.strategy[q], 1, n.reply)
	}
	n.spaces[q].diagonal.move(d.strategy[q], unmet[q])
	if n.single != nil {
		n.single.gains(d.strategy[q][:n.game.Size[q]], n.gain[:n.game.Size[p]])
	} else if err := n.losses(q, d.strategy[q], n.gain); err != nil {
		return err
	}
	for j, ratio := range n.spaces[p].ratio {
		n.residual[j] += n.gain[j] - d.strategy[p][j]/ratio
	}
	if err := n.conjugateGradients(d); err != nil {
		return err
	}
	for r, z := range n.at.strategy {
		for i, weight := range z {
			d.slack[r][i] = (want[r][i] - n.at.slack[r][i]*d.strategy[r][i]) / weight
		}
	}
	vec.AddScaled(d.slack[p], -1, n.residual)
	return nil
}

// force finds what would move a player's variables if no gain changed.
func (n *newton) force(r core.Player, force, want []float64, mends bool) {
	for i, z := range n.at.strategy[r] {
		force[i] = want[i] / z
	}
	if mends {
		vec.AddScaled(force, -1, n.missed[r])
	}
}

// losses takes and gives vectors of all variables. Those after the weights neither earn nor lose.
func (n *newton) losses(r core.Player, w, loss []float64) error {
	weights := n.game.Size[r.Other()]
	clear(loss[weights:])
	return n.game.Losses(r, w[:n.game.Size[r]], loss[:weights])
}

func (n *newton) conjugateGradients(d state) error {
	p, q, last := n.p, n.q, math.Inf(1)
	clear(n.search)
	for round := 0; ; round++ {
		if n.settled() || round >= mostRounds && n.partial == nil || round == mostPartialRounds {
			n.last, n.predicts = round, false
			return n.game.Reader().Err()
		}
		if round > 0 {
			n.surplus++
		}
		if n.partial != nil && n.improve(n.roundsWork(n.surplus)) {
			if err := n.takeImproved(); err != nil {
				return err
			}
			round, last = 0, math.Inf(1)
		}
		copy(n.guess, n.residual)
		n.factored.move(n.guess, nil)
		now := vec.Dot(n.residual, n.guess)
		for j, g := range n.guess {
			n.search[j] = g + now/last*n.search[j]
		}
		if err := n.respond(); err != nil {
			return err
		}
		for j, ratio := range n.spaces[p].ratio {
			n.guess[j] = n.search[j]/ratio - n.gain[j]
		}
		step := now / vec.Dot(n.search, n.guess)
		if !(step > 0 && step < math.MaxFloat64) {
			return nil // only rounding is left
		}
		vec.AddScaled(d.strategy[p], step, n.search)
		vec.AddScaled(d.strategy[q], step, n.reply)
		vec.AddScaled(n.residual, -step, n.guess)
		last = now
	}
}

// respond finds q's reply to the search direction, and p's gains against that.
func (n *newton) respond() error {
	other := n.spaces[n.q]
	if n.single != nil {
		search, reply := n.search[:len(n.roots)], n.reply[:len(other.weight)]
		level := -vec.Dot(n.partial.g.means.Loss[n.q], search) // the weighted mean of the losses
		n.single.respond(search, other.weight, level, reply, n.gain[:len(search)])
		other.followBounds(n.reply, nil)
		return n.game.Reader().Err()
	}
	if err := n.losses(n.p, n.search, n.reply); err != nil {
		return err
	}
	other.diagonal.move(n.reply, nil)
	return n.losses(n.q, n.reply, n.gain)
}

// settled reduces the residual, and reports whether it is small. It is the error in the change of p's slacks.
func (n *newton) settled() bool {
	n.spaces[n.p].reduce(n.residual)
	worst := 0.0
	for j, s := range n.at.slack[n.p] {
		worst = max(worst, math.Abs(n.residual[j])/s)
	}
	if n.partial == nil {
		return worst <= inexact
	}
	return worst <= roughCorrector || n.predicts && worst <= roughPredictor
}

func multiply(v, by []float64) {
	for i, a := range by[:len(v)] {
		v[i] *= a
	}
}
