package engine_test

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

var limitSeeds = flag.Uint64("limit-seeds", 300, "how many random games with budgets and constraints to try")

// limits is one player's budget and constraints.
type limits struct {
	n           int
	budget      float64
	constraints []engine.Constraint
}

// drawLimits lays constraints through or near one strategy, so that some strategy meets them all.
func drawLimits(rng *rand.Rand, n, most int) limits {
	l := limits{n: n, budget: []float64{1, 1, float64(1 + rng.IntN(n)), 0.25 + rng.Float64()*(float64(n)-0.25)}[rng.IntN(4)]}
	inside := make([]float64, n)
	for range 1 + rng.IntN(3)*rng.IntN(n) { // one round gives a vertex
		left := l.budget
		for _, i := range rng.Perm(n) {
			inside[i], left = inside[i]+min(left, 1), max(left-1, 0)
		}
	}
	vec.Scale(inside, l.budget/vec.Sum(inside))
	for range rng.IntN(most + 1) {
		c, unit, kind := engine.Constraint{Coefficients: make([]float64, n)}, math.Pow(10, float64(rng.IntN(7)-3)), rng.IntN(6)
		for i := range c.Coefficients {
			c.Coefficients[i] = unit * []float64{rng.NormFloat64(), rng.Float64(), float64(rng.IntN(2)), 0, 1, 50 + rng.Float64()}[kind]
		}
		if kind == 3 {
			c.Coefficients[rng.IntN(n)] = unit * float64(1-2*rng.IntN(2))
		}
		at := vec.Dot(c.Coefficients, inside)
		room := []float64{1e-14 * unit * 50, 0.2 * unit * rng.Float64() / math.Sqrt(float64(n))}[rng.IntN(2)]
		bounds := [][2]float64{{math.Inf(-1), at + room}, {at - room, math.Inf(1)}, {at - room, at + room}, {at, at}}[rng.IntN(4)]
		c.Lower, c.Upper = bounds[0], bounds[1]
		l.constraints = append(l.constraints, c)
		if rng.IntN(5) == 0 {
			l.constraints = append(l.constraints, c)
		}
	}
	return l
}

// excess is the most by which z breaks a limit, as a share of its largest coefficient.
func (l limits) excess(z []float64) float64 {
	most := max(math.Abs(vec.Sum(z)-l.budget), -slices.Min(z), slices.Max(z)-1)
	for _, c := range l.constraints {
		at, size := vec.Dot(c.Coefficients, z), max(slices.Max(c.Coefficients), -slices.Min(c.Coefficients), 1e-300)
		most = max(most, (at-c.Upper)/size, (c.Lower-at)/size)
	}
	return most
}

// vertices tries every choice of n planes. The game on two players' vertices has the value of the whole LP.
func (l limits) vertices() (found [][]float64) {
	planes := [][]float64{}
	for i := range l.n {
		for _, bound := range []float64{0, 1} {
			plane := make([]float64, l.n+1)
			plane[i], plane[l.n] = 1, bound
			planes = append(planes, plane)
		}
	}
	for _, c := range l.constraints {
		for _, bound := range slices.Compact([]float64{c.Lower, c.Upper}) {
			if !math.IsInf(bound, 0) {
				planes = append(planes, append(slices.Clone(c.Coefficients), bound))
			}
		}
	}
	var choose func(chosen [][]float64, from int)
	choose = func(chosen [][]float64, from int) {
		for k := from; k < len(planes) && len(chosen) < l.n; k++ {
			choose(append(slices.Clip(chosen), planes[k]), k+1)
		}
		if z := meet(chosen); len(z) == l.n && l.excess(z) < 1e-11 && !slices.ContainsFunc(found, func(v []float64) bool { return distance(v, z) < 1e-10 }) {
			found = append(found, z)
		}
	}
	choose([][]float64{append(slices.Repeat([]float64{1}, l.n), l.budget)}, 0)
	return found
}

func distance(a, b []float64) (most float64) {
	for i := range a {
		most = max(most, math.Abs(a[i]-b[i]))
	}
	return most
}

