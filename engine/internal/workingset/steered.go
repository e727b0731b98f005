package workingset

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// steered finds losses from a rough copy Q of the payoffs. They are exact at an
// anchor, and Q supplies only the change since then:
//
//	R·y ≈ R·y₀ + Q·(y − y₀).
//
// The error shrinks with the distance moved, so any accuracy is within reach.
type steered struct {
	run    *core.Run
	copy   game.Steering
	first  core.Player // whose strategies are the copy's rows
	anchor core.Point
	move   core.Pair

	// Where the copy can chain, the read for the second player's losses also finds
	// those of a guess at the first player's next strategy.
	chainer             game.Chainer
	expected, guessed   bool
	base                []float64
	gain                float64
	floor, guess, sum   []float64 // sum is Qᵀ·guess
	played              []float64 // 1 on the first player's support
	playedSum, addition []float64 // playedSum is Qᵀ·played
	reach               float64   // the largest weight of the last move
}

func newSteered(run *core.Run, copied game.Steering, anchor core.Point) *steered {
	s := &steered{run: run, copy: copied, first: run.ByRows(), anchor: anchor.Clone(), move: anchor.Strategy.Clone()}
	if s.chainer, _ = copied.(game.Chainer); s.chainer != nil {
		rows, cols := len(s.move[s.first]), len(s.move[s.first.Other()])
		s.base, s.floor, s.guess, s.played = make([]float64, rows), make([]float64, rows), make([]float64, rows), make([]float64, rows)
		s.sum, s.playedSum, s.addition = make([]float64, cols), make([]float64, cols), make([]float64, cols)
	}
	return s
}

// Leader is the player whose strategies are the copy's rows.
func (s *steered) Leader() core.Player { return s.first }

func (s *steered) narrows() bool {
	_, can := s.copy.(game.Narrower)
	return can
}

// narrowed hands the copy on, with only the kept strategies.
func (s *steered) narrowed(kept core.Subset, anchor core.Point) *steered {
	if own, can := s.copy.(game.Narrower); can {
		own.Narrow(s.run.Machine, kept[s.first], kept[s.first.Other()])
	}
	return newSteered(s.run, s.copy, anchor)
}

// moveAnchor takes a point with exact losses.
func (s *steered) moveAnchor(z core.Point) {
	for _, p := range core.Players {
		s.anchor.Set(p, z)
	}
	s.guessed = false
}

func (s *steered) scan(p kernels.Products) { s.run.CountRead(s.copy.Scan(s.run.Reader(), p)) }

// Linear is Products on the copy alone.
func (s *steered) Linear(p core.Player, z, loss []float64) error {
	if p != s.first {
		s.scan(kernels.Products{Y: z, RY: loss})
		return s.run.Reader().Err()
	}
	s.scan(kernels.Products{X: z, RTX: loss})
	vec.Negate(s.run.Machine, loss)
	return s.run.Reader().Err()
}

// Losses is Products for strategies.
func (s *steered) Losses(p core.Player, z, loss []float64) (err error) {
	move := s.move[p]
	s.leave(p, z)
	switch {
	case s.chainer == nil, p != s.first && !s.expected:
		err = s.Linear(p, move, loss)
	case p == s.first:
		err = s.correct(z, move, loss)
	default:
		err = s.chain(move, loss)
	}
	s.addAnchor(p, loss)
	return err
}

// leave finds p's move from the anchor to z.
func (s *steered) leave(p core.Player, z []float64) {
	vec.Over(s.run.Machine, len(z), func(a, b int) {
		move, at := s.move[p][a:b], s.anchor.Strategy[p][a:b]
		for i, w := range z[a:b] {
			move[i] = w - at[i]
		}
	})
}

func (s *steered) addAnchor(p core.Player, loss []float64) {
	vec.Over(s.run.Machine, len(loss), func(a, b int) {
		loss := loss[a:b]
		for j, at := range s.anchor.Loss[p][a:b] {
			loss[j] += at
		}
	})
}

// evaluateLinear finds both players' losses for any weights, on the copy alone and in one read.
func (s *steered) evaluateLinear(z core.Point) error {
	p, q := s.first, s.first.Other()
	s.scan(kernels.Products{X: z.Strategy[p], RTX: z.Loss[p], Y: z.Strategy[q], RY: z.Loss[q]})
	vec.Negate(s.run.Machine, z.Loss[p])
	return s.run.Reader().Err()
}

// evaluate is evaluateLinear for strategies, from the anchor.
func (s *steered) evaluate(z core.Point) error {
	for _, p := range core.Players {
		s.leave(p, z.Strategy[p])
	}
	err := s.evaluateLinear(core.Point{Strategy: s.move, Loss: z.Loss})
	for _, p := range core.Players {
		s.addAnchor(p, z.Loss[p])
	}
	return err
}

