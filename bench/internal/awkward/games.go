package awkward

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
)

// MaxSide is the most strategies that a player has.
const MaxSide = 128

// Game is an awkward game.
type Game struct {
	Kind       string // a base and its twists, joined by "+"
	Rows, Cols int
	Payoffs    []float64 // row by row
}

// New returns the game of a seed: a base with up to three twists. Its sides are
// log-uniform, so most games are small.
func New(seed uint64) Game {
	for rng := rand.New(rand.NewPCG(seed, 0)); ; {
		d := draft{Rand: rng, Game: Game{Rows: side(rng), Cols: side(rng)}}
		if rng.IntN(3) == 0 {
			d.Cols = d.Rows
		}
		d.Payoffs = make([]float64, d.Rows*d.Cols)
		base := bases[rng.IntN(len(bases))]
		d.Kind = base.name
		base.apply(d)
		for range rng.IntN(4) {
			twist := twists[rng.IntN(len(twists))]
			d.Kind += "+" + twist.name
			twist.apply(d)
		}
		if d.certifiable() {
			return d.Game
		}
	}
}

func (g Game) String() string { return fmt.Sprintf("%d×%d %s", g.Rows, g.Cols, g.Kind) }

func (g Game) build(context.Context) (game.Game, error) {
	return game.FromSlice(g.Rows, g.Cols, slices.Clone(g.Payoffs))
}

func side(rng *rand.Rand) int {
	if rng.IntN(100) == 0 {
		return 1
	}
	return min(int(2*math.Pow((MaxSide+1)/2.0, rng.Float64())), MaxSide)
}

// certifiable reports whether the payoffs are finite, and float64 resolves the
// target at their size: they are constant, or their range is neither lost beside an
// offset nor near underflow.
func (g Game) certifiable() bool {
	low, high := slices.Min(g.Payoffs), slices.Max(g.Payoffs)
	size := max(-low, high)
	return size <= math.MaxFloat64 && (low == high || high-low >= max(size/1e3, 1e-290))
}

// draft is a game being drawn.
type draft struct {
	*rand.Rand
	Game
}

// set replaces each payoff a, row by row.
func (d draft) set(entry func(i, j int, a float64) float64) {
	for at, a := range d.Payoffs {
		d.Payoffs[at] = entry(at/d.Cols, at%d.Cols, a)
	}
}

func (d draft) fill(draw func() float64) { d.set(func(_, _ int, _ float64) float64 { return draw() }) }

// decades draws a number between 10^low and 10^high, log-uniformly.
func (d draft) decades(low, high float64) float64 {
	return math.Exp(math.Ln10 * (low + (high-low)*d.Float64()))
}

func (d draft) sign() float64 { return float64(2*d.IntN(2) - 1) }

func (d draft) size() float64 { return max(-slices.Min(d.Payoffs), slices.Max(d.Payoffs)) }

func draws[T int | int64 | float64 | step](n int, draw func() T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = draw()
	}
	return values
}

// step fills or changes a draft.
type step struct {
	name  string
	apply func(draft)
}

