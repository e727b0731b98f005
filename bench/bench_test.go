package bench

import (
	"bytes"
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/dgfast/dgfast/bench/internal/peers"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// runAll returns the tables, and the lines of results.csv by column.
func runAll(t *testing.T, out Output, experiments ...Experiment) (string, []map[string]string) {
	t.Helper()
	var tables bytes.Buffer
	out.Tables = &tables
	if err := Run(t.Context(), out, experiments...); err != nil {
		t.Fatal(err)
	}
	text, _ := os.ReadFile(filepath.Join(out.Folder, "results.csv"))
	records, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var lines []map[string]string
	for _, record := range records[1:] {
		line := map[string]string{}
		for c, name := range records[0] {
			line[name] = record[c]
		}
		lines = append(lines, line)
	}
	return tables.String(), lines
}

func TestEverySuiteRunsWhenTiny(t *testing.T) {
	for _, name := range Suites() {
		if testing.Short() && name != "decay" {
			continue
		}
		experiments, _ := Suite(name, Tiny)
		tables, lines := runAll(t, Output{Folder: t.TempDir()}, experiments...)
		for _, line := range lines {
			if line["status"] == "failed" || (line["status"] == "solved") != (line["solve_seconds"] != "") || line["hardware"] == "" {
				t.Errorf("%s: %v", name, line)
			}
		}
		if !strings.Contains(tables, "## "+experiments[len(experiments)-1].Name) && !strings.Contains(tables, "## ratios") {
			t.Errorf("%s printed %q", name, tables)
		}
	}
}

func TestAMissIsNeverATime(t *testing.T) {
	out := Output{Folder: t.TempDir()}
	e := Experiment{Methods: []string{"auto", "fixed-support:k=2"}, Sizes: []int{20, 40}, Deltas: []float64{1e-9}, Starts: []engine.Init{engine.InitFirst}, Seeds: 2}
	tables, lines := runAll(t, out, e)
	if len(lines) != 8 || lines[1]["solve_seconds"] != "" || lines[1]["method"] != e.Methods[1] || strings.Count(tables, "| 0/2    | missed (stalled) | – ") != 2 {
		t.Errorf("got %v\n%s", lines, tables)
	}
	if plots, _ := filepath.Glob(filepath.Join(out.Folder, "*.svg")); len(plots) != 3 {
		t.Errorf("plots: %v", plots)
	}
	if err := Run(t.Context(), out, e); err == nil || !strings.Contains(err.Error(), "earlier results") {
		t.Errorf("a second run into the folder: %v", err)
	}
}

func TestPeersSolve(t *testing.T) {
	e := Experiment{Methods: Peers(), Sizes: []int{40}, Deltas: []float64{0.05}, Starts: []engine.Init{engine.InitFirst}, Seeds: 1}
	if _, lines := runAll(t, Output{Folder: t.TempDir(), Python: "/no/such/python"}, e); lines[0]["status"] != "unavailable" {
		t.Errorf("without Python: %v", lines[0])
	}
	wantSolved(t, e)
}

func TestTreePeersSolve(t *testing.T) {
	wantSolved(t, Experiment{
		Methods: TreePeers(), Families: []game.Family{game.Leduc}, Sizes: []int{2}, Deltas: []float64{1e-3}, Starts: []engine.Init{engine.InitUniform}, Seeds: 1,
	})
}

// wantSolved runs the peers that are installed: in $DGFAST_PEERS, or by `./build.sh peers`.
func wantSolved(t *testing.T, e Experiment) {
	t.Helper()
	python, _ := filepath.Abs("../bin/peers/bin/python")
	if _, err := os.Stat(python); err != nil {
		python = ""
	}
	python = cmp.Or(os.Getenv("DGFAST_PEERS"), python)
	if !(&peers.Pool{Python: python}).Find(t.Context()) {
		t.Skip("no Python has SciPy")
	}
	_, lines := runAll(t, Output{Folder: t.TempDir(), Python: python}, e)
	for _, line := range lines {
		t.Run(line["method"], func(t *testing.T) {
			if line["status"] == "unavailable" {
				t.Skip(line["note"])
			}
			if line["status"] != "solved" || !strings.Contains(line["note"], "SciPy") {
				t.Errorf("got %v", line)
			}
		})
	}
}

func TestAPeerIsRefusedAGameThatItCannotSolve(t *testing.T) {
	for method, family := range map[string]game.Family{"numpy-ogda": game.Leduc, "highs-ipm": "kuhn", "liteefg-dcfr": game.Uniform} {
		e := Experiment{Methods: []string{method}, Families: []game.Family{family}, Sizes: []int{3}}
		if err := e.Validate(); err == nil || !strings.Contains(err.Error(), "hipo") {
			t.Errorf("%s on %s: %v", method, family, err)
		}
	}
}

func TestAPeersWordIsNotTaken(t *testing.T) {
	liar := filepath.Join(t.TempDir(), "python")
	if err := os.WriteFile(liar, []byte(`#!/bin/sh
echo '{"status": "solved", "seconds": 1, "x": [1, 0, 0, 0, 0], "y": [1, 0, 0, 0, 0]}'`), 0o700); err != nil {
		t.Fatal(err)
	}
	e := Experiment{Methods: []string{"highs-ipm"}, Sizes: []int{5}, Deltas: []float64{1e-6}, Seeds: 1}
	if _, lines := runAll(t, Output{Folder: t.TempDir(), Python: liar}, e); lines[0]["status"] != "stalled" {
		t.Errorf("got %v", lines[0])
	}
}

func TestTheTableSaysWhatStoppedAPeer(t *testing.T) {
	python := filepath.Join(t.TempDir(), "python")
	if err := os.WriteFile(python, []byte(`#!/bin/sh
case $3 in
highs-ipm) echo MemoryError >&2; exit 1 ;;
highs-simplex) echo 'dgfast: the clock starts' >&2; exec sleep 3600 ;;
esac`), 0o700); err != nil {
		t.Fatal(err)
	}
	e := Experiment{Methods: []string{"highs-ipm", "highs-simplex"}, Sizes: []int{5}, Starts: []engine.Init{engine.InitFirst}, Seeds: 1, TimeLimit: time.Millisecond}
	tables, _ := runAll(t, Output{Folder: t.TempDir(), Python: python}, e)
	if !strings.Contains(tables, "missed (out_of_memory)") || !strings.Contains(tables, "missed (time_limit)") {
		t.Errorf("got %s", tables)
	}
}

func TestCancellingEndsTheRuns(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Run(ctx, Output{Folder: t.TempDir()}, Experiment{Methods: []string{"auto"}, Sizes: []int{5}}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAChartNamesItsCurves(t *testing.T) {
	curve := Curve{Name: "descent"}
	curve.Add(1, 1)
	var svg strings.Builder
	if err := (Chart{Curves: []Curve{curve}}).Draw(&svg, "svg"); err != nil || !strings.Contains(svg.String(), ">descent<") {
		t.Errorf("%v: %.200s", err, svg.String())
	}
}

func TestOnePlotHasBothStarts(t *testing.T) {
	experiments, _ := Suite("starts", Tiny)
	experiments[0].Deltas, experiments[0].TimeLimit = []float64{0.1}, time.Minute
	out := Output{Folder: t.TempDir()}
	runAll(t, out, experiments...)
	svg, err := os.ReadFile(filepath.Join(out.Folder, "starts.svg"))
	for _, name := range []string{"descent from e1", "descent from uniform", "ogda from e1", "ogda from uniform"} {
		if !bytes.Contains(svg, []byte(name)) {
			t.Errorf("no curve of %s: %v", name, err)
		}
	}
}