// meet returns the one point on all planes, or nil.
func meet(planes [][]float64) (z []float64) {
	n := len(planes)
	if n != len(planes[0])-1 {
		return nil
	}
	a := make([][]float64, n)
	for r, plane := range planes {
		a[r] = slices.Clone(plane)
		vec.Scale(a[r], 1/max(slices.Max(plane[:n]), -slices.Min(plane[:n]), 1e-300))
	}
	for k := range n {
		slices.SortStableFunc(a[k:], func(u, v []float64) int { return int(math.Copysign(1, math.Abs(v[k])-math.Abs(u[k]))) })
		if math.Abs(a[k][k]) < 1e-9 {
			return nil
		}
		vec.Scale(a[k], 1/a[k][k])
		for r := range a {
			if r != k {
				vec.AddScaled(a[r], -a[r][k], a[k])
			}
		}
	}
	for _, row := range a {
		z = append(z, row[n])
	}
	return z
}

func limited(row, col limits, o engine.Options) engine.Options {
	o.RowBudget, o.RowConstraints, o.ColBudget, o.ColConstraints = row.budget, row.constraints, col.budget, col.constraints
	return o
}

// bound is what the prices prove for a player with the given gains, by plain loops.
func (l limits) bound(gain, prices []float64) (bound float64) {
	net := slices.Clone(gain)
	for k, c := range l.constraints {
		vec.AddScaled(net, -prices[k], c.Coefficients)
		if prices[k] > 0 {
			bound += prices[k] * c.Upper
		} else if prices[k] < 0 {
			bound += prices[k] * c.Lower
		}
	}
	slices.Sort(net)
	left := l.budget
	for _, g := range slices.Backward(net) {
		bound, left = bound+min(left, 1)*g, max(left-1, 0)
	}
	return bound
}

// checkLimited proves an answer's gap from its prices alone, and sees that Verify does the same.
func checkLimited(t *testing.T, g game.Game, r gametest.Payoffs, row, col limits, o engine.Options, got engine.Result) {
	t.Helper()
	ry, rtx := r.Products(got.RowStrategy, got.ColStrategy)
	if o.Minimize {
		vec.Scale(ry, -1)
	} else {
		vec.Scale(rtx, -1)
	}
	gap, rounding := row.bound(ry, got.RowPrices)+col.bound(rtx, got.ColPrices), 1e-9*max(r.Range(), 1)
	if off := max(row.excess(got.RowStrategy)/row.budget, col.excess(got.ColStrategy)/col.budget); got.Status != engine.Solved || off > 2e-10 || gap > got.Gap+rounding {
		t.Fatalf("%s with a gap of %g, the prices prove %g, and the limits are off by %g: %+v", got.Status, got.Gap, gap, off, got.Phases)
	}
	for _, prices := range [][2][]float64{{got.RowPrices, got.ColPrices}, {}} {
		o.RowPrices, o.ColPrices = prices[0], prices[1]
		if c, err := engine.Verify(t.Context(), g, got.RowStrategy, got.ColStrategy, o); err != nil || math.Abs(c.Gap-got.Gap) > rounding/100 {
			t.Fatalf("the gap is %g, and Verify finds %g: %v", got.Gap, c.Gap, err)
		}
	}
}

