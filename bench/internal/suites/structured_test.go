package suites

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/bench/internal/zoo"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

func TestStructuredGamesAreHeldToTheLargestUniformOne(t *testing.T) {
	r := results.NewSet(time.Minute)
	add := func(family game.Family, n int, status engine.Status, seconds float64) {
		r.Add(results.Setting{Kind: results.Kind{Family: family, N: n}}.By("auto"), results.Run{Status: status, Elapsed: results.Duration(seconds)})
	}
	add(zoo.Uniform64, smallDuel, engine.Solved, 1)
	add(zoo.Uniform64, 10_000, engine.Solved, 2)
	add(game.Duel, smallDuel, engine.Solved, 0.5)
	add(game.Duel, 10_000, engine.Solved, 6)
	add(game.Duel, largeDuel, engine.Solved, 70)
	add("shuffled-window", 10_000, engine.Solved, 8)
	add("search", 10_000, engine.Solved, 28)
	add("softmax", 10_000, engine.TimeLimit, 4)
	var got []string
	for _, c := range structuredBySize(Paper).Claims(r) {
		got = append(got, c.Measured+" "+c.Verdict)
	}
	if want := []string{"3× holds", "4× DOES NOT HOLD", "14× holds", "missed DOES NOT HOLD", "140× DOES NOT HOLD"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestANarrowedStructuredSuiteKeepsItsUniformGame(t *testing.T) {
	experiments, err := runner.Narrow(structured(Tiny), nil, []game.Family{"shuffled-duel"})
	if err != nil {
		t.Fatal(err)
	}
	experiments[0].TimeLimit = time.Minute
	var text strings.Builder
	out := runner.Output{Folder: t.TempDir(), Tables: &text}
	if err := runner.Run(t.Context(), out, experiments...); err != nil {
		t.Fatal(err)
	}
	table := `\| n = 30 +\| n = 60 +\|\n.*\n\| uniform-float64( +\| [\d.e-]+){2} +\|\n\| shuffled-duel( +\| [\d.e-]+){2} +\|\n\n`
	if !regexp.MustCompile(table).MatchString(text.String()) || !strings.Contains(text.String(), "shuffled-duel 60: ") {
		t.Errorf("got %s", text.String())
	}
	svg, err := os.ReadFile(filepath.Join(out.Folder, "structured-shuffled.svg"))
	if !strings.Contains(string(svg), ">shuffled-duel<") || !strings.Contains(string(svg), ">uniform-float64<") {
		t.Errorf("the plot lacks a curve: %v", err)
	}
}
