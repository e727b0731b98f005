package suites

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// small times whole calls of Solve, as a training loop pays for them.
func small(size Size) []runner.Experiment {
	return []runner.Experiment{{
		Name: "small", Methods: []string{"auto"}, Families: []game.Family{game.Gaussian}, Seeds: choose(size, 5, 15), Measure: measureSmall,
		Sizes: []int{2, 3, 4, 6, 10, 18, 32, 50, 64, 80, 100, 128, 160, 200, 230, 256, 300, 350, 400, 500, 700, 1000, 1400, 2000},
	}}
}

// measureSmall goes through all sizes for each seed, so that the machine's moods
// fall on all sizes alike.
func measureSmall(s *runner.Session, e runner.Experiment) ([]tables.Claim, error) {
	r, err := results.NewSet(e.TimeLimit), error(nil)
	for seed := 1; seed <= e.Seeds && err == nil; seed++ {
		err = timeSizes(s, e, &r, seed)
	}
	rows := [][]string{{"game", "solved", "median µs", "passes", "pivots"}}
	for _, c := range r.Cells {
		micros, work := "missed", r.Work(c)
		if t := r.Timing(c); t.Exact() {
			micros = tables.Figure(1e6 * t.Seconds)
		}
		rows = append(rows, []string{fmt.Sprint(c.Family, " ", c.N), r.Times(c)[0], micros, work[2], work[3]})
	}
	if printErr := tables.Print(s.Tables, e.Name, rows); err != nil || printErr != nil {
		return nil, errors.Join(err, printErr)
	}
	return []tables.Claim{hasNoHump(r, 1.5)}, nil
}

func timeSizes(s *runner.Session, e runner.Experiment, r *results.Set, seed int) error {
	for _, k := range e.Games() {
		g, err := runner.Generate(s.Ctx, k, seed)
		if err != nil {
			return err
		}
		c, outcome := defaultCell(k, 1), repeat(s, g, e.TimeLimit)
		if s.Ctx.Err() != nil {
			return s.Ctx.Err()
		}
		r.Add(c, outcome)
		s.Logf("%s: %s, seed %d: %s", e.Name, c, seed, outcome)
		if err := s.Record.Add(e.Name, c, g, seed, outcome); err != nil {
			return err
		}
	}
	return nil
}

// repeat solves g on one thread until a short time is filled, and gives the run the
// median time of a call. The limit is set outside the calls, so that they do not pay
// for a timer.
func repeat(s *runner.Session, g game.Game, limit time.Duration) results.Run {
	const fill = 30 * time.Millisecond
	ctx, cancel := context.WithTimeout(s.Ctx, limit+fill)
	defer cancel()
	var result engine.Result
	var err error
	var calls []float64
	for began := time.Now(); len(calls) == 0 || time.Since(began) < fill && err == nil && result.Met; {
		calls = append(calls, timed(func() { result, err = engine.Solve(ctx, g, engine.Options{Threads: 1}) }))
	}
	if err != nil {
		return results.Run{Status: results.Failed, Note: err.Error()}
	}
	outcome := results.RunOf(result)
	outcome.Elapsed, outcome.Gap = results.Duration(results.Median(calls, func(t float64) float64 { return t })), result.RelativeGap
	return outcome
}

// hasNoHump claims that no size takes over so many times as long as a larger one.
func hasNoHump(r results.Set, most float64) tables.Claim {
	c := tables.Claim{
		What: "the time of a size, over that of a larger one", Measured: "–",
		Needed: fmt.Sprintf("≤ %g×", most), Verdict: tables.Unmeasured,
	}
	worst := math.Inf(-1)
	for _, lesser := range r.Cells {
		if r.Solved(lesser) < len(r.Runs[lesser]) {
			c.Measured, c.Verdict = fmt.Sprintf("missed (%d)", lesser.N), tables.Verdict(false)
			break
		}
		for _, larger := range r.Cells {
			if times := r.Timing(lesser).Seconds / r.Timing(larger).Seconds; larger.N > lesser.N && times > worst {
				worst, c.Measured, c.Verdict = times, fmt.Sprintf("%s× (%d over %d)", tables.Figure(times), lesser.N, larger.N), tables.Verdict(times <= most)
			}
		}
	}
	return c
}