func TestBudgetsAndConstraintsAgreeWithTheGameOnTheirVertices(t *testing.T) {
	for seed := range *limitSeeds {
		rng := rand.New(rand.NewPCG(seed, 27))
		row, col := drawLimits(rng, 1+rng.IntN(5), 3), drawLimits(rng, 1+rng.IntN(5), 3)
		r := gametest.Random(row.n, col.n, seed)
		r = []gametest.Payoffs{r, r.Map(func(a float64) float64 { return math.Round(2 * a) }), r.Map(func(a float64) float64 { return a + 100 })}[seed%3]
		xs, ys := row.vertices(), col.vertices()
		if len(xs) == 0 || len(ys) == 0 {
			t.Fatalf("seed %d: no vertex", seed)
		}
		whole := gametest.Fill(len(xs), len(ys), func(i, j int) float64 {
			ry, _ := r.Products(xs[i], ys[j])
			return vec.Dot(xs[i], ry)
		})
		minimize := seed%5 == 0
		want := gametest.Must(engine.Solve(t.Context(), whole.Game(), engine.Options{Method: engine.LP, Minimize: minimize})).Value
		for _, method := range []engine.Method{engine.Auto, engine.PDHG, engine.Interior} {
			t.Run(fmt.Sprint(seed, method), func(t *testing.T) {
				o := limited(row, col, engine.Options{Method: method, Gap: 1e-8, Minimize: minimize})
				got, err := engine.Solve(t.Context(), r.Game(), o)
				if err != nil || got.Lower > want+1e-8 || got.Upper < want-1e-8 {
					t.Fatalf("the value %v is not within %v and %v: %v", want, got.Lower, got.Upper, err)
				}
				checkLimited(t, r.Game(), r, row, col, o, got)
			})
		}
	}
}

func TestLargerLimitedGamesAreProvedByTheirPrices(t *testing.T) {
	for seed := range *limitSeeds / 12 {
		rng := rand.New(rand.NewPCG(seed, 28))
		row, col := drawLimits(rng, 20+rng.IntN(300), 8), drawLimits(rng, 20+rng.IntN(300), 8)
		r := gametest.Random(row.n, col.n, seed)
		g := r.Game()
		switch seed % 4 {
		case 1:
			r = r.Map(func(a float64) float64 { return max(a-0.97, 0) })
			g = r.Sparse()
		case 2:
			r = gametest.Fill(row.n, col.n, func(i, j int) float64 {
				return math.Sqrt(math.Abs(float64(i)/float64(row.n) - float64(j)/float64(col.n)))
			})
			g = gametest.Must(game.FromFunc(game.Func{Rows: row.n, Cols: col.n, Payoff: func(i, j int) float64 { return r[i][j] }}))
		}
		for method, delta := range map[engine.Method]float64{engine.Auto: 1e-7, engine.PDHG: 1e-2, engine.Interior: 1e-7} {
			t.Run(fmt.Sprint(seed, method), func(t *testing.T) {
				o := limited(row, col, engine.Options{Method: method, Delta: delta})
				got, err := engine.Solve(t.Context(), g, o)
				if err != nil {
					t.Fatal(err)
				}
				checkLimited(t, g, r, row, col, o, got)
			})
		}
	}
}

func TestLimitsOnAWorkingSetAndOnACompressedCopy(t *testing.T) {
	const n = 1500
	rng := rand.New(rand.NewPCG(1, 29))
	row, col := limits{n: n, budget: 20}, limits{n: n, budget: 1}
	for k := range 5 {
		col.constraints = append(col.constraints, engine.Constraint{Coefficients: gametest.Random(1, n, rng.Uint64())[0], Lower: []float64{0, 0.45}[k%2], Upper: 0.45})
	}
	for last, r := range map[string]gametest.Payoffs{"pdhg": gametest.Random(n, n, 1), "compressed": gametest.OnLines(n)["duel"]} {
		var first engine.Result
		for _, threads := range []int{1, 3} {
			o := limited(row, col, engine.Options{Delta: 1e-5, Threads: threads})
			if threads > 1 { // checkpoints come by the clock, and must leave no trace
				o.Checkpoint, o.CheckpointEvery = func(engine.Result) {}, 1
			}
			got := gametest.Must(engine.Solve(t.Context(), r.Game(), o))
			checkLimited(t, r.Game(), r, row, col, o, got)
			if threads == 1 {
				first = got
			}
			if !slices.Equal(got.ColStrategy, first.ColStrategy) || got.Phases[len(got.Phases)-1].Name != last {
				t.Errorf("%d threads: %+v, and one: %+v", threads, got.Phases, first.Phases)
			}
		}
	}
}

