package zoo

import (
	"math"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/markov"
)

func markovGame(t *testing.T, name game.Family, n int, seed uint64) MarkovGame {
	t.Helper()
	g, err := Markov(t.Context(), name, n, seed)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func uniformPolicy(actions []int32) (z []float64) {
	for _, n := range actions {
		z = append(z, slices.Repeat([]float64{1 / float64(n)}, int(n))...)
	}
	return z
}

// The figures are those of the same games in SciPy. The bounds are what uniform play proves.
func TestMarkovGamesMatchAnotherImplementation(t *testing.T) {
	for _, want := range []struct {
		name                          game.Family
		n, states, cells, transitions int
		lower, upper                  float64
	}{
		{MarkovSoccer, 3, 288, 7200, 7870, -0.92770979, 0.92770979},
		{MarkovPursuit, 3, 81, 2025, 2760, 4.23978752, 417.27484763},
		{MarkovGoofspiel, 4, 1037, 3929, 4212, -2.5, 2.5},
		{MarkovPig, 12, 1254, 2508, 5148, 0.14795126, 0.93161821},
		{MarkovBattle, 8, 1152, 16200, 13409, -0.90215633, 0.98453279},
		{MarkovSnowball, 1, 1, 4, 1, 0.5, 1},
	} {
		g := markovGame(t, want.name, want.n, 1)
		a := g.Description()
		x, y := uniformPolicy(a.RowActions), uniformPolicy(a.ColActions)
		rows, cols := g.Size()
		if g.States() != want.states || len(a.Rewards) != want.cells || len(a.Next) != want.transitions || rows != len(x) || cols != len(y) {
			t.Errorf("%s: %d states, %d cells, %d transitions, %d and %d actions", want.name, g.States(), len(a.Rewards), len(a.Next), rows, cols)
		}
		c, err := g.Verify(t.Context(), x, y, engine.Options{})
		if err != nil || !(math.Abs(c.Lower-want.lower) < 1e-5 && math.Abs(c.Upper-want.upper) < 1e-5) {
			t.Errorf("%s: uniform play proves %v to %v: %v", want.name, c.Lower, c.Upper, err)
		}
	}
}

func TestARandomMarkovGameFollowsFromItsSeed(t *testing.T) {
	arrays := func(seed uint64) markov.Arrays { return markovGame(t, MarkovRandom, 20, seed).Description() }
	a := arrays(1)
	if len(a.Rewards) != 2000 || len(a.Next) != 6000 || !slices.Equal(a.Chances, arrays(1).Chances) || slices.Equal(a.Next, arrays(2).Next) {
		t.Errorf("%d cells and %d transitions, or the seed does not fix them", len(a.Rewards), len(a.Next))
	}
}

func TestMarkovGamesHaveTheirKnownValues(t *testing.T) {
	const gap = 1e-4
	for name, known := range map[game.Family]struct {
		n     int
		value float64
	}{MarkovGoofspiel: {4, 0}, MarkovPig: {100, 0.5306}, MarkovSnowball: {1, 1}} {
		t.Run(string(name), func(t *testing.T) {
			if name == MarkovPig && testing.Short() {
				t.Skip("it has a million states")
			}
			r, err := markovGame(t, name, known.n, 1).Solve(t.Context(), engine.Options{Gap: gap})
			if err != nil || !r.Met || math.Abs(r.Value-known.value) > gap {
				t.Errorf("%s, with the value %v and the gap %v: %v", r.Status, r.Value, r.Gap, err)
			}
		})
	}
}
