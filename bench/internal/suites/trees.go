package suites

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/bench/internal/zoo"
	"github.com/dgfast/dgfast/engine/game"
)

// The games of the suite trees. HiGHS solves the toys in a blink, and the large ones have over 25,000 sequences.
var (
	toyTrees    = []results.Kind{{Family: zoo.Kuhn, N: 3}, {Family: zoo.SuitedLeduc, N: 3}, {Family: zoo.Goofspiel, N: 5}}
	middleTrees = []results.Kind{{Family: game.Leduc, N: 13}, {Family: game.LiarsDice, N: 6}}
	largeTrees  = []results.Kind{{Family: zoo.Goofspiel, N: 6}, {Family: game.Leduc, N: 40}, {Family: zoo.Battleship, N: 3}}
)

// highsMethods are HiGHS's dual simplex method, and its interior-point methods IPX and HiPO.
var highsMethods = []string{"highspy-simplex", "highspy", "hipo"}

// trees sets auto against LP solvers at tight targets, and against regret minimisers at a loose one.
// No game is random, so a seed is only another run.
func trees(size Size) []runner.Experiment {
	small, large, ranks := slices.Concat(toyTrees, middleTrees), largeTrees, []int{40, 86}
	e := runner.Experiment{Starts: fromUniform, Seeds: 3, TimeLimit: 2 * time.Minute, InPayoffs: true, ByKind: true, Alone: true}
	switch size {
	case Tiny:
		small, large, ranks, e.Seeds, e.TimeLimit = toyTrees[:1], nil, []int{2, 4}, 1, time.Second
	case Quick:
		large, ranks, e.TimeLimit = nil, []int{19, 40}, 10*time.Second
	}
	race := func(name string, gap float64, kinds []results.Kind, claims func(results.Set) []tables.Claim, rivals ...string) runner.Experiment {
		e := e
		e.Name, e.Deltas, e.Kinds, e.Claims, e.Methods = name, []float64{gap}, kinds, claims, append([]string{"auto"}, rivals...)
		for _, k := range kinds {
			if !slices.Contains(e.Families, k.Family) {
				e.Families = append(e.Families, k.Family)
			}
		}
		return e
	}
	all := slices.Concat(small, large)
	return []runner.Experiment{
		treeCosts(ranks, e.Seeds), // first, while this process holds little else
		race("trees", 1e-6, all, func(r results.Set) []tables.Claim { return append(treesSolved(r), beatsHiGHS(r)...) }, highsMethods...),
		race("trees-tight", 1e-9, small, treesSolved, highsMethods...),
		race("trees-loose", 1e-3, all, keepsUpWithRegret, "dcfr", "prm", "open-spiel-cfr+", "liteefg-dcfr", "liteefg-pcfr+"),
	}
}

// treesSolved is allSolved for games of many sizes.
func treesSolved(r results.Set) []tables.Claim {
	claims := allSolved(r)
	for i := range claims {
		claims[i].What = fmt.Sprintf("runs in which auto solves a tree to %g", r.Cells[0].Delta)
	}
	return claims
}

// bestOf is the least time of some methods in a cell's setting.
func bestOf(r results.Set, c results.Cell, methods ...string) results.Timing {
	best, _ := r.Fastest(func(rival results.Cell) bool {
		return rival.Setting == c.Setting && slices.Contains(methods, rival.Method)
	})
	return best
}

// beatsHiGHS claims that auto is behind on no game but a toy, and far ahead in the geometric mean.
func beatsHiGHS(r results.Set) (claims []tables.Claim) {
	const leastMean = 5
	own, highs := results.Timing{Seconds: 1}, results.Timing{Seconds: 1}
	for _, c := range r.Cells {
		if c.Method != "auto" || slices.Contains(toyTrees, c.Kind) {
			continue
		}
		t, best := r.Timing(c), bestOf(r, c, highsMethods...)
		claims = append(claims, results.Faster(fmt.Sprintf("%s %d to %g: auto against the best of HiGHS", c.Family, c.N, c.Delta), t, best, 1))
		own, highs = product(own, t), product(highs, best)
	}
	if len(claims) == 0 {
		return nil
	}
	root := 1 / float64(len(claims))
	own.Seconds, highs.Seconds = math.Pow(own.Seconds, root), math.Pow(highs.Seconds, root)
	return append(claims, results.Faster("the geometric mean of these", own, highs, leastMean))
}

func product(a, b results.Timing) results.Timing {
	return results.Timing{Seconds: a.Seconds * b.Seconds, AtLeast: a.AtLeast || b.AtLeast}
}

// keepsUpWithRegret claims that auto takes at most twice as long as the better of dcfr and prm.
func keepsUpWithRegret(r results.Set) (claims []tables.Claim) {
	for _, c := range r.Cells {
		if c.Method == "auto" {
			what := fmt.Sprintf("%s %d to %g: auto against the better of dcfr and prm", c.Family, c.N, c.Delta)
			claims = append(claims, results.Faster(what, r.Timing(c), bestOf(r, c, "dcfr", "prm"), 0.5))
		}
	}
	return claims
}
