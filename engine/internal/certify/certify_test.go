package certify_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/certify"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/space"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

func prove(g game.Game, goal certify.Goal, x, y []float64) certify.Certificate {
	m, centring := gametest.Machine(), game.Centred(g)
	j := gametest.Must(certify.NewJudge(m, centring, space.Of(g), gametest.Must(centring.Game.Survey(m))))
	return gametest.Must(j.Certify(m, goal, [2][]float64{x, y}))
}

// exactBound is max(Ry) in fractions, for weights in the proportions of y.
func exactBound(r gametest.Payoffs, y []float64) (most *big.Rat) {
	for _, row := range r {
		sum, total := new(big.Rat), new(big.Rat)
		for j, w := range y {
			weight := new(big.Rat).SetFloat64(w)
			total.Add(total, weight)
			sum.Add(sum, weight.Mul(weight, new(big.Rat).SetFloat64(row[j])))
		}
		if sum.Quo(sum, total); most == nil || sum.Cmp(most) > 0 {
			most = sum
		}
	}
	return most
}

// In a circulant game, uniform play has a gap of exactly 0, and a nudge gives it one far below float64's rounding.
func TestATinyGapIsTheExactOneInEveryStorage(t *testing.T) {
	for seed := range uint64(12) {
		rng, n := rand.New(rand.NewPCG(seed, 1)), 3+int(seed)*9
		first := gametest.Random(1, n, seed)[0]
		r := gametest.Fill(n, n, func(i, j int) float64 { return first[(i+j)%n] - 0.5 })
		x, y := vec.Uniform(n), vec.Uniform(n)
		x[rng.IntN(n)] *= 1 + 0x1p-50
		computed := gametest.Must(game.FromFunc(game.Func{Rows: n, Cols: n, Payoff: func(i, j int) float64 { return r[i][j] }}))
		for name, g := range map[string]game.Game{"rows": r.Game(), "columns": game.Transpose(r.Transposed().Game()), "sparse": r.Sparse(), "computed": computed} {
			c := prove(g, certify.Goal{Gap: 1e-9}, x, y)
			negated := r.Transposed().Map(func(a float64) float64 { return -a })
			want, _ := new(big.Rat).Add(exactBound(r, c.Strategy[1]), exactBound(negated, c.Strategy[0])).Float64()
			if want = max(want, c.Upper-c.Lower); math.Abs(c.Gap-want) > 1e-6*want {
				t.Errorf("seed %d, %s: the gap is %g, want %g", seed, name, c.Gap, want)
			}
		}
	}
}

func TestTheBoundsAreThoseOfPlainLoopsAtAnyScale(t *testing.T) {
	r := gametest.Random(7, 11, 1)
	x, y := gametest.Random(1, 7, 2)[0], gametest.Random(1, 11, 3)[0]
	vec.Normalise(x)
	vec.Normalise(y)
	for _, scale := range []float64{1e-300, 1, 1e300} {
		scaled := r.Map(func(a float64) float64 { return (a + 100) * scale })
		c := prove(scaled.Game(), certify.Goal{Delta: 1e-6}, x, y)
		lower, upper := scaled.Bounds(x, y)
		if math.Abs(c.Lower-lower) > 1e-12*scale || math.Abs(c.Upper-upper) > 1e-12*scale || c.Met || c.Value < c.Lower || c.Value > c.Upper {
			t.Errorf("scale %g: got %+v, want %v to %v", scale, c, lower, upper)
		}
	}
}

func TestAGapThatOnlyAnOutlierMakesSmallIsCoarse(t *testing.T) {
	g := gametest.Payoffs{{3, -1}, {-2, 1}, {-1e9, -1e9}}.Game()
	goal := certify.Goal{Delta: 1e-6, Sharp: true}
	if c := prove(g, goal, []float64{0.5, 0.5, 0}, []float64{0.5, 0.5}); !c.Met || !c.Coarse || c.Final {
		t.Errorf("uniform play: %+v", c)
	}
	if c := prove(g, goal, []float64{3.0 / 7, 4.0 / 7, 0}, []float64{2.0 / 7, 5.0 / 7}); !c.Met || c.Coarse || !c.Final {
		t.Errorf("the equilibrium: %+v", c)
	}
}

// Uniform play in Kuhn poker concedes 11/12 in all.
func TestATreesBoundsAreWhatBestResponsesEarn(t *testing.T) {
	b := game.NewTreeBuilder(t.Context(), 0)
	sets := map[[3]int]int{}
	decide := func(player game.Mover, card, history int) {
		key := [3]int{int(player), card, history}
		if set, known := sets[key]; known {
			b.Decide(player, set)
		} else {
			sets[key] = b.NewSet(player, "", []string{"pass", "bet"})
		}
	}
	b.Chance(vec.Uniform(6))
	for _, cards := range [][2]int{{0, 1}, {0, 2}, {1, 0}, {1, 2}, {2, 0}, {2, 1}} {
		won := math.Copysign(1, float64(cards[0]-cards[1]))
		decide(game.RowPlayer, cards[0], 0)
		decide(game.ColPlayer, cards[1], 0)
		b.Leaf(won)
		decide(game.RowPlayer, cards[0], 1)
		b.Leaf(-1)
		b.Leaf(2 * won)
		decide(game.ColPlayer, cards[1], 1)
		b.Leaf(1)
		b.Leaf(2 * won)
	}
	g, m := gametest.Must(b.Game(1)), gametest.Machine()
	spaces := space.Of(g)
	c := prove(g, certify.Goal{Delta: 1e-6}, spaces[0].Uniform(m), spaces[1].Uniform(m))
	if math.Abs(c.Gap-11.0/12) > 1e-14 || math.Abs(c.Value-0.125) > 1e-14 || c.Description[0].Behaviour[1] != 0.5 {
		t.Errorf("got %+v", c)
	}
}
