package suites

import (
	"fmt"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// tight takes large games with large supports to tight targets.
func tight(size Size) []runner.Experiment {
	e := runner.Experiment{Name: "tight", Methods: []string{"auto"}, Starts: fromUniform, Seeds: 3, TimeLimit: time.Minute}
	long, wide, gaussian := e, e, e
	long.Sizes, long.Deltas = []int{choose(size, 4000, 10_000)}, []float64{1e-6}
	wide.Sizes, wide.Deltas = []int{choose(size, 8000, 20_000)}, []float64{1e-4}
	gaussian.Families, gaussian.Sizes, gaussian.Deltas = []game.Family{game.Gaussian}, wide.Sizes, wide.Deltas
	return []runner.Experiment{long, wide, gaussian}
}

// paperMethod sets the descent against OGDA, with its byte copy and without.
func paperMethod(size Size) (all []runner.Experiment) {
	for i, n := range choose(size, []int{4000, 8000}, []int{10_000, 20_000}) {
		all = append(all, runner.Experiment{
			Name: "descent", Methods: []string{"descent", "descent:no-copy", "descent:lp-solver=dense", "ogda"}, Sizes: []int{n}, Seeds: 3,
			TimeLimit: time.Minute,
			Claims: func(r results.Set) []tables.Claim {
				claims := []tables.Claim{r.Beats(engine.InitFirst, "descent", []float64{5, 8}[i], "ogda"), r.Beats(engine.InitUniform, "descent", 1, "ogda")}
				return claims[:1+i]
			},
		})
	}
	return all
}

// linearPrograms sets auto against the strongest LP solvers, on dense games.
func linearPrograms(size Size) (all []runner.Experiment) {
	for _, delta := range []float64{1e-4, 1e-6} {
		all = append(all, runner.Experiment{
			Name: "peers", Methods: []string{"auto", "pdlp", "highspy"}, Families: []game.Family{game.Uniform, game.Duel, game.Blotto},
			Sizes: []int{choose(size, 400, 1000)}, Deltas: []float64{delta}, Starts: fromUniform, Seeds: 3, ByKind: true,
			TimeLimit: choose(size, 10*time.Second, 30*time.Second),
		})
	}
	return all
}

// sparse takes sparse games to a thousandth of their mean payoff.
func sparse(size Size) []runner.Experiment {
	const mostGrowth = 25
	return []runner.Experiment{{
		Name: "sparse", Methods: []string{"auto", "pdlp"}, Families: []game.Family{game.Network}, Deltas: []float64{1e-3}, OfMean: true,
		Sizes: choose(size, []int{10_000, 100_000}, []int{100_000, 1_000_000}), Starts: fromUniform, Seeds: 3, Alone: true,
		TimeLimit: choose(size, time.Minute, 5*time.Minute),
		Claims: func(r results.Set) []tables.Claim {
			var own []results.Cell
			var peer results.Cell
			for _, c := range r.Cells {
				if peer = c; c.Method == "auto" {
					own = append(own, c)
				}
			}
			if len(own) < 2 {
				return nil
			}
			growth := r.Timing(own[1]).Seconds / r.Timing(own[0]).Seconds
			peer.Method = "pdlp"
			return []tables.Claim{
				results.Faster(fmt.Sprintf("sparse %d: auto against pdlp", peer.N), r.Timing(own[1]), r.Timing(peer), 3),
				{What: "sparse: the time of ten times the size", Measured: tables.Figure(growth) + "×", Needed: fmt.Sprintf("≤ %d×", mostGrowth), Verdict: tables.Verdict(growth <= mostGrowth)},
			}
		},
	}}
}
