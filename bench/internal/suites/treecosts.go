package suites

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

// treeCosts asks what an iteration and a solve cost on two sizes of Leduc poker, of which
// the second has about ten times the nonzeros.
func treeCosts(ranks []int, seeds int) runner.Experiment {
	e := runner.Experiment{
		Name: "trees-cost", Families: []game.Family{game.Leduc}, Deltas: []float64{1e-3}, Seeds: seeds, TimeLimit: 10 * time.Minute,
		Measure: measureTreeCosts,
	}
	for _, n := range ranks {
		e.Kinds = append(e.Kinds, results.Kind{Family: game.Leduc, N: n})
	}
	return e
}

// treeCost is what one tree takes.
type treeCost struct {
	results.Kind
	nonzeros            int64
	iteration, products float64 // seconds on one thread
	solve               results.Run
	// The resident bytes before the game is made, and at most until it is solved. They are NaN if unknown.
	before, peak float64
}

func (c treeCost) name() string { return fmt.Sprint(c.Family, " ", c.N) }

func measureTreeCosts(s *runner.Session, e runner.Experiment) ([]tables.Claim, error) {
	var costs []treeCost
	rows := [][]string{{"game", "nonzeros", "dcfr iteration ms", "two products ms", "iteration ÷ products", fmt.Sprintf("auto to %g", e.Deltas[0]), "peak MB"}}
	for _, k := range e.Games() {
		c, err := costOf(s, e, k)
		if err != nil {
			return nil, errors.Join(err, tables.Print(s.Tables, e.Name, rows))
		}
		costs, rows = append(costs, c), append(rows, []string{
			c.name(), fmt.Sprint(c.nonzeros), figure(1e3*c.iteration, ""), figure(1e3*c.products, ""),
			figure(c.iteration/c.products, "×"), c.solve.String(), figure(c.peak/1e6, ""),
		})
	}
	return costClaims(costs), tables.Print(s.Tables, e.Name+": iterations and products on one thread, and the solve on all", rows)
}

func costOf(s *runner.Session, e runner.Experiment, k results.Kind) (treeCost, error) {
	c := treeCost{Kind: k, before: math.NaN(), peak: math.NaN()}
	if resetPeak() {
		c.before = peakBytes()
	}
	g, err := runner.Generate(s.Ctx, k, 1)
	if err != nil {
		return c, err
	}
	result, err := engine.Solve(s.Ctx, g, engine.Options{Gap: e.Deltas[0], TimeLimit: e.TimeLimit})
	if err = cmp.Or(s.Ctx.Err(), err); err != nil {
		return c, err
	}
	if result.Met && c.before > 0 {
		c.peak = peakBytes()
	}
	a, _ := game.Compressed(g)
	c.nonzeros, c.solve = int64(len(a.Index)), results.RunOf(result)
	c.solve.Gap = result.RelativeGap
	line := defaultCell(k, 0)
	line.Delta = e.Deltas[0]
	s.Logf("%s: %s: %s", e.Name, line, c.solve)
	if err := s.Record.Add(e.Name, line, g, 1, c.solve); err != nil {
		return c, err
	}
	var iterations, products []float64
	for range e.Seeds { // in turn, so that the machine's moods fall on both alike
		iteration, err := timeIteration(s, g)
		product, productErr := timeProducts(g)
		if err = cmp.Or(err, productErr); err != nil {
			return c, err
		}
		iterations, products = append(iterations, iteration), append(products, product)
	}
	same := func(x float64) float64 { return x }
	c.iteration, c.products = results.Median(iterations, same), results.Median(products, same)
	return c, nil
}

// timeIteration returns the mean seconds of an iteration of dcfr on one thread, with its share of the checks of the gap.
func timeIteration(s *runner.Session, g game.Game) (float64, error) {
	const warmUp, counted = 16, 64
	var first, last engine.Progress
	o := engine.Options{Method: engine.DCFR, Threads: 1, MaxIter: warmUp + counted, Progress: func(p engine.Progress) {
		if p.Iteration <= warmUp {
			first = p
		}
		if p.Iteration > last.Iteration {
			last = p
		}
	}}
	_, err := engine.Solve(s.Ctx, g, o)
	return (last.Elapsed - first.Elapsed).Seconds() / float64(last.Iteration-first.Iteration), cmp.Or(s.Ctx.Err(), err)
}

// timeProducts returns the mean seconds of Ay and Aᵀx together on one thread.
func timeProducts(g game.Game) (float64, error) {
	const counted = 16
	m, err := kernels.New("auto", 1)
	rows, cols := g.Size()
	p := kernels.Products{
		X: slices.Repeat([]float64{1}, rows), RY: make([]float64, rows),
		Y: slices.Repeat([]float64{1}, cols), RTX: make([]float64, cols),
	}
	scan := func(times int) {
		for i := 0; i < times && err == nil; i++ {
			_, err = g.Scan(m, kernels.Affine{}, p)
		}
	}
	scan(1) // touches the pages
	seconds := timed(func() { scan(counted) })
	return seconds / counted, err
}

func costClaims(costs []treeCost) (claims []tables.Claim) {
	const mostProducts, mostGrowth, mostGB = 1.5, 13, 2
	// A smaller game has too few payoffs for each sequence to be held to its products.
	const leastRanks = 40
	for _, c := range costs {
		if c.N >= leastRanks {
			claims = append(claims, atMost(c.name()+": an iteration of dcfr over its two products", c.iteration/c.products, mostProducts, "×"))
		}
	}
	if len(costs) != 2 {
		return claims
	}
	small, large := costs[0], costs[1]
	both := large.name() + " over " + small.name()
	return append(claims,
		atMost(both+": the time of an iteration", large.iteration/small.iteration, mostGrowth, "×"),
		atMost(both+": the memory added to make and solve it", (large.peak-large.before)/(small.peak-small.before), mostGrowth, "×"),
		atMost(large.name()+": peak memory", large.peak/1e9, mostGB, " GB"),
	)
}

func atMost(what string, measured, most float64, unit string) tables.Claim {
	c := tables.Claim{What: what, Measured: figure(measured, unit), Needed: "≤ " + figure(most, unit), Verdict: tables.Verdict(measured <= most)}
	if math.IsNaN(measured) {
		c.Verdict = tables.Unmeasured
	}
	return c
}

func figure(x float64, unit string) string {
	if math.IsNaN(x) {
		return "–"
	}
	return tables.Figure(x) + unit
}
