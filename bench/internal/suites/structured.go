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

var (
	// lineGames are smooth away from a few curves, so most of their blocks have a low rank.
	lineGames = []game.Family{game.Duel, "root-distance", "inspection", "pricing", "scattered", "window", "circle-ambush", "curved-kink", "hotelling"}
	// lowRankGames have a few hundred strong directions.
	lowRankGames = []game.Family{"search", "population", "scaled", "softmax"}
)

// The duel's growth is claimed between these sizes.
const smallDuel, largeDuel = 2000, 20_000

// structured takes games with structure to a tight target: as they grow, and beside LP solvers.
func structured(size Size) []runner.Experiment {
	return []runner.Experiment{structuredBySize(size), {
		Name: "structured-peers", Methods: []string{"auto", "highspy", "pdlp"}, Families: slices.Concat(lineGames, lowRankGames),
		Sizes: []int{300}, Deltas: []float64{1e-6}, Starts: fromUniform, Seeds: 1, TimeLimit: 10 * time.Second, ByKind: true,
	}}
}

func structuredBySize(size Size) runner.Experiment {
	e := runner.Experiment{
		Name: "structured", Methods: []string{"auto"}, Families: []game.Family{zoo.Uniform64}, Reference: zoo.Uniform64,
		Deltas: []float64{1e-6}, Starts: fromUniform, Seeds: 3, TimeLimit: choose(size, 30*time.Second, 2*time.Minute), BySize: true,
		Claims: func(r results.Set) []tables.Claim { return append(nearUniform(r), duelGrowth(r)...) },
	}
	for _, family := range lineGames {
		e.Families = append(e.Families, family, zoo.Shuffled(family))
	}
	e.Families = append(e.Families, lowRankGames...)
	sizes := choose(size, []int{1000, 2000, 4000}, []int{smallDuel, 5000, 10_000})
	if size == Tiny {
		sizes, e.Seeds, e.TimeLimit = []int{30, 60}, 1, time.Second
	}
	for _, family := range e.Families {
		for _, n := range sizes {
			e.Kinds = append(e.Kinds, results.Kind{Family: family, N: n})
		}
	}
	if size == Paper {
		e.Kinds = append(e.Kinds, results.Kind{Family: game.Duel, N: largeDuel})
	}
	return e
}

// nearUniform holds each kind to a multiple of U, which is auto's time on a uniform game
// of the same size and type. It takes the largest size at which U was measured.
func nearUniform(r results.Set) (claims []tables.Claim) {
	var unit results.Cell
	for _, c := range r.Cells {
		if c.Method == "auto" && c.Family == zoo.Uniform64 && c.N > unit.N {
			unit = c
		}
	}
	for _, c := range r.Cells {
		if c.Method != "auto" || c.N != unit.N || c == unit {
			continue
		}
		most := 3.0
		if slices.Contains(lowRankGames, c.Family) {
			most = 15
		}
		claims = append(claims, withinTimes(fmt.Sprintf("%s %d: auto's time over that on %s", c.Family, c.N, unit.Family), r.Timing(c), r.Timing(unit), most))
	}
	return claims
}

// duelGrowth claims that the duel's time grows little faster than its matrix, if both sizes ran.
func duelGrowth(r results.Set) []tables.Claim {
	at := slices.IndexFunc(r.Cells, func(c results.Cell) bool { return c.Method == "auto" && c.Family == game.Duel && c.N == largeDuel })
	if at < 0 {
		return nil
	}
	large, small := r.Cells[at], r.Cells[at]
	small.N = smallDuel
	return []tables.Claim{withinTimes(fmt.Sprintf("duel: auto's time at %d over that at %d", large.N, small.N), r.Timing(large), r.Timing(small), 130)}
}

// withinTimes claims that t is at most so many times the unit. A miss does not hold.
func withinTimes(what string, t, unit results.Timing, times float64) tables.Claim {
	c := tables.Claim{What: what, Measured: results.Ratio(t, unit), Needed: fmt.Sprintf("≤ %g×", times)}
	switch {
	case !t.Exact() && !math.IsNaN(t.Seconds):
		c.Measured, c.Verdict = "missed", tables.Verdict(false)
	case !t.Exact() || !unit.Exact():
		c.Verdict = tables.Unmeasured
	default:
		c.Verdict = tables.Verdict(t.Seconds <= times*unit.Seconds)
	}
	return c
}