// With k guards and the worths v, the guards make Σ c/v = k of all targets, unless some are always guarded.
func TestATightTargetUnderLimitsIsFinishedOnTheSupports(t *testing.T) {
	const n = 900
	r := gametest.Random(n, n, 3)
	row, col := limits{n: n, budget: 200}, limits{n: n, budget: 1}
	for _, costs := range gametest.Random(6, n, 4) {
		col.constraints = append(col.constraints, engine.Constraint{Coefficients: costs, Lower: math.Inf(-1), Upper: 0.45})
	}
	o := limited(row, col, engine.Options{Delta: 1e-10})
	got := gametest.Must(engine.Solve(t.Context(), r.Game(), o))
	checkLimited(t, r.Game(), r, row, col, o, got)
	if got.Phases[len(got.Phases)-1].Name != "interior" || got.Iterations > 1000 || vec.Support(got.ColStrategy) == n {
		t.Errorf("%d columns are in play: %+v", vec.Support(got.ColStrategy), got.Phases)
	}
}

func TestGuardsOnADiagonalHaveTheirClosedForm(t *testing.T) {
	const n, guards = 3000, 30.5
	worth, inverse := gametest.Random(1, n, 1)[0], 0.0
	for i := range worth {
		worth[i]++
		inverse += 1 / worth[i]
	}
	g := gametest.Must(game.FromCoordinates(n, n, vec.Indices(n), vec.Indices(n), worth))
	got := gametest.Must(engine.Solve(t.Context(), g, engine.Options{RowBudget: guards, Gap: 1e-10}))
	if got.Status != engine.Solved || math.Abs(got.Value-guards/inverse) > 1e-10 {
		t.Errorf("%s with the value %v, want %v", got.Status, got.Value, guards/inverse)
	}
}

func TestAPriceIsTheSlopeOfTheValue(t *testing.T) {
	g := gametest.Random(6, 7, 3).Game()
	for _, coefficients := range [][]float64{{3, 1, 4, 1, 5, 9}, {0, 0, -2, 0, 0, 0}} {
		at := func(bound float64) engine.Result {
			c := engine.Constraint{Coefficients: coefficients, Lower: math.Inf(-1), Upper: bound}
			return gametest.Must(engine.Solve(t.Context(), g, engine.Options{RowConstraints: []engine.Constraint{c}, Gap: 1e-12}))
		}
		bound := slices.Min(coefficients) + 0.1
		if price, slope := at(bound).RowPrices[0], (at(bound+1e-4).Value-at(bound).Value)/1e-4; !(price > 0) || math.Abs(price-slope) > 1e-6 {
			t.Errorf("the price is %v, and the slope %v", price, slope)
		}
	}
}

