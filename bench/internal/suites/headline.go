package suites

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// headline holds the ratios that dgfast promises at the paper's size. Each is between
// runs from the same start.
func headline(size Size) []runner.Experiment {
	large := []int{choose(size, 5000, 20_000)}
	var methods []string
	for _, m := range engine.Methods() {
		methods = append(methods, string(m))
	}
	dense := slices.DeleteFunc(game.Families(), func(f game.Family) bool { return f == game.Network })
	race := runner.Experiment{Name: "families", Methods: append(methods, "ogda:eta=auto"), Families: dense, Race: true, Claims: keepsUp}
	narrow, wide := race, race
	narrow.Sizes, narrow.Deltas = []int{choose(size, 500, 2000)}, []float64{1e-2, 1e-4, 1e-6}
	wide.Sizes, wide.Deltas, wide.Seeds = []int{choose(size, 2000, 10_000)}, []float64{1e-2, 1e-4}, choose(size, 1, 5)
	return []runner.Experiment{
		{Name: "memory", Sizes: large, Starts: fromUniform, Measure: measureMemory},
		{Name: "memory", Sizes: large, Starts: fromFirst, Measure: measureMemory},
		{
			Name: "main", Methods: []string{"auto", "descent", "ogda", "numpy-ogda", "scipy-paper"}, Sizes: large, Starts: fromFirst,
			TimeLimit: choose(size, 20*time.Second, 3*time.Minute),
			Claims: func(r results.Set) []tables.Claim {
				const start = engine.InitFirst
				return []tables.Claim{r.Beats(start, "descent", 8, "ogda"), r.Beats(start, "auto", 8, "ogda"), r.Beats(start, "descent", 50, "scipy-paper")}
			},
		},
		{
			Name: "main", Methods: []string{"auto", "descent", "ogda"}, Sizes: large, Starts: fromUniform,
			Claims: func(r results.Set) []tables.Claim {
				return []tables.Claim{r.Beats(engine.InitUniform, "descent", 1, "ogda"), r.Beats(engine.InitUniform, "auto", 1, "ogda")}
			},
		},
		{
			Name: "rank10", Methods: []string{"auto", "ogda", "prm", "pdhg"}, Families: []game.Family{game.LowRank}, Sizes: large,
			Deltas: []float64{1e-6}, Starts: fromUniform, TimeLimit: choose(size, 5*time.Second, 30*time.Second),
			Claims: func(r results.Set) []tables.Claim {
				return []tables.Claim{r.Beats(engine.InitUniform, "auto", 30, "ogda", "prm", "pdhg")}
			},
		},
		{
			Name: "highs", Methods: []string{"auto", "highs-simplex", "highs-ipm"}, Sizes: []int{choose(size, 400, 1000)},
			Deltas: []float64{1e-6}, Starts: fromUniform,
			Claims: func(r results.Set) []tables.Claim {
				return []tables.Claim{r.Beats(engine.InitUniform, "auto", 10, "highs-simplex", "highs-ipm")}
			},
		},
		{Name: "kernels", Sizes: large, Measure: measureScans},
		{Name: "threads", Methods: []string{"descent"}, Sizes: large, Starts: fromFirst, Threads: []int{1, 2}, Claims: scales},
		{Name: "threads", Methods: []string{"pdhg"}, Sizes: large, Deltas: []float64{1e-3}, Starts: fromUniform, Threads: []int{1, 2}, Claims: scales},
		narrow, wide,
	}
}

// keepsUp claims, for each game, target and start, that auto is within 2× or 20 ms
// of the best other method.
func keepsUp(r results.Set) (claims []tables.Claim) {
	const times, grace = 2, 0.020
	for _, c := range r.Cells {
		if c.Method != "auto" {
			continue
		}
		own := r.Timing(c)
		best, rival := r.Fastest(func(o results.Cell) bool { return o.Setting == c.Setting && o.Method != "auto" })
		if math.IsNaN(best.Seconds) { // the others were left out
			continue
		}
		against := fmt.Sprintf("%s, %s s", rival.Method, tables.Figure(best.Seconds))
		measured := tables.Figure(own.Seconds/best.Seconds) + "×"
		if best.AtLeast {
			against, measured = fmt.Sprintf("all others, over %s s", tables.Figure(best.Seconds)), "≤ "+measured
		}
		setting := fmt.Sprintf("%s %d to %g from %s", c.Family, c.N, c.Delta, c.Start)
		what := fmt.Sprintf("%s: auto, %s s, over %s", setting, tables.Figure(own.Seconds), against)
		if !own.Exact() {
			what, measured = setting+": auto missed", "–"
		}
		claims = append(claims, tables.Claim{
			What: what, Measured: measured,
			Needed: "≤ 2× or 20 ms", Verdict: tables.Verdict(own.Exact() && own.Seconds <= max(times*best.Seconds, best.Seconds+grace)),
		})
	}
	return claims
}

// scales claims that each method is 1.6× as fast on two threads as on one.
func scales(r results.Set) (claims []tables.Claim) {
	for _, two := range r.Cells {
		if one := two; two.Threads == 2 {
			one.Threads = 1
			claims = append(claims, results.Faster(two.String()+", 2 threads against 1", r.Timing(two), r.Timing(one), 1.6))
		}
	}
	return claims
}
