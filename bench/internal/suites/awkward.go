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
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
)

// awkwardGames counts the failures on small games that strain floating point.
func awkwardGames(size Size) []runner.Experiment {
	return []runner.Experiment{{
		Name: "awkward", Methods: []string{"auto"}, Sizes: []int{awkward.MaxSide}, Seeds: choose(size, 30_000, 1_000_000),
		TimeLimit: 10 * time.Second, Measure: measureAwkward(awkward.New, ".npy", saveAwkward),
	}, {
		Name: "awkward-trees", Methods: []string{"auto"}, Sizes: []int{awkward.MaxSide}, Seeds: choose(size, 10_000, 100_000),
		TimeLimit: time.Minute, Measure: measureAwkward(awkward.NewTree, ".efg", saveAwkwardTree),
	}}
}

func measureAwkward[C awkward.Case](draw func(seed uint64) C, extension string, save func(path string, c C) error) func(*runner.Session, runner.Experiment) ([]tables.Claim, error) {
	return func(s *runner.Session, e runner.Experiment) ([]tables.Claim, error) {
		began := time.Now()
		judged, failures := awkward.Sweep(s.Ctx, draw, engine.Auto, e.Seeds, e.TimeLimit)
		return reportAwkward(s, e, judged, failures, time.Since(began).Seconds(), func(seed uint64) (string, error) {
			name := fmt.Sprintf("%s-%d%s", e.Name, seed, extension)
			return name, save(filepath.Join(s.Folder, name), draw(seed))
		})
	}
}

// reportAwkward names the first failures of each fault, and saves their games.
func reportAwkward(s *runner.Session, e runner.Experiment, judged int, failures []awkward.Failure, seconds float64, save func(seed uint64) (string, error)) ([]tables.Claim, error) {
	const shown = 5
	counts, err := map[awkward.Fault]int{}, s.Ctx.Err()
	listed := [][]string{{"failure", "game"}}
	for _, f := range failures {
		counts[f.Fault]++
		if counts[f.Fault] <= shown {
			name, failure := save(f.Seed)
			err = errors.Join(err, failure)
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
	what := fmt.Sprintf("%s: games that auto solves to %g", e.Name, awkward.Delta)
	return []tables.Claim{{What: what, Measured: fmt.Sprintf("%d/%d", judged-len(failures), judged), Needed: "all", Verdict: tables.Verdict(len(failures) == 0)}}, nil
}

func saveAwkwardTree(path string, t awkward.Tree) error {
	return os.WriteFile(path, []byte(t.EFG()), 0o666)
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
