package suites

import (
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
