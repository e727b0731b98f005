package suites

import (
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/engine"
)

func tinyMarkovTables(t *testing.T, experiment int, python string) string {
	t.Helper()
	var text strings.Builder
	if err := runner.Run(t.Context(), runner.Output{Folder: t.TempDir(), Tables: &text, Python: python}, markovGames(Tiny)[experiment]); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestEveryMethodSolvesTheTinyMarkovGames(t *testing.T) {
	text := tinyMarkovTables(t, 0, "")
	for line := range strings.Lines(text) {
		if strings.Contains(line, "missed") && !strings.Contains(line, "battle") {
			t.Error(line)
		}
	}
	if strings.Count(text, "| "+shapley) != 3 || strings.Count(text, "| "+coldSweeps) != 7 {
		t.Errorf("got %s", text)
	}
}

func TestOpenSpielAgreesOrIsSkipped(t *testing.T) {
	if text := tinyMarkovTables(t, 1, "/no/such/python"); !strings.Contains(text, "is skipped: unavailable: needs Python") {
		t.Errorf("without Python: %s", text)
	}
	text := tinyMarkovTables(t, 1, os.Getenv("DGFAST_PEERS"))
	if strings.Contains(text, "unavailable") {
		t.Skip("no Python has OpenSpiel")
	}
	if !strings.Contains(text, "| "+valueIteration) || strings.Contains(text, "missed") {
		t.Errorf("got %s", text)
	}
}

func TestTheClaimsOnMarkovGames(t *testing.T) {
	r := results.NewSet(time.Minute)
	add := func(k results.Kind, threads int, method string, seconds float64) {
		r.Add(markovCell(k, threads).By(method), results.Run{Status: engine.Solved, Elapsed: results.Duration(seconds)})
	}
	for i, seconds := range []float64{20, 200, 2000} {
		add(discountedGames[i], 1, "auto", 2)
		add(discountedGames[i], 1, shapley, seconds)
	}
	add(largeSoccer[0], 1, "auto", 2)
	add(largeSoccer[1], 1, "auto", 30)
	add(largeSoccer[1], 2, "auto", 20)
	var got []string
	for _, c := range slices.Concat(beatsShapley(r), soccerScales(r), beatsShapley(results.NewSet(time.Minute))) {
		got = append(got, c.Measured+" "+c.Verdict)
	}
	if want := []string{"100× holds", "15× holds", "1.5× DOES NOT HOLD", "– not measured"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
