package zoo

import (
	"math"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

func generate(t *testing.T, name game.Family, n int) game.Game {
	t.Helper()
	g, err := Generate(t.Context(), name, n, 1)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func wantValue(t *testing.T, name game.Family, n int, want float64) {
	t.Helper()
	const gap = 1e-8
	if r, err := engine.Solve(t.Context(), generate(t, name, n), engine.Options{Gap: gap}); err != nil || math.Abs(r.Value-want) > gap {
		t.Errorf("%s %d: value %v, want %v (%v)", name, n, r.Value, want, err)
	}
}

func TestSparseKindsHaveTheirShapes(t *testing.T) {
	const n = 900
	for name, want := range map[game.Family]struct{ rows, least, most int }{
		"grid-search": {n, 88 * 88, 88 * 88}, "grid-weighted": {n, 88 * 88, 88 * 88}, "line-ambush": {n, 7*n - 12, 7*n - 12},
		"road-patrol": {2 * n, 14 * n, 18 * n}, "target-values": {n, n, n}, "power-law": {n, 10 * n, 11 * n}, "sparse-tournament": {n, 15 * n, 16 * n},
	} {
		a, _ := game.Compressed(generate(t, name, n))
		if a.Rows != want.rows || a.Cols != n || len(a.Index) < want.least || len(a.Index) > want.most {
			t.Errorf("%s is %d×%d with %d payoffs", name, a.Rows, a.Cols, len(a.Index))
		}
	}
}

func TestSparseKindsFollowFromTheirSeed(t *testing.T) {
	for _, name := range Sparse() {
		generate(t, name, 2)
		same := func(seed uint64) bool {
			a, b := buildSparse(name, 50, 1), buildSparse(name, 50, seed)
			return slices.Equal(a.j, b.j) && slices.Equal(a.payoffs, b.payoffs)
		}
		if !same(1) || same(2) != (name == "grid-search") {
			t.Errorf("%s: its own seed gives the same game: %v, and another: %v", name, same(1), same(2))
		}
	}
}

func TestSparseValuesMatchTheirClosedForms(t *testing.T) {
	sum := 0.0
	for _, worth := range buildSparse("target-values", 81, 1).payoffs {
		sum += 1 / worth
	}
	wantValue(t, "target-values", 81, 1/sum)
	wantValue(t, "grid-search", 81, 1.0/9) // nine searchers tile the grid
	wantValue(t, "sparse-tournament", 81, 0)
}
