package workingset

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// anchored finds losses from a rough copy Q of the payoffs. They are exact at an
// anchor, and Q supplies only the change since then:
//
//	R·y ≈ R·y₀ + Q·(y − y₀).
//
// The error shrinks with the distance moved, so any accuracy is within reach.
type anchored struct {
	run     *core.Run
	payoffs game.Steering
	first   core.Player // whose strategies are the copy's rows
	anchor  core.Point
	move    core.Pair

	// Where the copy can chain, the read for the second player's losses also finds
	// those of a guess at the first player's next strategy.
	chainer             game.Chainer
	expected, guessed   bool
	base                []float64
	gain                float64
	least, guess, sum   []float64 // the guess is a move, and no entry is below least; sum is Qᵀ·guess
	played              []float64 // 1 on the first player's support
	playedSum, addition []float64 // playedSum is Qᵀ·played
	reach               float64   // the largest weight of the last move
}

func newAnchored(run *core.Run, copied game.Steering, anchor core.Point) *anchored {
	s := &anchored{run: run, payoffs: copied, first: run.ByRows(), anchor: anchor.Clone(), move: anchor.Strategy.Clone()}
	s.chainer, _ = copied.(game.Chainer)
	if s.chainer != nil {
		rows, cols := len(s.move[s.first]), len(s.move[s.first.Other()])
		s.base, s.least, s.guess, s.played = make([]float64, rows), make([]float64, rows), make([]float64, rows), make([]float64, rows)
		s.sum, s.playedSum, s.addition = make([]float64, cols), make([]float64, cols), make([]float64, cols)
	}
	return s
}

// Leader is the player whose strategies are the copy's rows.
func (s *anchored) Leader() core.Player { return s.first }

// moveAnchor takes a point with exact losses.
func (s *anchored) moveAnchor(z core.Point) {
	for _, p := range core.Players {
		s.anchor.Set(p, z)
	}
	s.guessed = false
}

func (s *anchored) scan(p kernels.Products) { s.run.CountRead(s.payoffs.Scan(s.run.Reader(), p)) }

// Linear finds the losses of any weights, on the copy alone.
func (s *anchored) Linear(p core.Player, z, loss []float64) error {
	if p != s.first {
		s.scan(kernels.Products{Y: z, RY: loss})
		return s.run.Reader().Err()
	}
	s.scan(kernels.Products{X: z, RTX: loss})
	vec.Negate(s.run.Machine, loss)
	return s.run.Reader().Err()
}

// Losses finds those of a strategy, from the anchor.
func (s *anchored) Losses(p core.Player, z, loss []float64) (err error) {
	move := s.move[p]
	s.findMove(p, z)
	switch {
	case s.chainer == nil, p != s.first && !s.expected:
		err = s.Linear(p, move, loss)
	case p == s.first:
		err = s.correct(z, move, loss)
	default:
		err = s.chain(move, loss)
	}
	s.add(loss, s.anchor.Loss[p])
	return err
}

// findMove finds p's move from the anchor to z.
func (s *anchored) findMove(p core.Player, z []float64) {
	vec.Over(s.run.Machine, len(z), func(a, b int) {
		move, at := s.move[p][a:b], s.anchor.Strategy[p][a:b]
		for i, w := range z[a:b] {
			move[i] = w - at[i]
		}
	})
}

func (s *anchored) add(sum, v []float64) {
	vec.Over(s.run.Machine, len(sum), func(a, b int) { vec.AddScaled(sum[a:b], 1, v[a:]) })
}

// evaluateLinear finds both players' losses for any weights, on the copy alone and in one read.
func (s *anchored) evaluateLinear(z core.Point) error {
	p, q := s.first, s.first.Other()
	s.scan(kernels.Products{X: z.Strategy[p], RTX: z.Loss[p], Y: z.Strategy[q], RY: z.Loss[q]})
	vec.Negate(s.run.Machine, z.Loss[p])
	return s.run.Reader().Err()
}

