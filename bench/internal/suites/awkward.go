package suites

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/dgfast/dgfast/bench/internal/awkward"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
)

// awkwardGames counts the failures on small games that strain floating point.
func awkwardGames(size Size) []runner.Experiment {
	return []runner.Experiment{{
		Name: "awkward", Methods: []string{"auto"}, Sizes: []int{awkward.MaxSide}, Seeds: choose(size, 30_000, 1_000_000),
		TimeLimit: 10 * time.Second, Measure: measureAwkward,
	}}
}

// measureAwkward names the first failures of each fault, and saves their games.
func measureAwkward(s *runner.Session, e runner.Experiment) ([]tables.Claim, error) {
	const shown = 5
	began := time.Now()
	judged, failures := awkward.Sweep(s.Ctx, e.Seeds, e.TimeLimit)
	seconds, counts, err := time.Since(began).Seconds(), map[awkward.Fault]int{}, s.Ctx.Err()
	listed := [][]string{{"failure", "game"}}
	for _, f := range failures {
		if counts[f.Fault]++; counts[f.Fault] <= shown {
			name := fmt.Sprintf("awkward-%d.npy", f.Seed)
			err = errors.Join(err, saveAwkward(filepath.Join(s.Folder, name), awkward.New(f.Seed)))
			listed = append(listed, []string{f.String(), name})
		}
	}
	totals := [][]string{
		{"games", "errors", "stalls", "false solved", "seconds"},
		{fmt.Sprint(judged), fmt.Sprint(counts[awkward.Error]), fmt.Sprint(counts[awkward.Stall]), fmt.Sprint(counts[awkward.FalseSolved]), tables.Figure(seconds)},
	}
	title := fmt.Sprintf("first failures, which dgfast GAME --delta %g repeats", awkward.Delta)
	if err = errors.Join(err, tables.Print(s.Tables, e.Name, totals), tables.Print(s.Tables, title, listed)); err != nil {
		return nil, err
	}
	what := fmt.Sprintf("awkward games that auto solves to %g", awkward.Delta)
	return []tables.Claim{{What: what, Measured: fmt.Sprintf("%d/%d", judged-len(failures), judged), Needed: "all", Verdict: tables.Verdict(len(failures) == 0)}}, nil
}

func saveAwkward(path string, a awkward.Game) error {
	g, err := game.FromSlice(a.Rows, a.Cols, a.Payoffs)
	if err != nil {
		return err
	}
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	return cmp.Or(gamefile.WriteNPY(context.Background(), f, g), f.Close()) // also after an interrupt
}
