package engine_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/kernels"
)

func TestAutoSolvesEveryFamily(t *testing.T) {
	sizes := map[int]float64{500: 1e-9, 2000: 1e-6}
	if testing.Short() {
		sizes = map[int]float64{300: 1e-9}
	}
	for _, family := range game.Families() {
		for n, delta := range sizes {
			t.Run(fmt.Sprint(family, n), func(t *testing.T) {
				g := generate(game.Spec{Family: family, Rows: n, Seed: 1})
				r := gametest.Of(g)
				for _, start := range starts {
					wantStatus(t, solveAs(t, g, r, engine.Options{Delta: delta, Init: start}), engine.Solved)
				}
			})
		}
	}
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// awkwardGames have about n strategies a side.
func awkwardGames(n int) map[string]gametest.Payoffs {
	u := gametest.Random(n, n, 1)
	tournament := gametest.Fill(n, n, func(i, j int) float64 { return indicator(u[i][j] > u[j][i]) })
	return map[string]gametest.Payoffs{
		"1×1":            {{3}},
		"1×n":            gametest.Random(1, n, 1),
		"n×1":            gametest.Random(n, 1, 1),
		"constant":       u.Map(func(float64) float64 { return 7 }),
		"identity":       gametest.Fill(n, n, func(i, j int) float64 { return indicator(i == j) }),
		"diagonal":       gametest.Fill(n, n, func(i, j int) float64 { return indicator(i == j) * float64(i+1) }),
		"triangular":     gametest.Fill(n, n, func(i, j int) float64 { return indicator(i <= j) }),
		"lower random":   gametest.Fill(n, n, func(i, j int) float64 { return indicator(i >= j) * (u[i][j] - 0.5) }),
		"hilbert":        gametest.Fill(n, n, func(i, j int) float64 { return 1 / float64(i+j+1) }),
		"signed hilbert": gametest.Fill(n, n, func(i, j int) float64 { return float64(1-(i+j)%2*2) / float64(i+j+1) }),
		"repeated rows":  gametest.Fill(n, n, func(i, j int) float64 { return u[i/3][j] }),
		"repeated both":  gametest.Fill(n, n, func(i, j int) float64 { return u[i/2][j/2] }),
		"0/1 tournament": tournament,
		"±1 tournament":  gametest.Fill(n, n, func(i, j int) float64 { return tournament[i][j] - tournament[j][i] }),
		"sparse":         u.Map(func(a float64) float64 { return indicator(a < 0.02) }),
		"times 1e-300":   u.Map(func(a float64) float64 { return a * 1e-300 }),
		"times 1e300":    u.Map(func(a float64) float64 { return a * 1e300 }),
		"plus 1e9":       u.Map(func(a float64) float64 { return a + 1e9 }),
	}
}

// awkwardSizes lie on both sides of the largest game that goes straight to an LP.
func awkwardSizes() []int {
	if testing.Short() {
		return []int{20, 260}
	}
	return []int{20, 260, 600}
}

func TestAutoSolvesAwkwardGames(t *testing.T) {
	for _, n := range awkwardSizes() {
		for name, r := range awkwardGames(n) {
			t.Run(fmt.Sprint(name, " ", n), func(t *testing.T) {
				delta := 1e-9
				if name == "plus 1e9" {
					delta = 1e-6 // bounds near 1e9 are multiples of 1.2e-7
				}
				for _, start := range starts {
					wantStatus(t, solve(t, r, engine.Options{Delta: delta, Init: start}), engine.Solved)
				}
			})
		}
	}
}

func TestAutoSolvesThinGames(t *testing.T) {
	long := 200_000
	if testing.Short() {
		long = 5000
	}
	r := gametest.Random(50, long, 1)
	wantStatus(t, solve(t, r, engine.Options{Delta: 1e-9}), engine.Solved)
	wantStatus(t, solve(t, r.Transposed(), engine.Options{Delta: 1e-9}), engine.Solved)
}

func TestAutoSolvesAroundOneHugePayoff(t *testing.T) {
	for _, n := range awkwardSizes() {
		for _, huge := range []float64{1e6, -1e6} {
			for _, at := range []int{0, 3, n / 2} {
				r := gametest.Random(n, n, 2)
				r[at][at] = huge
				wantStatus(t, solve(t, r, engine.Options{Gap: 1e-6}), engine.Solved)
			}
		}
	}
}

func TestAutoStallsBelowFloat64(t *testing.T) {
	for _, n := range awkwardSizes()[:2] {
		for name, r := range awkwardGames(n) {
			t.Run(fmt.Sprint(name, " ", n), func(t *testing.T) {
				result := solve(t, r, engine.Options{Delta: 1e-30})
				if pure := support(result.RowStrategy) == 1 && support(result.ColStrategy) == 1; !pure && name != "constant" {
					wantStatus(t, result, engine.Stalled)
				}
				if result.RelativeGap > 1e-11 && name != "plus 1e9" {
					t.Errorf("gave up at a gap of %v", result.RelativeGap)
				}
			})
		}
	}
}

// Each tier rounds in its own way. On some of these games a gap of rounding errors
// falls below the target again and again, and the certificate refuses it each time.
func TestRefusedClaimsAreNoProgress(t *testing.T) {
	for _, n := range []int{260, 261, 300} {
		r := awkwardGames(n)["triangular"]
		for _, tier := range kernels.Tiers() {
			for _, method := range []engine.Method{engine.Auto, engine.Descent} {
				t.Run(fmt.Sprint(n, " ", tier, " ", method), func(t *testing.T) {
					result := solve(t, r, engine.Options{Method: method, Kernel: tier, Delta: 1e-30, MaxIter: 20_000})
					if result.Status == engine.IterationLimit {
						t.Errorf("went on at a gap of %v: %+v", result.Gap, result.Phases)
					}
				})
			}
		}
	}
}

func TestSmallGamesGetExactZeros(t *testing.T) {
	// Rock, paper and scissors, beside a fourth move that loses narrowly to all.
	r := gametest.Payoffs{{0, -1, 1, 1e-3}, {1, 0, -1, 1e-3}, {-1, 1, 0, 1e-3}, {-1e-3, -1e-3, -1e-3, 0}}
	result := solve(t, r, engine.Options{Delta: 0.01})
	if result.RowStrategy[3] != 0 || result.ColStrategy[3] != 0 || result.Gap > 1e-14 || !slices.Equal(phases(result), []string{"lp"}) {
		t.Errorf("got %+v", result)
	}
}

func TestAutoRoutes(t *testing.T) {
	for _, c := range []struct {
		spec  game.Spec
		delta float64
		want  []string
	}{
		{game.Spec{Family: game.LowRank, Rows: 1000}, 1e-9, []string{"descent"}},
		{game.Spec{Family: game.Blotto, Rows: 3000}, 1e-9, []string{"descent"}}, // after its k has doubled
		{game.Spec{Family: game.Gaussian, Rows: 2000}, 1e-2, []string{"descent", "level"}},
		{game.Spec{Family: game.Uniform, Rows: 1000}, 1e-3, []string{"descent", "pdhg"}},
		{game.Spec{Family: game.Duel, Rows: 500}, 1e-8, []string{"descent", "pdhg", "compressed"}},
	} {
		c.spec.Seed = 1
		result := gametest.Must(engine.Solve(t.Context(), generate(c.spec), engine.Options{Delta: c.delta}))
		iterations, passes := 0, 0.0
		for _, p := range result.Phases {
			iterations, passes = iterations+p.Iterations, passes+p.Passes
		}
		if !slices.Equal(phases(result), c.want) || iterations != result.Iterations || math.Abs(passes-result.Passes) > 1e-9 {
			t.Errorf("%s: %d iterations and %v passes in %+v, want %v", c.spec.Family, result.Iterations, result.Passes, result.Phases, c.want)
		}
	}
}

func TestAutoSpendsFewPivotsOnNoise(t *testing.T) {
	for seed := range uint64(5) {
		g := generate(game.Spec{Family: game.Uniform, Rows: 1000, Seed: seed})
		if first := gametest.Must(engine.Solve(t.Context(), g, engine.Options{})).Phases[0]; first.LP.Pivots > 500 {
			t.Errorf("seed %d: %+v", seed, first)
		}
	}
}

// An LP that is started from a small guess at a large support must hand back to
// PDHG, not grow until it is the whole game.
func TestAutoLeavesAnLPThatOutgrowsItsGuess(t *testing.T) {
	r := gametest.Random(3000, 3000, 1)
	result := solveAs(t, asFunc(r), r, engine.Options{Delta: 0.01})
	wantStatus(t, result, engine.Solved)
	for _, p := range result.Phases {
		if p.LP.Solves > 10 {
			t.Errorf("phase %+v", p)
		}
	}
}

func TestValueFollowsTheGamesSymmetries(t *testing.T) {
	const delta = 1e-9
	rapid.Check(t, func(t *rapid.T) {
		least, most := 1, 30
		if rapid.IntRange(0, 19).Draw(t, "large") == 19 {
			least, most = 257, 280
		}
		r := gametest.Draw(t, least, most)
		shift, scale := rapid.Float64Range(-1e3, 1e3).Draw(t, "shift"), math.Pow10(rapid.IntRange(-200, 200).Draw(t, "scale"))
		shuffle := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "order"), 0))
		rows, cols := shuffle.Perm(len(r)), shuffle.Perm(len(r[0]))
		value := func(r gametest.Payoffs) float64 {
			result := solve(t, r, engine.Options{Delta: delta})
			wantStatus(t, result, engine.Solved)
			return result.Value
		}
		want := value(r)
		for name, got := range map[string]float64{
			"shifted":  value(r.Map(func(a float64) float64 { return a + shift })) - shift,
			"scaled":   value(r.Map(func(a float64) float64 { return a * scale })) / scale,
			"permuted": value(gametest.Fill(len(rows), len(cols), func(i, j int) float64 { return r[rows[i]][cols[j]] })),
			"swapped":  -value(r.Transposed().Map(func(a float64) float64 { return -a })),
		} {
			if math.Abs(got-want) > 2*delta*r.Range()+1e-12 {
				t.Fatalf("%s: value %v, want %v", name, got, want)
			}
		}
	})
}
