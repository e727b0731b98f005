package cores

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

func read(t *testing.T, folder, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(folder, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func wantParts(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(strings.Join(strings.Fields(text), " "), part) {
			t.Errorf("no %q in %.2000s", part, text)
		}
	}
}

func TestThreadCountsDoubleUpToAll(t *testing.T) {
	for all, want := range map[int][]int{1: {1}, 2: {1, 2}, 8: {1, 2, 4, 8}, 12: {1, 2, 4, 8, 12}} {
		if got := threadCounts(all); !slices.Equal(got, want) {
			t.Errorf("%d gave %v", all, got)
		}
	}
}

func TestASpeedUpIsTheMedianOfEachGamesOwn(t *testing.T) {
	if got := (timings{1: {2, 30, 8}, 2: {1, 10, 8}}).speedUp(2); got != 2 {
		t.Errorf("got %v", got)
	}
}

func TestAReportOfKnownTimes(t *testing.T) {
	r := report{Suite: Suite{Leader: "a", Rival: "b", LeastLead: 3}, counts: []int{1, 2}, findings: []finding{
		{
			Work: Work{Name: "a", LeastCeiling: 12}, modelled: timings{1: {8}, 2: {5}, 8: {2}, 16: {1}, 64: {0.8}}, measured: timings{1: {9}, 2: {6}},
			serial: []kernels.SerialPart{{Name: "select", Time: 200 * time.Millisecond}}, serialOf: 800 * time.Millisecond,
		},
		{Work: Work{Name: "b", LeastCeiling: 28}, modelled: timings{1: {64}, 2: {32}, 8: {8}, 16: {4}, 64: {2}}, measured: timings{1: {64}, 2: {40}}},
	}}
	var text strings.Builder
	folder := t.TempDir()
	if err := r.write(&text, folder); err != nil {
		t.Fatal(err)
	}
	wantParts(t, text.String(), "| 8× | 6.4× | 4× | 4× | 2.5× |", "| a | 9 | 1.5× (1.6×) |", "| a | select | 200 | 25% |")
	if got, want := read(t, folder, "cores.csv"), "work,seconds,ceiling_2,ceiling_8,ceiling_16,ceiling_64\na,8,1.6,4,8,10\nb,64,2,8,16,32\n"; got != want {
		t.Errorf("got %s", got)
	}
	wantParts(t, read(t, folder, "cores-measured.csv"), "work,threads,seconds,speedup,ceiling a,1,9,1,1 a,2,6,1.5,1.6")
	wantParts(t, read(t, folder, "cores.svg"), "a, measured", "b, model")
	var holds []bool
	for _, c := range r.claims() {
		holds = append(holds, c.Verdict == tables.Verdict(true))
	}
	if !slices.Equal(holds, []bool{false, true, true, false}) {
		t.Errorf("got %v", r.claims())
	}
}

func TestAMissHasNoCeiling(t *testing.T) {
	w := Work{Name: "short", Kind: results.Kind{Family: game.Uniform, N: 30}, Options: engine.Options{Method: engine.OGDA, Delta: 1e-9, MaxIter: 2}}
	var text strings.Builder
	out := runner.Output{Folder: t.TempDir(), Tables: &text}
	if err := runner.Run(t.Context(), out, Suite{Works: []Work{w}}.Experiment()); err != nil {
		t.Fatal(err)
	}
	wantParts(t, text.String(), "missed (iteration_limit)", tables.Verdict(false))
	wantParts(t, read(t, out.Folder, "cores.csv"), "short,,,,,")
}
