package zoo

import (
	"math"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

func TestGamesAreFiniteAndFollowFromTheirSeed(t *testing.T) {
	unseeded := []game.Family{"root-distance", "diagonal", "glicksberg", "inspection", "pricing", "window", "curved-kink", "hotelling"}
	for _, name := range All() {
		for _, n := range []int{2, 3, 50} {
			a := build(name, n, 1)
			if span := slices.Max(a.data) - slices.Min(a.data); math.IsNaN(span) || math.IsInf(span, 0) || !slices.Equal(a.data, build(name, n, 1).data) {
				t.Errorf("%s %d is not finite, or not repeatable", name, n)
			}
		}
		if same := slices.Equal(build(name, 50, 1).data, build(name, 50, 2).data); same != slices.Contains(unseeded, name) {
			t.Errorf("%s: two seeds give the same game: %v", name, same)
		}
	}
}

func TestNamesAreDistinct(t *testing.T) {
	all := slices.Sorted(slices.Values(slices.Concat(All(), Sparse(), Trees(), game.Families(), game.TreeFamilies())))
	if len(slices.Compact(slices.Clone(all))) != len(all) {
		t.Errorf("a name occurs twice in %v", all)
	}
}

func TestNoFurtherKindHasAPureSolution(t *testing.T) {
	for _, name := range Further() {
		for seed := range uint64(5) {
			a := build(name, 300, seed+1)
			lower, tops := math.Inf(-1), slices.Clone(a.row(0))
			for i := range a.rows {
				lower = max(lower, slices.Min(a.row(i)))
				for j, v := range a.row(i) {
					tops[j] = max(tops[j], v)
				}
			}
			if lower >= slices.Min(tops) {
				t.Errorf("%s, seed %d, has a saddle point", name, seed+1)
			}
		}
	}
}

func TestValuesMatchTheirClosedForms(t *testing.T) {
	const n = 40
	harmonic := 0.0
	for k := range n {
		harmonic += 1 / float64(k+1)
	}
	for name, want := range map[game.Family]float64{"diagonal": 1 / harmonic, "glicksberg": 4 / math.Pi, "tournament": 0, "population": 0, "ladder": 0.5, "pricing": 0} {
		g, err := Generate(t.Context(), name, n, 1)
		if err != nil {
			t.Fatal(err)
		}
		if r, err := engine.Solve(t.Context(), g, engine.Options{}); err != nil || math.Abs(r.Value-want) > 1e-3 {
			t.Errorf("%s: value %v, want %v (%v)", name, r.Value, want, err)
		}
	}
}

func TestProductMatchesPlainLoops(t *testing.T) {
	entry := func(i, k int) float64 { return float64(3*i - k*k) }
	want := table(3, 5, func(i, j int) (sum float64) {
		for k := range 4 {
			sum += entry(i, k) * entry(j, k)
		}
		return sum
	})
	if got := timesTransposed(table(3, 4, entry), table(5, 4, entry)); !slices.Equal(got.data, want.data) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBadArgumentsAreRefused(t *testing.T) {
	for name, n := range map[game.Family]int{"nothing": 5, "search": 1, "decay": largest + 1, "power-law": largestSparse + 1, Goofspiel: mostCards + 1} {
		if _, err := Generate(t.Context(), name, n, 1); err == nil {
			t.Errorf("%s %d was accepted", name, n)
		}
	}
}
