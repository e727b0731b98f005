package suites

import (
	"github.com/dgfast/dgfast/bench/internal/cores"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/bench/internal/zoo"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// manyCores asks what a server's cores give each kind of work.
func manyCores(size Size) []runner.Experiment {
	kind := size.kind
	large, network := kind(game.Uniform, 100, 5000, 20_000), kind(game.Network, 300, 30_000, 300_000)
	grid := kind("grid-weighted", 400, 10_000, 40_000)
	works := []cores.Work{
		{Name: "descent", Kind: large, Options: engine.Options{Method: engine.Descent, Init: engine.InitFirst, Delta: 0.01}, LeastCeiling: 12},
		{Name: "ogda", Kind: large, Options: engine.Options{Method: engine.OGDA, Init: engine.InitFirst, Delta: 0.01}, LeastCeiling: 28},
		{Name: "tight", Kind: large, Options: engine.Options{Delta: 1e-4}, LeastCeiling: 22},
		{Name: "tighter", Kind: kind(game.Uniform, 60, 2500, 10_000), Options: engine.Options{Delta: 1e-6}, LeastCeiling: 10},
		{Name: "interior", Kind: kind("decay", 60, 1000, 4000), Options: engine.Options{Method: engine.Interior, Delta: 1e-6}, LeastCeiling: 14},
		{Name: "compressed", Kind: kind("shuffled-root-distance", 60, 2500, 20_000), Options: engine.Options{Delta: 1e-6}, LeastCeiling: 12},
		{Name: "low-rank", Kind: kind("search", 60, 2500, 10_000), Options: engine.Options{Delta: 1e-6}, LeastCeiling: 12},
		// The mean payoff is 5/n, and the gap about a thousandth of it.
		{Name: "sparse", Kind: network, Options: engine.Options{Gap: 6e-3 / float64(network.N)}, CountsBuilding: true, LeastCeiling: 12},
		// The mean payoff is 5.4/n, and the gap a millionth of it.
		{Name: "factor", Kind: grid, Options: engine.Options{Method: engine.Interior, Gap: 5.4e-6 / float64(grid.N)}, LeastCeiling: 8},
		{Name: "trees", Kind: kind(game.Leduc, 3, 20, 40), Options: engine.Options{Method: engine.DCFR, Gap: 1e-3}},
		{Name: "markov", Kind: kind(zoo.MarkovSoccer, 2, 8, 25), Markov: true, Options: engine.Options{Gap: 1e-6}, LeastCeiling: 16},
	}
	return []runner.Experiment{cores.Suite{Works: works, Leader: "descent", Rival: "ogda", LeastLead: 3}.Experiment()}
}
