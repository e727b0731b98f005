package suites

import (
	"time"

	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/engine/game"
)

// readings sets the paper's method against OGDA under each reading of its step, its LPs' tolerance
// and its stop. Each stop has its own tables, in which the ratios are to OGDA under that stop.
func readings(size Size) (all []runner.Experiment) {
	const loose, weaker = "fixed-support:step=backtrack:lp-tol=0.01", ":stop=regret"
	for _, family := range []game.Family{game.Uniform, game.Gaussian, game.LowRank} {
		ogda := "ogda"
		if family == game.LowRank {
			ogda = "ogda:eta=sqrt"
		}
		byGap := runner.Experiment{
			Name: "readings", Methods: []string{ogda, "fixed-support:step=paper", "fixed-support:step=backtrack", loose},
			Families: []game.Family{family}, Sizes: choose(size, []int{1000, 5000, 10_000}, rivalSizes()),
			Seeds: choose(size, 1, 50), TimeLimit: choose(size, time.Minute, 2*time.Minute),
		}
		byRegret := byGap
		byRegret.Name, byRegret.Methods = "readings-regret", []string{ogda + weaker, loose + weaker}
		all = append(all, byGap, byRegret)
	}
	return all
}