func TestBadLimitsAreRefusedByName(t *testing.T) {
	inf := math.Inf(1)
	of := func(c ...engine.Constraint) engine.Options { return engine.Options{ColConstraints: c} }
	named := func(name string, lower, upper float64, a ...float64) engine.Constraint {
		return engine.Constraint{Name: name, Coefficients: a, Lower: lower, Upper: upper}
	}
	harmless := named("harmless", -inf, 0.9, 1, 1, 0)
	for want, o := range map[string]engine.Options{
		"RowBudget is 2.5, but the player has only 2":   {RowBudget: 2.5},
		"RowBudget must be positive":                    {RowBudget: -1},
		`meets the constraint "cost"`:                   of(harmless, named("cost", -inf, 0.5, 1, 2, 3)),
		`meets the constraint "none"`:                   of(named("none", 1, 2, 0, 0, 0)),
		`the constraints "a" and "b" together`:          of(named("a", 0.6, inf, 1, 0, 0), harmless, named("b", 0.6, inf, 0, 1, 1)),
		`the constraints "low" and "high" together`:     of(named("low", 0.6, inf, 1, 0, 0), named("high", -inf, 1, 2, 0, 0)),
		`the constraints "p" and "q" together`:          of(named("p", 1.5, 1.5, 1, 2, 3), named("q", 3.1, 3.1, 2, 4, 6)),
		`the constraints "one" and "two" together`:      of(named("one", 0.6, inf, 1, 0, 0), named("two", 0.6, inf, 0, 1, 0), named("loose", -inf, 0.9, 0, 0, 1)),
		`the constraints "u", "v" and "w" together`:     of(named("u", -inf, 0.3, 1, 0, 0), named("v", 0, 0.3, 0, 1, 0), named("w", -0.3, inf, 0, 0, -1)),
		"number 2 has 2 coefficients":                   of(harmless, named("", 0, 1, 1, 2)),
		`"x" has the coefficient NaN in place 2`:        of(named("x", 0, 1, 1, math.NaN(), 1)),
		`"x" can never be met`:                          of(named("x", 2, 1, 1, 2, 3)),
		"must list distinct strategies":                 of(engine.Constraint{Coefficients: []float64{1}, Index: []int{3}}),
		"a game with a budget or constraints takes":     {RowBudget: 2, Method: engine.OGDA},
		"Exact is for matrix games":                     {RowBudget: 2, Exact: true},
		"Locks is for game trees, and not for a matrix": {Locks: []engine.Lock{{}}},
	} {
		_, err := engine.Solve(t.Context(), gametest.Random(2, 3, 1).Game(), o)
		if !errors.As(err, new(*engine.OptionError)) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestVerifyRefusesBrokenLimitsAndTakesAnyPrices(t *testing.T) {
	g, x := gametest.Payoffs{{1, 0}, {0, 1}}.Game(), []float64{0.2, 0.8}
	o := engine.Options{RowConstraints: []engine.Constraint{{Name: "cost", Coefficients: []float64{3, 1}, Lower: math.Inf(-1), Upper: 1.4}}}
	if _, err := engine.Verify(t.Context(), g, []float64{0.5, 0.5}, []float64{1, 0}, o); err == nil || !strings.Contains(err.Error(), `breaks the constraint "cost", by 0.6`) {
		t.Errorf("got %v", err)
	}
	for price, gap := range map[float64]float64{0.5: 0, 0: 0.8, 1: 0.2, -1: math.NaN()} {
		o.RowPrices = []float64{price}
		c, err := engine.Verify(t.Context(), g, x, []float64{1, 0}, o)
		if (err != nil) != math.IsNaN(gap) || math.Abs(c.Gap-gap) > 1e-14 {
			t.Errorf("price %v: the gap is %v, want %v: %v", price, c.Gap, gap, err)
		}
	}
}

func TestAStartMayComeFromOtherLimits(t *testing.T) {
	r := gametest.Random(8, 8, 1)
	before := gametest.Must(engine.Solve(t.Context(), r.Game(), engine.Options{RowBudget: 3}))
	row, col := limits{8, 2, []engine.Constraint{{Coefficients: before.RowStrategy, Upper: 0.3}}}, limits{n: 8, budget: 1}
	o := limited(row, col, engine.Options{RowStart: before.RowStrategy, ColStart: before.ColStrategy})
	got := gametest.Must(engine.Solve(t.Context(), r.Game(), o))
	checkLimited(t, r.Game(), r, row, col, o, got)
	if got.Gap > 1e-11 {
		t.Errorf("a small game has the gap %v", got.Gap)
	}
}

func TestALotteryTakesEachStrategyWithItsChance(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 30))
		n := 1 + rng.IntN(30)
		k, rounds, chances := 1+rng.IntN(n), 1+rng.IntN(7), make([]float64, n)
		shares := gametest.Random(1, rounds, seed)[0]
		vec.Normalise(shares)
		for _, share := range shares {
			for _, i := range rng.Perm(n)[:k] {
				chances[i] += share
			}
		}
		taken, sets := make([]float64, n), 0
		for set, probability := range gametest.Must(engine.Lottery(chances)) {
			if len(slices.Compact(slices.Clone(set))) != k || !slices.IsSorted(set) || !(probability > 0) {
				t.Fatalf("seed %d: the set %v has the probability %v", seed, set, probability)
			}
			for _, i := range set {
				taken[i] += probability
			}
			sets++
		}
		if distance(taken, chances) > 1e-8 || sets > n {
			t.Errorf("seed %d: %d sets take %v, want %v", seed, sets, taken, chances)
		}
	}
	if _, err := engine.Lottery([]float64{1, 0.5}); err == nil {
		t.Error("a budget of 1.5 has a lottery")
	}
}
