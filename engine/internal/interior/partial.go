package interior

import (
	"math"
	"math/rand/v2"

	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

const (
	// firstRank is that of the first partial factor.
	firstRank = 64
	// A round of pivots takes at most this many: a longer one would draw too many that are alike.
	longestRound = 256
)

// partial is a preconditioner of a limited rank. Its pivots are drawn at random, by
// how much of each column of G those before have left (Chen, Epperly, Tropp and Webber).
type partial struct {
	*kernels.Partial
	g          *weighted[float64]
	rank, held int     // wanted, and in the factor
	fall       float64 // of what the factor leaves, over the second half of its rank
	share      float64 // of the trace, that the factor leaves
	rng        *rand.Rand

	// sizes is the diagonal of GᵀG over p's weights, which changes little from one iterate to the next.
	sizes, odds []float64
}

func newPartial(g *weighted[float64], rank int) *partial {
	f := &partial{Partial: kernels.NewPartial(g.game.Reader()), g: g, rank: rank, rng: rand.New(rand.NewPCG(1, 1))}
	f.sizes, f.odds = vec.Uniform(len(g.roots)), make([]float64, len(g.roots))
	return f
}

func (f *partial) factor() error {
	if err := f.g.weigh(); err != nil {
		return err
	}
	for j, w := range f.g.spaces[f.g.p].weight {
		f.odds[j] = w * f.sizes[j]
	}
	f.Reset(len(f.odds))
	f.held = 0
	return f.extend()
}

// extend raises the factor to the wanted rank, at the same weights.
func (f *partial) extend() error {
	for f.held < f.rank {
		pivots := f.draw((f.rank - f.held) / rounds(f.rank-f.held))
		whole, left, err := f.Round(pivots, f.g.rows)
		if err != nil {
			return err
		}
		copy(f.odds, left)
		f.share = vec.Sum(left) / vec.Sum(whole)
		for j, w := range f.g.spaces[f.g.p].weight {
			f.sizes[j] = whole[j] / w
		}
		f.held += len(pivots)
	}
	f.fall = f.Fall()
	if !f.Factor() {
		return errIndefinite
	}
	return nil
}

func rounds(pivots int) int { return (pivots + longestRound - 1) / longestRound }

// draw returns distinct columns, at random by their odds.
func (f *partial) draw(count int) []int {
	keys := make([]float64, len(f.odds))
	for j, odds := range f.odds {
		keys[j] = odds / f.rng.ExpFloat64()
		if !(keys[j] < math.MaxFloat64) {
			keys[j] = math.MaxFloat64
		}
	}
	return f.g.game.Machine.NewSelector().TopK(keys, count)
}
