package bench

import (
	"time"

	"github.com/dgfast/dgfast/bench/internal/peers"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// Experiment runs every method on every combination of its other lists.
type Experiment struct {
	Name string // for the CSV file and the plots; "" means "bench"
	// Methods are names with parameters, such as "ogda" or "fixed-support:k=50:cold".
	// One that ends in ".py" is a file with a generator iterates(R, x, y), which yields pairs
	// of strategies; docs/benchmarks.md has its rules. Ratios are to the first.
	Methods   []string
	Families  []game.Family // public ones, or the kinds of the suites "hard", "structured", "sparse" and "trees"; nil means uniform
	Sizes     []int
	Deltas    []float64     // nil means 0.01
	Starts    []engine.Init // nil means both
	Threads   []int         // nil means all cores
	Seeds     int           // games of each kind; 0 means 5. With Games, runs on each; 0 means 1
	TimeLimit time.Duration // for a run; 0 means 2 minutes
	Games     []Game        // the caller's own, in place of Families and Sizes

	// suite is the experiment as its suite made it, with its claims and its manner of running.
	suite runner.Experiment
}

// Game is a game with the name that the tables, files and plots give it.
type Game struct {
	Name string
	Game game.Game
}

// Validate reports what is wrong with e, before any time is spent on it.
func (e Experiment) Validate() error { return e.inner().Validate() }

// Peers names the outside solvers of matrix games, which need Python with NumPy and SciPy.
// The last four also need OR-Tools or highspy, and hipo needs highspy-extras.
func Peers() []string { return peers.ForMatrices() }

// TreePeers names the outside solvers of game trees. The last three need OpenSpiel or LiteEFG.
func TreePeers() []string { return peers.ForTrees() }

// inner lays the fields that a caller can set over those that only a suite can.
func (e Experiment) inner() runner.Experiment {
	r := e.suite
	r.Given = nil
	r.Name, r.Methods, r.Families, r.Sizes, r.Deltas = e.Name, e.Methods, e.Families, e.Sizes, e.Deltas
	r.Starts, r.Threads, r.Seeds, r.TimeLimit = e.Starts, e.Threads, e.Seeds, e.TimeLimit
	for _, g := range e.Games {
		r.Given = append(r.Given, runner.Given(g))
	}
	return r
}

func inner(experiments []Experiment) (all []runner.Experiment) {
	for _, e := range experiments {
		all = append(all, e.inner())
	}
	return all
}

func outer(experiments []runner.Experiment) (all []Experiment) {
	for _, r := range experiments {
		var games []Game
		for _, g := range r.Given {
			games = append(games, Game(g))
		}
		all = append(all, Experiment{
			Name: r.Name, Methods: r.Methods, Families: r.Families, Sizes: r.Sizes, Deltas: r.Deltas,
			Starts: r.Starts, Threads: r.Threads, Seeds: r.Seeds, TimeLimit: r.TimeLimit, Games: games, suite: r,
		})
	}
	return all
}