// Expect is told that the first player's next strategy will be the projection of
// base + gain·L, where L is the losses that are asked for next. fill sets a part of base.
func (s *steered) Expect(gain float64, fill func(base []float64, from int)) {
	if s.expected = s.chainer != nil; s.expected {
		s.gain = gain
		vec.Over(s.run.Machine, len(s.base), func(a, b int) { fill(s.base[a:b], a) })
	}
}

// chain guesses that the projection keeps its support. Its threshold then follows
// from the support's summed losses, which are known before the read.
func (s *steered) chain(move, loss []float64) error {
	const growth = 4 // of a move, from one iteration to the next
	at, atLoss := s.anchor.Strategy[s.first], s.anchor.Loss[s.first.Other()]
	total, count := s.run.Machine.Spans(len(at), func(a, b int) (total, count float64) {
		base, atLoss, gain := s.base[a:b], atLoss[a:b], s.gain
		for i, played := range s.played[a:b] {
			base[i] += gain * atLoss[i]
			total, count = total+played*base[i], count+played
		}
		return total, count
	})
	threshold := (total + s.gain*vec.Inner(s.run.Machine, s.playedSum, move) - 1) / count
	vec.Over(s.run.Machine, len(at), func(a, b int) {
		base, floor := s.base[a:b], s.floor[a:b]
		for i, weight := range at[a:b] {
			base[i], floor[i] = base[i]-threshold-weight, -weight
		}
	})
	s.run.CountRead(s.chainer.Chain(s.run.Reader(), kernels.Chain{
		Products: kernels.Products{Y: move, RY: loss, X: s.guess, RTX: s.sum},
		Base:     s.base, Floor: s.floor, Gain: s.gain, Reach: growth * s.reach,
	}))
	s.expected, s.guessed = false, true
	return s.run.Reader().Err()
}

// correct finds the first player's losses from those of the guess. The true move
// differs from it by a constant on the support, and in the few rows that crossed the
// threshold. After a restart it differs everywhere, which costs a read of its own.
func (s *steered) correct(z, move, loss []float64) error {
	const rounding = 1e-4 // of a guess, as a share of its reach
	tolerance := rounding * s.reach
	s.follow(z, move)
	if s.guessed = s.guessed && tolerance <= 4*rounding*s.reach; !s.guessed {
		return s.Linear(s.first, move, loss)
	}
	shift := s.commonShift(move)
	vec.Over(s.run.Machine, len(move), func(a, b int) {
		move, played := move[a:b], s.played[a:b]
		for i, guess := range s.guess[a:b] {
			if move[i] -= guess + shift*played[i]; math.Abs(move[i]) <= tolerance {
				move[i] = 0
			}
		}
	})
	s.scan(kernels.Products{X: move, RTX: loss})
	vec.Over(s.run.Machine, len(loss), func(a, b int) {
		loss, playedSum := loss[a:b], s.playedSum[a:b]
		for j, sum := range s.sum[a:b] {
			loss[j] = -(loss[j] + sum + shift*playedSum[j])
		}
	})
	s.guessed = false
	return s.run.Reader().Err()
}

// follow brings played and its sum up to date with z, and reach with its move.
func (s *steered) follow(z, move []float64) {
	change, lengths := s.floor, s.base // both are free until the next guess
	changes, _ := s.run.Machine.Spans(len(z), func(a, b int) (changes, _ float64) {
		change, played, lengths, move := change[a:b], s.played[a:b], lengths[a:b], move[a:b]
		for i, w := range z[a:b] {
			now := float64(-math.Float64bits(w) >> 63) // 1 for a weight above 0, without a branch
			change[i], played[i], lengths[i] = now-played[i], now, math.Abs(move[i])
			changes += math.Abs(change[i])
		}
		return changes, 0
	})
	if s.reach = s.run.Machine.Max(lengths); changes == 0 {
		return
	}
	s.scan(kernels.Products{X: change, RTX: s.addition})
	vec.Over(s.run.Machine, len(s.addition), func(a, b int) {
		sum := s.playedSum[a:b]
		for j, added := range s.addition[a:b] {
			sum[j] += added
		}
	})
}

// commonShift returns what most of the support has moved beyond the guess.
func (s *steered) commonShift(move []float64) float64 {
	var room [7]float64
	sample := room[:0]
	for i := 0; i < len(move) && len(sample) < len(room); i++ {
		if s.played[i] != 0 {
			sample = append(sample, move[i]-s.guess[i])
		}
	}
	if slices.Sort(sample); len(sample) == 0 {
		return 0
	}
	return sample[len(sample)/2]
}
