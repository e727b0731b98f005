package suites

import (
	"fmt"
	"math"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/bench/internal/zoo"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// hard solves games of other kinds than the public families.
func hard(Size) []runner.Experiment {
	return []runner.Experiment{
		{
			Name: "hard", Methods: []string{"auto", "interior", "highs-ipm"}, Families: zoo.Hard(), Sizes: []int{1000}, Deltas: []float64{1e-6}, Starts: fromUniform,
			TimeLimit: 20 * time.Second, ByKind: true, Claims: allSolved,
		},
		{Name: "outliers", Methods: []string{"auto"}, Families: []game.Family{"penalties", "outlier"}, Sizes: []int{400}, Measure: measureOutliers},
	}
}

// hardLarge holds large games to the cost of a few steps of an interior-point method.
func hardLarge(size Size) []runner.Experiment {
	return []runner.Experiment{
		{
			Name: "hard-large", Methods: []string{"auto"}, Families: zoo.Hard(), Sizes: []int{choose(size, 2000, 4000)}, Deltas: []float64{1e-6},
			Starts: fromUniform, Seeds: 1, TimeLimit: choose(size, 30*time.Second, 2*time.Minute), ByKind: true, InUnits: true, Alone: true,
			Claims: func(r results.Set) []tables.Claim { return append(allSolved(r), withinUnits(r, 20)) },
		},
		{
			Name: "duel", Methods: []string{"auto"}, Families: []game.Family{game.Duel}, Sizes: []int{choose(size, 4000, 10_000)},
			Deltas: []float64{1e-4}, Starts: fromUniform, Seeds: 1, TimeLimit: choose(size, time.Minute, 10*time.Minute),
			Claims: allSolved,
		},
	}
}

// allSolved claims that each of this build's methods solves every game.
func allSolved(r results.Set) (claims []tables.Claim) {
	for _, name := range r.Methods() {
		if runner.IsPeer(name) {
			continue
		}
		solved, all := 0, 0
		for _, c := range r.Cells {
			if c.Method == name {
				solved, all = solved+r.Solved(c), all+len(r.Runs[c])
			}
		}
		what := fmt.Sprintf("games of %d that %s solves to %g", r.Cells[0].N, name, r.Cells[0].Delta)
		claims = append(claims, tables.Claim{
			What: what, Measured: fmt.Sprintf("%d/%d", solved, all),
			Needed: "all", Verdict: tables.Verdict(solved == all),
		})
	}
	return claims
}

// withinUnits claims that no game takes auto longer than so many units.
func withinUnits(r results.Set, most float64) tables.Claim {
	c := tables.Claim{
		What: "slowest game, in products BᵀB with Cholesky factorisations", Measured: "–",
		Needed: fmt.Sprintf("≤ %g", most), Verdict: tables.Unmeasured,
	}
	worst := 0.0
	for _, at := range r.Cells {
		t := r.Timing(at)
		if !t.Exact() {
			c.Measured, c.Verdict = fmt.Sprintf("missed (%s)", at.Family), tables.Verdict(false)
			break
		}
		if units := t.Seconds / r.Unit; r.Unit > 0 && units > worst {
			worst, c.Measured, c.Verdict = units, fmt.Sprintf("%s (%s)", tables.Figure(units), at.Family), tables.Verdict(units <= most)
		}
	}
	return c
}

// measureOutliers checks that a few huge payoffs do not let a solve with no target
// end early. The other payoffs lie in [0, 1).
func measureOutliers(s *runner.Session, e runner.Experiment) (claims []tables.Claim, err error) {
	const most = 2e-4
	for _, k := range e.Games() {
		worst := 0.0
		for seed := 1; seed <= e.Seeds; seed++ {
			g, err := runner.Generate(s.Ctx, k, seed)
			if err != nil {
				return claims, err
			}
			outcome, x, y := s.SolveOwn(engine.Options{}, g, e.TimeLimit)
			if s.Ctx.Err() != nil {
				return claims, s.Ctx.Err()
			}
			check := engine.Certificate{Gap: math.Inf(1)}
			if x != nil {
				if check, err = engine.Verify(s.Ctx, g, x, y, engine.Options{}); err != nil {
					return claims, err
				}
			}
			worst, outcome.Gap = max(worst, check.Gap), check.RelativeGap
			if err := s.Record.Add(e.Name, defaultCell(k, 0), g, seed, outcome); err != nil {
				return claims, err
			}
		}
		what := fmt.Sprintf("%s %d with no target: largest gap in payoff units", k.Family, k.N)
		claims = append(claims, tables.Claim{
			What: what, Measured: tables.Figure(worst),
			Needed: fmt.Sprintf("< %g", most), Verdict: tables.Verdict(worst < most),
		})
	}
	return claims, nil
}

// defaultCell describes a solve whose options are zero, but for the threads.
func defaultCell(k results.Kind, threads int) results.Cell {
	return results.Cell{Setting: results.Setting{Kind: k, Delta: engine.DefaultDelta, Start: engine.InitUniform, Threads: threads}, Method: "auto"}
}
