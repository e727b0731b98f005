// Package report turns the engine's results into their stored forms, alike for the commands
// and the C library.
package report

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/rating"
)

// Solution returns a result for the game in f. [Limits] gives what it has from the options.
func Solution(f *gamefile.File, r engine.Result, minimize bool, loading time.Duration) gamefile.Solution {
	answer := gamefile.Solution{
		Format: gamefile.SolutionFormat, Status: string(r.Status), Method: string(r.Method),
		Rows: len(r.RowStrategy), Cols: len(r.ColStrategy), Minimize: minimize,
		Value: r.Value, Lower: r.Lower, Upper: r.Upper, Gap: r.Gap, RelativeGap: r.RelativeGap, Target: r.Target,
		Iterations: r.Iterations, Passes: r.Passes, LoadSeconds: loading.Seconds(), SolveSeconds: r.Elapsed.Seconds(),
		Kernel: r.Kernel, Threads: r.Threads, Warnings: slices.Concat(f.Warnings, r.Warnings),
		RowStrategy: r.RowStrategy, ColStrategy: r.ColStrategy, RowLabels: f.RowLabels, ColLabels: f.ColLabels,
		Behaviour: Behaviour(f.Game, r.Certificate),
	}
	if e := r.Exact; e != nil {
		answer.Exact = gamefile.NewExact(e.Value, e.RowStrategy, e.ColStrategy)
	}
	for _, p := range r.Phases {
		answer.Phases = append(answer.Phases, gamefile.Phase{
			Name: p.Name, Iterations: p.Iterations, Gap: p.Gap, RelativeGap: p.RelativeGap, Passes: p.Passes, Seconds: p.Elapsed.Seconds(),
			LPSolves: p.LP.Solves, LPRounds: p.LP.Rounds, LPPivots: p.LP.Pivots, ReusedRows: p.LP.ReusedRows, LPRetries: p.LP.Retries,
		})
	}
	return answer
}

// Table returns the results in a file that was read with the given options.
func Table(f *gamefile.File, o gamefile.Options) rating.Table {
	t := rating.Table{Results: f.Game, RowLabels: f.RowLabels, ColLabels: f.ColLabels, Margin: o.Payoff == gamefile.PayoffMargin}
	for _, m := range f.Meetings {
		t.Meetings = append(t.Meetings, rating.Meeting(m))
	}
	return t
}

// WithPrior drops from a log's warnings the one that a prior makes untrue.
func WithPrior(warnings []string) []string {
	return slices.DeleteFunc(warnings, func(w string) bool { return strings.HasSuffix(w, "never met, and count as even") })
}

// Ranking returns a ranking of the table in f. Agents and tasks without names get their
// numbers from 1.
func Ranking(f *gamefile.File, r rating.Ranking, loading, solving time.Duration) gamefile.Ranking {
	s := gamefile.Ranking{
		Format: gamefile.SolutionFormat, Status: string(r.Result.Status),
		Value: r.Result.Value, Gap: r.Result.Gap, RelativeGap: r.Result.RelativeGap, Target: r.Result.Target,
		LoadSeconds: loading.Seconds(), SolveSeconds: solving.Seconds(),
		Labels: f.RowLabels, Probabilities: r.Probabilities, Ratings: r.Ratings, Averages: r.Averages,
		Low: r.Low, High: r.High, InPlay: r.InPlay, TaskWeights: r.TaskWeights, Warnings: slices.Concat(f.Warnings, r.Result.Warnings),
		Games: r.Games, Elo: r.Elo, EloLow: r.EloLow, EloHigh: r.EloHigh, Order: r.Order(), SortedBy: "rating",
	}
	if r.ByElo {
		s.SortedBy = "elo"
	}
	if r.TaskWeights != nil {
		s.TaskLabels = orNumbers(f.ColLabels, len(r.TaskWeights))
	} else if s.Labels == nil {
		s.Labels = f.ColLabels
	}
	s.Labels = orNumbers(s.Labels, len(r.Ratings))
	return s
}

func orNumbers(labels []string, n int) []string {
	for len(labels) < n {
		labels = append(labels, strconv.Itoa(len(labels)+1))
	}
	return labels
}
