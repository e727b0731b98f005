package interior

import (
	"errors"
	"math"
	"slices"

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

// newton finds the directions of a dense game. With A the losses of p's strategies,
// W = z/s the weights, and P the projection on sums of 0 along q's weights, p's
// part d of a direction solves
//
//	(1/W_p + Aᵀ P W_q A) d = b + constant,  Σd = 0,
//
// and the rest follows from d.
type newton struct {
	game *core.View
	p, q core.Player
	factors
	single   *singleCopy // nil unless the rounds read one
	surplus  int         // the rounds at this iterate that an exact factor would have saved
	predicts bool        // the next direction is the predictor
	last     int         // the rounds of the last direction

	at     state
	weight core.Pair
	total  float64   // of q's weights
	roots  []float64 // of p's weights
	ones   []float64 // the preconditioner's image of the constant vector

	residual, guess, search, gain []float64 // on p's strategies
	loss, reply                   []float64 // on q's
}

func newNewton(game *core.View) (_ *newton, err error) {
	p := core.Col
	if game.Size[core.Row] < game.Size[core.Col] || game.Size[core.Row] == game.Size[core.Col] && game.Layout(core.Row) == core.Strided {
		p = core.Row
	}
	n := &newton{game: game, p: p, q: p.Other(), weight: core.NewPair(game.Size)}
	for _, v := range []*[]float64{&n.roots, &n.ones, &n.residual, &n.guess, &n.search, &n.gain} {
		*v = make([]float64, game.Size[p])
	}
	n.loss, n.reply = make([]float64, game.Size[n.q]), make([]float64, game.Size[n.q])
	if err = n.open(game, p); err == nil && n.partial != nil {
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

// anchor takes the slacks afresh from the iterate's losses. Updated step by step,
// they would keep the rounding errors of a start that may be many decades larger.
func (n *newton) anchor(at state, loss core.Pair) {
	for p, slack := range at.slack {
		missed := slices.Clone(loss[1-p])
		n.game.Spaces[p].Misfit(n.game.Machine, at.strategy[p], slack, missed)
		for i, s := range slack {
			slack[i] = max(s+missed[i], s/2)
		}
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
	for p, w := range n.weight {
		for i := range w {
			w[i] = at.strategy[p][i] / at.slack[p][i]
		}
	}
	return n.refactor(n.inverse.factor(n.weight))
}

// takeImproved computes a better factor at the present iterate.
func (n *newton) takeImproved() error {
	if n.partial != nil {
		return n.refactor(n.partial.extend())
	}
	n.dropCopy()
	return n.refactor(n.inverse.factor(n.weight))
}

// refactor takes the outcome of a factorisation, and turns to a better factor while rounding defeats it.
func (n *newton) refactor(err error) error {
	for errors.Is(err, errIndefinite) && n.widen() {
		n.dropCopy()
		err = n.inverse.factor(n.weight)
	}
	if err != nil {
		return err
	}
	n.surplus = 0
	n.total = vec.Sum(n.weight[n.q])
	for j, w := range n.weight[n.p] {
		n.roots[j], n.ones[j] = math.Sqrt(w), 1
	}
	n.precondition(n.ones)
	return nil
}

func (n *newton) precondition(v []float64) {
	multiply(v, n.roots)
	n.inverse.Solve(v)
	multiply(v, n.roots)
}

// direction sets d to the change with s∘dz + z∘ds = want. Whatever the error of
// the conjugate gradients, d keeps both players feasible.
func (n *newton) direction(d state, want core.Pair, _ bool) error {
	p, q := n.p, n.q
	// d's slacks collect the changes of the gains, until the bounds are known.
	clear(d.strategy[p])
	clear(d.slack[q])
	for i, s := range n.at.slack[q] {
		d.strategy[q][i] = want[q][i] / s
	}
	n.project(d.strategy[q])
	if n.single != nil {
		n.single.gains(d.strategy[q], d.slack[p])
	} else if err := n.game.Losses(q, d.strategy[q], d.slack[p]); err != nil {
		return err
	}
	for j, z := range n.at.strategy[p] {
		n.residual[j] = want[p][j]/z + d.slack[p][j]
	}
	if err := n.conjugateGradients(d); err != nil {
		return err
	}
	for _, r := range core.Players {
		// The bound's change is the one that fits the wanted products best.
		bound, total := 0.0, 0.0
		for i, w := range n.weight[r] {
			bound += want[r][i]/n.at.slack[r][i] - d.strategy[r][i] + w*d.slack[r][i]
			total += w
		}
		for i, gain := range d.slack[r] {
			d.slack[r][i] = bound/total - gain
		}
	}
	return nil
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
		n.precondition(n.guess)
		vec.AddScaled(n.guess, -vec.Sum(n.guess)/vec.Sum(n.ones), n.ones)
		now := vec.Dot(n.residual, n.guess)
		for j, g := range n.guess {
			n.search[j] = g + now/last*n.search[j]
		}
		if err := n.respond(); err != nil {
			return err
		}
		for j, w := range n.weight[p] {
			n.guess[j] = n.search[j]/w - n.gain[j]
		}
		step := now / vec.Dot(n.search, n.guess)
		if !(step > 0 && step < math.MaxFloat64) {
			return nil // only rounding is left
		}
		vec.AddScaled(d.strategy[p], step, n.search)
		vec.AddScaled(d.slack[q], step, n.loss)
		vec.AddScaled(d.strategy[q], step, n.reply)
		vec.AddScaled(d.slack[p], step, n.gain)
		vec.AddScaled(n.residual, -step, n.guess)
		last = now
	}
}

// respond follows the search direction through the game: its losses, q's reply
// to them, and p's gains from that reply.
func (n *newton) respond() error {
	if n.single != nil {
		level := -vec.Dot(n.partial.g.means.Loss[n.q], n.search) // the weighted mean of the losses
		n.single.respond(n.search, n.loss, n.weight[n.q], level, n.reply, n.gain)
		return n.game.Reader().Err()
	}
	if err := n.game.Losses(n.p, n.search, n.loss); err != nil {
		return err
	}
	copy(n.reply, n.loss)
	multiply(n.reply, n.weight[n.q])
	n.project(n.reply)
	return n.game.Losses(n.q, n.reply, n.gain)
}

// settled takes the free constant out of the residual, and reports whether the
// rest is small. The residual is the error in the change of p's slacks.
func (n *newton) settled() bool {
	constant, worst := vec.Dot(n.weight[n.p], n.residual)/vec.Sum(n.weight[n.p]), 0.0
	for j, s := range n.at.slack[n.p] {
		n.residual[j] -= constant
		worst = max(worst, math.Abs(n.residual[j])/s)
	}
	if n.partial == nil {
		return worst <= inexact
	}
	return worst <= roughCorrector || n.predicts && worst <= roughPredictor
}

func (n *newton) project(v []float64) { vec.AddScaled(v, -vec.Sum(v)/n.total, n.weight[n.q]) }

func multiply(v, by []float64) {
	for i, a := range by[:len(v)] {
		v[i] *= a
	}
}