var bases = []step{
	{"gaussian", func(d draft) { d.fill(d.NormFloat64) }},
	{"uniform", func(d draft) { d.fill(d.Float64) }},
	{"ties", func(d draft) {
		levels := 2 + d.IntN(4)
		d.fill(func() float64 { return float64(d.IntN(levels) - 1) })
	}},
	{"sparse", func(d draft) {
		share := d.decades(-2, -0.3)
		d.fill(func() float64 { return math.Floor(d.Float64() + share) })
	}},
	{"decades", func(d draft) {
		reach, signed := d.decades(0.5, math.Log10(300)), d.IntN(2) == 0
		d.fill(func() float64 {
			if signed {
				return d.sign() * d.decades(-reach, reach)
			}
			return d.decades(-reach, reach)
		})
	}},
	{"low-rank", func(d draft) {
		fall := d.decades(-3, 0)
		for k := range 1 + d.IntN(6) {
			u, v, weight := draws(d.Rows, d.NormFloat64), draws(d.Cols, d.NormFloat64), math.Pow(fall, float64(k))
			d.set(func(i, j int, a float64) float64 { return a + weight*u[i]*v[j] })
		}
	}},
	{"bell", func(d draft) {
		s, t, width := draws(d.Rows, d.Float64), draws(d.Cols, d.Float64), d.decades(-3, 0)
		d.set(func(i, j int, _ float64) float64 { return math.Exp(-(s[i] - t[j]) * (s[i] - t[j]) / width) })
	}},
	{"hilbert", func(d draft) {
		flip := d.sign() // −1 makes a chequerboard, which has no saddle point
		d.set(func(i, j int, _ float64) float64 { return math.Pow(flip, float64((i+j)%2)) / float64(i+j+1) })
	}},
	{"diagonal", func(d draft) {
		reach, above := 12*d.Float64(), float64(d.IntN(3)-1)
		d.set(func(i, j int, _ float64) float64 {
			if i%d.Cols == j%d.Rows {
				return d.decades(-reach, 0)
			} else if i < j {
				return above
			}
			return 0
		})
	}},
	{"cycle", func(d draft) {
		offsets := draws(d.Cols, func() int { return d.IntN(3) - 1 })
		d.set(func(i, j int, _ float64) float64 { return float64(offsets[(i+j)%d.Cols]) })
	}},
}

var twists = []step{
	{"near-ties", func(d draft) {
		noise := d.size() * d.decades(-16, -5)
		d.set(func(_, _ int, a float64) float64 { return a + noise*d.NormFloat64() })
	}},
	{"rounded", func(d draft) {
		if unit := d.size() / float64(1+d.IntN(10)); unit > 0 {
			d.set(func(_, _ int, a float64) float64 { return unit * math.Round(a/unit) })
		}
	}},
	{"penalties", func(d draft) {
		penalty := d.sign() * d.size() * d.decades(3, 15)
		for range int(d.decades(0, math.Log10(2+float64(len(d.Payoffs))/4))) {
			d.Payoffs[d.IntN(len(d.Payoffs))] = penalty
		}
	}},
	{"units", func(d draft) {
		units := func(n int) []float64 {
			reach := d.decades(-1, 1.5)
			return draws(n, func() float64 { return d.decades(-reach, reach) })
		}
		row, col := units(d.Rows), units(d.Cols)
		d.set(func(i, j int, a float64) float64 { return row[i] * a * col[j] })
	}},
	{"duplicates", func(d draft) {
		originals := func(n int) []int {
			count := n - d.IntN(n)*3/4
			return draws(n, func() int { return d.IntN(count) })
		}
		row, col, old := originals(d.Rows), originals(d.Cols), slices.Clone(d.Payoffs)
		d.set(func(i, j int, _ float64) float64 { return old[row[i]*d.Cols+col[j]] })
	}},
	{"blends", func(d draft) { // a row that mixes two others ties with them wherever both are played
		for range 1 + d.Rows/2 {
			to, a, b, w := d.IntN(d.Rows)*d.Cols, d.IntN(d.Rows)*d.Cols, d.IntN(d.Rows)*d.Cols, d.Float64()
			for j := range d.Cols {
				d.Payoffs[to+j] = w*d.Payoffs[a+j] + (1-w)*d.Payoffs[b+j]
			}
		}
	}},
	{"skew", func(d draft) {
		old, n := slices.Clone(d.Payoffs), min(d.Rows, d.Cols)
		d.set(func(i, j int, _ float64) float64 { return old[i%n*d.Cols+j%n] - old[j%n*d.Cols+i%n] })
	}},
	{"offset", func(d draft) {
		offset := d.sign() * d.size() * d.decades(-1, 2.5)
		d.set(func(_, _ int, a float64) float64 { return a + offset })
	}},
	{"rescaled", func(d draft) {
		factor := d.sign() * d.decades(-280, 300)
		d.set(func(_, _ int, a float64) float64 { return a * factor })
	}},
}
