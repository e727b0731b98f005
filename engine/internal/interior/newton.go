package interior

import (
	"errors"
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
)

const (
	// inexact is the error that a direction may leave in a slack, as a share of it.
	// A step cuts the gap by no more than about its inverse anyway.
	inexact = 0.1
	// mostRounds bounds the conjugate gradients of one direction.
	mostRounds = 30
)

// newton finds the directions of a dense game. With A the losses of p's strategies,
// W = z/s the weights, and P the projection on sums of 0 along q's weights, p's
// part d of a direction solves
//
//	(1/W_p + Aᵀ P W_q A) d = b + constant,  Σd = 0,
//
// and the rest follows from d.
type newton struct {
	game    *core.Oracle
	p, q    core.Player
	inverse preconditioner
	precise bool // the factor is float64, or there is no room for that
	surplus int  // the rounds at this iterate that an exact factor would have saved

	at     state
	weight core.Pair
	total  float64   // of q's weights
	roots  []float64 // of p's weights
	ones   []float64 // the preconditioner's image of the constant vector

	residual, guess, search, gain []float64 // on p's strategies
	loss, reply                   []float64 // on q's
}

func newNewton(game *core.Oracle) (_ *newton, err error) {
	p := core.Col
	if game.Size[core.Row] < game.Size[core.Col] || game.Size[core.Row] == game.Size[core.Col] && game.Layout(core.Row) == core.Strided {
		p = core.Row
	}
	n := &newton{game: game, p: p, q: p.Other(), weight: core.NewPair(game.Size)}
	for _, v := range []*[]float64{&n.roots, &n.ones, &n.residual, &n.guess, &n.search, &n.gain} {
		*v = make([]float64, game.Size[p])
	}
	n.loss, n.reply = make([]float64, game.Size[n.q]), make([]float64, game.Size[n.q])
	n.inverse, err = newCholesky[float32](game, p, 4)
	return n, err
}

func (n *newton) close() { n.inverse.Free() }

func (*newton) correctors() int { return 4 }

// anchor takes the slacks afresh from the iterate's losses. Updated step by step,
// they would keep the rounding errors of a start that may be many decades larger.
func (*newton) anchor(at state, loss core.Pair) {
	for p, slack := range at.slack {
		gain, bound, total := loss[1-p], 0.0, 0.0
		for i, s := range slack {
			weight := at.strategy[p][i] / s
			bound, total = bound+weight*(gain[i]+s), total+weight
		}
		for i, s := range slack {
			slack[i] = max(bound/total-gain[i], s/2)
		}
	}
}

// prepare factors the system of a new iterate, in float64 if float32 has become
// too coarse.
func (n *newton) prepare(at state) error {
	// The surplus about triples from one iterate to the next. Tripled, this many rounds
	// cost what float64 adds to the factorisation.
	const strategiesPerRound, fewest = 400, 4
	if n.surplus >= min(fewest+len(n.roots)/strategiesPerRound, 2*mostRounds) {
		n.widen()
	}
	err := n.moveTo(at)
	if errors.Is(err, errIndefinite) && n.widen() {
		return n.moveTo(at)
	}
	return err
}

// widen changes to a float64 factor if there is room, and reports whether it did.
func (n *newton) widen() bool {
	if n.precise || !n.game.Memory.Affords(Bytes(n.game.Size, 8)) {
		return false
	}
	wide, err := newCholesky[float64](n.game, n.p, 8)
	if n.precise = true; err == nil {
		n.inverse.Free()
		n.inverse = wide
	}
	return err == nil
}

func (n *newton) moveTo(at state) error {
	n.at, n.surplus = at, 0
	for p, w := range n.weight {
		for i := range w {
			w[i] = at.strategy[p][i] / at.slack[p][i]
		}
	}
	if err := n.inverse.factor(n.weight); err != nil {
		return err
	}
	n.total = core.Sum(n.weight[n.q])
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
	if err := n.game.Losses(q, d.strategy[q], d.slack[p]); err != nil {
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
		if n.settled() || round == mostRounds {
			n.surplus += max(0, round-1)
			return nil
		}
		copy(n.guess, n.residual)
		n.precondition(n.guess)
		addScaled(n.guess, -core.Sum(n.guess)/core.Sum(n.ones), n.ones)
		now := core.Dot(n.residual, n.guess)
		for j, g := range n.guess {
			n.search[j] = g + now/last*n.search[j]
		}
		if err := n.respond(); err != nil {
			return err
		}
		for j, w := range n.weight[p] {
			n.guess[j] = n.search[j]/w - n.gain[j]
		}
		step := now / core.Dot(n.search, n.guess)
		if !(step > 0 && step < math.MaxFloat64) {
			return nil // only rounding is left
		}
		addScaled(d.strategy[p], step, n.search)
		addScaled(d.slack[q], step, n.loss)
		addScaled(d.strategy[q], step, n.reply)
		addScaled(d.slack[p], step, n.gain)
		addScaled(n.residual, -step, n.guess)
		last = now
	}
}

// respond follows the search direction through the game: its losses, q's reply
// to them, and p's gains from that reply.
func (n *newton) respond() error {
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
	constant, worst := core.Dot(n.weight[n.p], n.residual)/core.Sum(n.weight[n.p]), 0.0
	for j, s := range n.at.slack[n.p] {
		n.residual[j] -= constant
		worst = max(worst, math.Abs(n.residual[j])/s)
	}
	return worst <= inexact
}

func (n *newton) project(v []float64) { addScaled(v, -core.Sum(v)/n.total, n.weight[n.q]) }

func multiply(v, by []float64) {
	for i, a := range by[:len(v)] {
		v[i] *= a
	}
}

func addScaled(v []float64, factor float64, other []float64) {
	for i, a := range other[:len(v)] {
		v[i] += factor * a
	}
}
