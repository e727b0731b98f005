package suites

import (
	"fmt"

	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/engine/game"
)

// warm asks the paper's open question: do warm starts pay?
func warm(size Size) (all []runner.Experiment) {
	n := []int{choose(size, 2000, 10_000)}
	for _, method := range []string{"descent", "fixed-support"} {
		all = append(all, runner.Experiment{
			Name: "warm-" + method, Methods: []string{method, method + ":cold"}, Families: []game.Family{game.Uniform, game.Blotto, game.Duel},
			Sizes: n, Starts: fromFirst, Seeds: 3,
		})
	}
	return append(all, runner.Experiment{
		Name: "warm-basic", Methods: []string{"basic", "basic:cold"}, Sizes: []int{choose(size, 100, 300)}, Starts: fromFirst, Seeds: 3,
	})
}

func decay(Size) []runner.Experiment {
	return []runner.Experiment{{
		Name: "decay", Methods: []string{"fixed-support:step=backtrack", "fixed-support:step=paper", "fixed-support:step=exact", "descent:k=100"},
		Sizes: []int{1000}, Starts: fromFirst, Seeds: 1, ByIteration: true,
	}}
}

func variants(size Size) []runner.Experiment {
	e := runner.Experiment{Name: "variants", Sizes: choose(size, []int{500, 2000, 5000}, multiples(500, 5000)), Seeds: choose(size, 3, 30)}
	for _, step := range []string{"backtrack", "paper"} {
		e.Methods = append(e.Methods, "fixed-support:step="+step, "constant-rho:step="+step, "adaptive-rho:step="+step)
	}
	e.Methods = append(e.Methods, "constant-rho:step=exact", "adaptive-rho:step=exact")
	return []runner.Experiment{e}
}

func rivals(size Size) []runner.Experiment {
	e := runner.Experiment{
		Name: "rivals", Methods: []string{"fixed-support", "ogda", "lp"}, Families: []game.Family{game.Uniform, game.Gaussian},
		Sizes: choose(size, []int{500, 2000, 5000, 10_000}, rivalSizes()), Seeds: choose(size, 3, 50),
	}
	lowRank := e
	lowRank.Methods, lowRank.Families = []string{"fixed-support", "ogda:eta=sqrt", "lp"}, []game.Family{game.LowRank}
	return []runner.Experiment{e, lowRank}
}

// rivalSizes are those at which the paper compares its method with OGDA.
func rivalSizes() []int { return append([]int{500, 1000}, multiples(2000, 20_000)...) }

func steps(size Size) []runner.Experiment {
	e := runner.Experiment{Name: "steps", Sizes: []int{choose(size, 2000, 5000)}, Seeds: choose(size, 3, 30)}
	for _, step := range []string{"backtrack", "paper", "exact", "0.1", "0.03", "0.01"} {
		e.Methods = append(e.Methods, "fixed-support:step="+step)
	}
	return []runner.Experiment{e}
}

func sweep(size Size) (all []runner.Experiment) {
	for _, method := range []string{"fixed-support", "descent"} {
		e := runner.Experiment{Name: "k-" + method, Methods: []string{method}, Sizes: []int{choose(size, 2000, 10_000)}, Seeds: choose(size, 3, 20)}
		for _, k := range choose(size, []int{25, 50, 75, 150, 200}, multiples(10, 200)) {
			e.Methods = append(e.Methods, fmt.Sprintf("%s:k=%d", method, k))
		}
		all = append(all, e)
	}
	return all
}

func multiples(step, last int) (all []int) {
	for n := step; n <= last; n += step {
		all = append(all, n)
	}
	return all
}
