package suites

import (
	"fmt"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/bench/internal/zoo"
	"github.com/dgfast/dgfast/engine/game"
)

// sparse sets auto against the strongest LP solvers on sparse games. Those whose factor
// would fill in have only first-order methods, and so a looser target.
func sparse(size Size) []runner.Experiment {
	e := runner.Experiment{
		Methods: []string{"auto", "pdlp", "highspy", "hipo"}, Sizes: []int{40_000}, OfMean: true, Starts: fromUniform, Seeds: 3,
		TimeLimit: choose(size, 20*time.Second, 2*time.Minute), ByKind: true, Claims: allSolved,
	}
	separable, tangled := e, e
	separable.Name, separable.Families, separable.Deltas = "sparse-separable", zoo.Separable(), []float64{1e-6}
	tangled.Name, tangled.Families, tangled.Deltas = "sparse-tangled", zoo.Tangled(), []float64{1e-4}
	return []runner.Experiment{networks(size), separable, tangled}
}

// networks takes the public sparse family to a thousandth of its mean payoff.
func networks(size Size) runner.Experiment {
	const mostGrowth = 25
	return runner.Experiment{
		Name: "sparse", Methods: []string{"auto", "pdlp"}, Families: []game.Family{game.Network}, Deltas: []float64{1e-3}, OfMean: true,
		Sizes: choose(size, []int{10_000, 100_000}, []int{100_000, 1_000_000}), Starts: fromUniform, Seeds: 3, Alone: true,
		TimeLimit: choose(size, time.Minute, 5*time.Minute),
		Claims: func(r results.Set) []tables.Claim {
			var own []results.Cell
			var peer results.Cell
			for _, c := range r.Cells {
				peer = c
				if c.Method == "auto" {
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
	}
}
