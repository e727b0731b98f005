package zoo

import (
	"math"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/engine/game"
)

// The counts and the sums are those of OpenSpiel's games in sequence form.
func TestTreesAreOpenSpiels(t *testing.T) {
	type counts struct{ rows, cols, nonzeros, span, sum, sumOfSizes int }
	for _, c := range []struct {
		name game.Family
		n    int
		want counts
	}{
		{Kuhn, 3, counts{13, 13, 30, 4, 0, 7}},
		{SuitedLeduc, 3, counts{1093, 1093, 4920, 26, 0, 280}},
		{Goofspiel, 5, counts{2284, 2284, 13_120, 2, 0, 13_120}},
		{Battleship, 3, counts{73_130, 253_940, 100_548, 4, -110_936, 201_096}},
	} {
		if testing.Short() && c.want.rows > 10_000 {
			continue
		}
		g := generate(t, c.name, c.n)
		a, _ := game.Compressed(g)
		tree, _ := game.AsTree(g)
		sum, sizes := 0.0, 0.0
		for at := range a.Index {
			payoff := a.Value(int64(at))
			sum, sizes = sum+payoff, sizes+math.Abs(payoff)
		}
		if got := (counts{a.Rows, a.Cols, len(a.Index), int(tree.Range), int(math.Round(sum)), int(math.Round(sizes))}); got != c.want {
			t.Errorf("%s %d: got %v, want %v", c.name, c.n, got, c.want)
		}
	}
}

func TestTreesHaveTheirKnownValues(t *testing.T) {
	wantValue(t, Kuhn, 3, -1.0/18)
	wantValue(t, SuitedLeduc, 3, -0.0856064241)
	wantValue(t, Goofspiel, 4, 0)
}

func TestRulesGiveThePublicFamilies(t *testing.T) {
	for _, name := range game.TreeFamilies() {
		want, err := game.Generate(t.Context(), game.Spec{Family: name, Rows: 4})
		if err != nil {
			t.Fatal(err)
		}
		got, err := game.FromRules(t.Context(), Rules(name, 4))
		if err != nil {
			t.Fatal(err)
		}
		a, _ := game.Compressed(got)
		b, _ := game.Compressed(want)
		if !slices.Equal(a.Start, b.Start) || !slices.Equal(a.Index, b.Index) {
			t.Fatalf("%s has payoffs in other cells", name)
		}
		for at := range int64(len(a.Index)) {
			if math.Abs(a.Value(at)-b.Value(at)) > 1e-14 {
				t.Fatalf("%s has the payoff %v for %v", name, a.Value(at), b.Value(at))
			}
		}
		own, _ := game.AsTree(got)
		public, _ := game.AsTree(want)
		for p, d := range own.Players {
			if !slices.Equal(d.First, public.Players[p].First) || !slices.Equal(d.Parent, public.Players[p].Parent) {
				t.Errorf("%s gives player %d other decisions", name, p+1)
			}
		}
	}
}
