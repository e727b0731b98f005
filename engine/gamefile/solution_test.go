package gamefile_test

import (
	"bytes"
	"context"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio/npz"

	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

var solution = gamefile.Solution{
	Format: 1, Status: "solved", Method: "auto", Rows: 2, Cols: 3, Value: -0.5, Lower: -0.75, Upper: -0.25, Gap: 0.5,
	RelativeGap: 0.0625, Target: 1, Iterations: 4, Passes: 6, LoadSeconds: 1, SolveSeconds: 2, Kernel: "go", Threads: 2,
	Phases:      []gamefile.Phase{{Name: "lp", Iterations: 4, Gap: 0.5, RelativeGap: 0.0625, Passes: 6, Seconds: 2, LPSolves: 1, LPRounds: 2, LPPivots: 3}},
	RowStrategy: []float64{1.0 / 3, 2.0 / 3}, ColStrategy: []float64{0, 0.75, 0.25}, RowLabels: labelled.rows, ColLabels: labelled.cols,
}

func readSolution(data []byte) (gamefile.Solution, error) {
	f := &gamefile.File{Game: plain.payoffs.Game(), RowLabels: labelled.rows, ColLabels: labelled.cols}
	return gamefile.ReadSolution(context.Background(), bytes.NewReader(data), f)
}

func written(write func(io.Writer) error) []byte {
	var b bytes.Buffer
	gametest.Must(0, write(&b))
	return b.Bytes()
}

func wantStrategies(t *testing.T, data []byte) {
	t.Helper()
	if s, err := readSolution(data); err != nil || !slices.Equal(s.RowStrategy, solution.RowStrategy) || !slices.Equal(s.ColStrategy, solution.ColStrategy) {
		t.Errorf("%.50q: got %v and %v, %v", data, s.RowStrategy, s.ColStrategy, err)
	}
}

func TestSolutionsRoundTrip(t *testing.T) {
	for _, write := range []func(io.Writer) error{solution.WriteJSON, solution.WriteCSV, solution.WriteNPZ} {
		wantStrategies(t, written(write))
	}
	data := written(solution.WriteNPZ)
	var x []float64
	if err := gametest.Must(npz.NewReader(bytes.NewReader(data), int64(len(data)))).Read("row_strategy.npy", &x); err != nil || !slices.Equal(x, solution.RowStrategy) {
		t.Errorf("npyio read %v, %v", x, err)
	}
}

// The files in testdata are as format 1 wrote them, and must open for ever.
func TestFormatOneStillOpens(t *testing.T) {
	for _, extension := range []string{"json", "csv", "npz"} {
		data := gametest.Must(os.ReadFile(filepath.Join("testdata", "solution1."+extension)))
		if wantStrategies(t, data); extension == "json" && !reflect.DeepEqual(gametest.Must(readSolution(data)), solution) {
			t.Errorf("a field of %s was lost", data)
		}
	}
}

var otherSolvers = []string{
	`{"x": [0.3333333333333333, 0.6666666666666666], "y": [0, 0.75, 0.25]}`,
	`[[0.3333333333333333, 0.6666666666666666], [0, 0.75, 0.25]]`,
	"1/3 2/3\n0 75% 0.25\n",
	"NE,1/3,2/3,0,3/4,1/4\n",
}

func TestOtherSolversStrategies(t *testing.T) {
	for _, text := range otherSolvers {
		wantStrategies(t, []byte(text))
	}
}

func TestBadSolutions(t *testing.T) {
	good := string(written(solution.WriteJSON))
	for text, want := range map[string]string{
		good[:40]: "truncated", strings.Replace(good, `"format":1`, `"format":2`, 1): "upgrade",
		strings.Replace(good, "Up", "Down", 1): "Down", "1 0\n": "no pair", "1 0\n1 x 0\n": "line 2, column 2",
	} {
		if _, err := readSolution([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", text, err, want)
		}
	}
}

func TestLabelsStayText(t *testing.T) {
	s := solution
	s.RowLabels, s.ColLabels = []string{"=1+1", " @x"}, []string{"a;-b", "\x1b[2J", "\u009b"}
	csv := string(written(s.WriteCSV))
	if !strings.Contains(csv, "'=1+1") || !strings.Contains(csv, " '@x") || !strings.Contains(csv, "a;'-b") {
		t.Errorf("a formula is live in %q", csv)
	}
	if both := csv + string(written(s.WriteJSON)); strings.ContainsAny(both, "\x1b\u009b") {
		t.Errorf("a control character is live in %q", both)
	}
}

func TestARankingHasOnlyTheColumnsThatItKnows(t *testing.T) {
	var table strings.Builder
	r := gamefile.Ranking{Labels: []string{"@a"}, Ratings: []float64{-1}, Probabilities: []float64{0}, Averages: []float64{0.5}, Games: []int64{3e7}, Elo: []float64{1500}}
	if err := r.WriteCSV(&table); err != nil || table.String() != "kind,label,rating,probability,average,games,elo\nagent,'@a,-1,0,0.5,30000000,1500\n" {
		t.Errorf("wrote %q, %v", table.String(), err)
	}
}
