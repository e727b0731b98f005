package report

import (
	"math/big"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/rating"
)

func fileOf(t *testing.T, rows, cols []string) *gamefile.File {
	g, err := game.FromRows([][]float64{{3, -1}, {-2, 1}})
	if err != nil {
		t.Fatal(err)
	}
	return &gamefile.File{Game: g, RowLabels: rows, ColLabels: cols, Warnings: []string{"of the file"}}
}

func TestASolutionHoldsTheResultAndTheFilesWarningsFirst(t *testing.T) {
	r := engine.Result{
		Certificate: engine.Certificate{RowStrategy: []float64{1, 0}, ColStrategy: []float64{0, 1}, Lower: -1, Upper: 1, Warnings: []string{"of the solve"}},
		Status:      engine.TimeLimit, Elapsed: 1500 * time.Millisecond, Phases: []engine.Phase{{Name: "lp", Elapsed: time.Second}},
		Exact: &engine.Exact{Value: big.NewRat(2, 14)},
	}
	s := Solution(fileOf(t, []string{"U", "D"}, nil), r, true, 2*time.Second)
	want := gamefile.Solution{
		Format: 1, Status: "time_limit", Rows: 2, Cols: 2, Minimize: true, Lower: -1, Upper: 1, LoadSeconds: 2, SolveSeconds: 1.5,
		Phases: []gamefile.Phase{{Name: "lp", Seconds: 1}}, Warnings: []string{"of the file", "of the solve"}, Exact: &gamefile.Exact{Value: "1/7"},
		RowStrategy: []float64{1, 0}, ColStrategy: []float64{0, 1}, RowLabels: []string{"U", "D"},
	}
	if !reflect.DeepEqual(s, want) {
		t.Errorf("got %+v", s)
	}
}

func TestOnlyAGapOfZeroIsVerifiedExactly(t *testing.T) {
	f, y := fileOf(t, nil, []string{"L", "R"}), []*big.Rat{big.NewRat(2, 7), big.NewRat(5, 7)}
	for _, c := range []struct {
		top    *big.Rat
		status string
		want   Bounds
	}{{big.NewRat(3, 7), "verified", Bounds{"1/7", "1/7", "0"}}, {big.NewRat(1, 2), "above_target", Bounds{"0", "1/7", "1/7"}}} {
		rough := engine.Certificate{Met: true, Target: 1, ColBestResponse: 1}
		bounds, err := CheckExactly(t.Context(), f.Game, []*big.Rat{c.top, new(big.Rat).Sub(big.NewRat(1, 1), c.top)}, y, engine.Options{}, &rough)
		if err != nil {
			t.Fatal(err)
		}
		if v := NewVerdict(f, rough, bounds); v.Status != c.status || *v.Exact != c.want || v.Target != 0 || *v.ColBestResponse != (Response{1, "R"}) {
			t.Errorf("with %v on the first row: %+v, and the bounds %v", c.top, v, *bounds)
		}
	}
}

func TestAgentsAndTasksWithoutNamesGetNumbers(t *testing.T) {
	f := fileOf(t, nil, []string{"L", "R"})
	r := rating.Ranking{Ratings: []float64{-1, 0}, Probabilities: []float64{0, 1}, Averages: []float64{0, 1}}
	if s := Ranking(f, r, 0, 0); !slices.Equal(s.Labels, f.ColLabels) || !slices.Equal(s.Order, []int{1, 0}) {
		t.Errorf("against agents: %+v", s)
	}
	r.TaskWeights = []float64{0.5, 0.5}
	if s := Ranking(f, r, 0, 0); !slices.Equal(s.Labels, []string{"1", "2"}) || !slices.Equal(s.TaskLabels, f.ColLabels) {
		t.Errorf("against tasks: %+v", s)
	}
}