// evaluate is evaluateLinear for strategies, from the anchor.
func (s *anchored) evaluate(z core.Point) error {
	for _, p := range core.Players {
		s.findMove(p, z.Strategy[p])
	}
	err := s.evaluateLinear(core.Point{Strategy: s.move, Loss: z.Loss})
	for _, p := range core.Players {
		s.add(z.Loss[p], s.anchor.Loss[p])
	}
	return err
}

// Expect prepares the guess. See [firstorder.Copy].
func (s *anchored) Expect(gain float64, fill func(base []float64, from int)) {
	s.expected = s.chainer != nil
	if s.expected {
		s.gain = gain
		vec.Over(s.run.Machine, len(s.base), func(a, b int) { fill(s.base[a:b], a) })
	}
}

// chain guesses that the projection keeps its support. Its threshold then follows
// from the support's summed losses, which are known before the read.
func (s *anchored) chain(move, loss []float64) error {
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
	threshold := (total + s.gain*vec.Inner(s.run.Machine, s.playedSum, move) - s.run.Spaces[s.first].Total()) / count
	vec.Over(s.run.Machine, len(at), func(a, b int) {
		base, least := s.base[a:b], s.least[a:b]
		for i, weight := range at[a:b] {
			base[i], least[i] = base[i]-threshold-weight, -weight
		}
	})
	s.run.CountRead(s.chainer.Chain(s.run.Reader(), kernels.Chain{
		Products: kernels.Products{Y: move, RY: loss, X: s.guess, RTX: s.sum},
		Base:     s.base, Floor: s.least, Gain: s.gain, Reach: growth * s.reach,
	}))
	s.expected, s.guessed = false, true
	return s.run.Reader().Err()
}

// correct finds the first player's losses from those of the guess. The true move
// differs from it by a constant on the support, and in the few rows that crossed the
// threshold. After a restart it differs everywhere, which costs a read of its own.
func (s *anchored) correct(z, move, loss []float64) error {
	const rounding = 1e-4 // of a guess, as a share of its reach
	tolerance := rounding * s.reach
	s.follow(z, move)
	guessed := s.guessed && tolerance <= 4*rounding*s.reach
	s.guessed = false
	if !guessed {
		return s.Linear(s.first, move, loss)
	}
	shift := s.commonShift(move)
	vec.Over(s.run.Machine, len(move), func(a, b int) {
		move, played := move[a:b], s.played[a:b]
		for i, guess := range s.guess[a:b] {
			move[i] -= guess + shift*played[i]
			if math.Abs(move[i]) <= tolerance {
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
	return s.run.Reader().Err()
}

// follow brings played and its sum up to date with z, and reach with its move.
func (s *anchored) follow(z, move []float64) {
	change, lengths := s.least, s.base // both are free until the next guess
	changes, _ := s.run.Machine.Spans(len(z), func(a, b int) (changes, _ float64) {
		change, played, lengths, move := change[a:b], s.played[a:b], lengths[a:b], move[a:b]
		for i, w := range z[a:b] {
			now := float64(-math.Float64bits(w) >> 63) // 1 for a weight above 0, without a branch
			change[i], played[i], lengths[i] = now-played[i], now, math.Abs(move[i])
			changes += math.Abs(change[i])
		}
		return changes, 0
	})
	s.reach = s.run.Machine.Max(lengths)
	if changes == 0 {
		return
	}
	s.scan(kernels.Products{X: change, RTX: s.addition})
	s.add(s.playedSum, s.addition)
}

// commonShift returns what most of the support has moved beyond the guess.
func (s *anchored) commonShift(move []float64) float64 {
	var room [7]float64
	sample := room[:0]
	for i := 0; i < len(move) && len(sample) < len(room); i++ {
		if s.played[i] != 0 {
			sample = append(sample, move[i]-s.guess[i])
		}
	}
	slices.Sort(sample)
	if len(sample) == 0 {
		return 0
	}
	return sample[len(sample)/2]
}
