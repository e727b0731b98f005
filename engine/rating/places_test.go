package rating_test

import (
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/rating"
)

func TestPlacesGetAdviceAndAWarning(t *testing.T) {
	for _, c := range []struct {
		rows   [][]float64
		advice string
		warns  bool
	}{
		{[][]float64{{2, 3}, {3, 2}, {1, 1}}, "give --tasks --minimize", true},
		{[][]float64{{1, 1.5}, {2, 1.5}, {2, 3}}, "give --tasks --minimize", true},
		{[][]float64{{0, 1}, {1, 0}, {2, 2}}, "give --tasks --minimize", true},
		{[][]float64{{4, 2, 3, 1}, {3, 2, 4, 1}}, "--transpose --tasks --minimize", false},
		{[][]float64{{2, 3, 1}, {3, 2, 1}, {2, 3, 1}, {1, 3, 2}, {2, 3, 1}}, "--transpose --tasks --minimize", true},
		{[][]float64{{70, 10}, {20, 15}, {20, 30}}, "--tasks, with --minimize if less is better", false},
	} {
		g, err := game.FromRows(c.rows)
		if err != nil {
			t.Fatal(err)
		}
		table := rating.Table{Results: g}
		if _, err := rating.Rank(t.Context(), table, rating.Options{}); err == nil || !strings.Contains(err.Error(), c.advice) {
			t.Errorf("%v: got %v, want %q", c.rows, err, c.advice)
		}
		for _, minimize := range []bool{false, true} {
			r, err := rating.Rank(t.Context(), table, rating.Options{Tasks: true, Solve: engine.Options{Minimize: minimize}})
			warned := strings.Contains(strings.Join(r.Result.Warnings, "\n"), "hold places")
			if err != nil || warned != (c.warns && !minimize) {
				t.Errorf("%v, minimize %v: %q, %v", c.rows, minimize, r.Result.Warnings, err)
			}
		}
	}
}
