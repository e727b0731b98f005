package engine_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

// exactBest is the most that a row of r earns against y, whose weights are made to sum to 1.
func exactBest(r gametest.Payoffs, y []float64) (best *big.Rat) {
	for _, row := range r {
		sum, total := new(big.Rat), new(big.Rat)
		for j, a := range row {
			weight := new(big.Rat).SetFloat64(y[j])
			total.Add(total, weight)
			sum.Add(sum, weight.Mul(weight, new(big.Rat).SetFloat64(a)))
		}
		if sum.Quo(sum, total); best == nil || sum.Cmp(best) > 0 {
			best = sum
		}
	}
	return best
}

func TestNoGapIsBelowTheExactOne(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 2))
		offset, huge := []float64{0, 3, 1e9}[seed%3], seed%5 == 0
		r := gametest.Fill(2+rng.IntN(12), 2+rng.IntN(12), func(i, j int) float64 {
			if huge && i == j {
				return -1e9
			}
			return offset + rng.NormFloat64()
		})
		computed := gametest.Must(game.FromFunc(game.Func{Rows: len(r), Cols: len(r[0]), Payoff: func(i, j int) float64 { return r[i][j] }}))
		for form, g := range map[string]game.Game{"dense": r.Game(), "sparse": r.Sparse(), "computed": computed} {
			result := gametest.Must(engine.Solve(t.Context(), g, engine.Options{Delta: 1e-13}))
			negated := r.Transposed().Map(func(a float64) float64 { return -a })
			exact, _ := new(big.Rat).Add(exactBest(r, result.ColStrategy), exactBest(negated, result.RowStrategy)).Float64()
			if result.Gap < exact*(1-1e-2) {
				t.Errorf("seed %d, %s: a gap of %g, where the exact one is %g", seed, form, result.Gap, exact)
			}
		}
	}
}

func TestALargeGamesTinyGapIsTheExactOne(t *testing.T) {
	for _, rank := range []int{3, 200} { // a small support, and a large one
		u, v := gametest.Random(300, rank, 1), gametest.Random(rank, 320, 2)
		r := gametest.Fill(300, 320, func(i, j int) (sum float64) {
			for k := range rank {
				sum += (u[i][k] - 0.5) * (v[k][j] - 0.5)
			}
			return sum
		})
		result := gametest.Must(engine.Solve(t.Context(), r.Game(), engine.Options{Method: engine.LP, Delta: 1e-9}))
		negated := r.Transposed().Map(func(a float64) float64 { return -a })
		exact, _ := new(big.Rat).Add(exactBest(r, result.ColStrategy), exactBest(negated, result.RowStrategy)).Float64()
		if result.Gap < exact*(1-1e-2) || result.Gap > exact*(1+1e-2)+1e-16*r.Range() {
			t.Errorf("rank %d: a gap of %g, where the exact one is %g", rank, result.Gap, exact)
		}
	}
}

// kuhn returns Kuhn poker with the offset added to each leaf.
func kuhn(t *testing.T, offset int64) game.Game {
	text := regexp.MustCompile(`\{ (\d+) -\d+ \}`).ReplaceAllFunc(gametest.Must(os.ReadFile("testdata/offset.efg")), func(payoffs []byte) []byte {
		leaf := gametest.Must(strconv.ParseInt(string(regexp.MustCompile(`\d+`).Find(payoffs)), 10, 64)) - 1e9 + offset
		return []byte("{ " + strconv.FormatInt(leaf, 10) + " " + strconv.FormatInt(-leaf, 10) + " }")
	})
	path := filepath.Join(t.TempDir(), "kuhn.efg")
	gametest.Must(0, os.WriteFile(path, text, 0o600))
	return gametest.Must(gamefile.Open(t.Context(), path, gamefile.Options{})).Game
}

func TestAnOffsetChangesNoTreesAnswer(t *testing.T) {
	plain := kuhn(t, 0)
	for _, offset := range []int64{1e3, 1e9, -1e12} {
		g := kuhn(t, offset)
		for _, o := range []engine.Options{{Delta: 1e-9}, {Method: engine.Interior, Delta: 1e-9}, {Method: engine.PRM}, {Minimize: true}} {
			result := gametest.Must(engine.Solve(t.Context(), g, o))
			truth := gametest.Must(engine.Verify(t.Context(), plain, result.RowStrategy, result.ColStrategy, engine.Options{Minimize: o.Minimize}))
			if wantStatus(t, result, engine.Solved); truth.Gap > result.Gap+1e-14 || math.Abs(result.Value-float64(offset)-truth.Value) > 0x1p-52*math.Abs(float64(offset)) {
				t.Errorf("offset %d: a gap of %g at %v, and truly %g at %v", offset, result.Gap, result.Value, truth.Gap, truth.Value)
			}
		}
	}
}

// Its payoffs have been rounded with the offset in them, so nothing can take that out.
func TestASequenceFormWithAnOffsetIsNotFalselySolved(t *testing.T) {
	g := kuhn(t, 1e12)
	tree, _ := game.AsTree(g)
	a, _ := game.Compressed(g)
	rounded := gametest.Must(game.FromSequenceForm(gametest.Must(game.FromCompressed(a.Rows, a.Cols, a.Start, indices64(a.Index), a.F64)), tree))
	result := gametest.Must(engine.Solve(t.Context(), rounded, engine.Options{Delta: 1e-9, MaxIter: 3000}))
	if result.Status == engine.Solved || result.Gap < 1e-7 {
		t.Errorf("%s at a gap of %g", result.Status, result.Gap)
	}
}

func indices64(narrow []int32) (wide []int64) {
	for _, i := range narrow {
		wide = append(wide, int64(i))
	}
	return wide
}

func TestNearTiesAndLongChainsReachTheTarget(t *testing.T) {
	b := game.NewTreeBuilder(t.Context(), 0)
	for k := range 5000 { // whoever stops loses
		b.NewSet(game.Mover(k%2), "", []string{"stop", "go"})
		b.Leaf(float64(2*(k%2) - 1))
	}
	b.Leaf(0)
	games := map[string]game.Game{"chain": gametest.Must(b.Game(0))}
	for _, name := range []string{"near_ties.efg", "near_ties_large.efg"} {
		games[name] = gametest.Must(gamefile.Open(t.Context(), filepath.Join("testdata", name), gamefile.Options{})).Game
	}
	for name, g := range games {
		for _, method := range []engine.Method{engine.Auto, engine.Interior} {
			if result := gametest.Must(engine.Solve(t.Context(), g, engine.Options{Method: method, Delta: 1e-9})); result.Status != engine.Solved {
				t.Errorf("%s, %s: %s at %g", name, method, result.Status, result.RelativeGap)
			}
		}
	}
}

func TestAGapInTheLastDigitNeedsNoWarning(t *testing.T) {
	g := gametest.Must(gamefile.Open(t.Context(), "testdata/last_digit.csv", gamefile.Options{})).Game
	if result := gametest.Must(engine.Solve(t.Context(), g, engine.Options{})); len(result.Warnings) > 0 || math.Abs(result.Value-815.7636107542) > 1e-9 {
		t.Errorf("a value of %v, with %q", result.Value, result.Warnings)
	}
}
