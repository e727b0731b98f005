package entropy

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/interior"
	"github.com/dgfast/dgfast/engine/internal/runtest"
)

// Adding 1 to every payoff changes no equilibrium, and leaves no zero.
func TestASparseFactorChoosesAsADenseOneDoes(t *testing.T) {
	games := gametest.Separable(900)
	games["pairs"] = gametest.Fill(1500, 1000, func(i, j int) float64 { // every third row is the mean of two others
		if i/3 != j/2 {
			return 0
		}
		return float64(1+i/3%5) * [3][2]float64{{2, 0}, {0, 1}, {1, 0.5}}[i%3][j%2]
	})
	for _, name := range []string{"band", "tied grid", "pairs"} {
		var chosen [2]core.Point
		r := games[name]
		for k, run := range []*core.Run{
			runtest.On(t.Context(), r.Sparse(), runtest.To(1e-9)),
			runtest.New(t.Context(), r.Map(func(a float64) float64 { return a + 1 }), runtest.To(1e-9)),
		} {
			if err := interior.Whole(run); !errors.Is(err, core.ErrSolved) {
				t.Fatal(name, err)
			}
			chosen[k] = gametest.Must(Select(run))
		}
		for p, z := range chosen[0].Strategy {
			if !slices.EqualFunc(z, chosen[1].Strategy[p], func(a, b float64) bool { return math.Abs(a-b) < 1e-7 }) {
				t.Errorf("%s: player %d's choices differ", name, p)
			}
		}
		if gap := r.Gap(chosen[0].Strategy[core.Row], chosen[0].Strategy[core.Col]); gap > 1e-9 {
			t.Errorf("%s: the gap is %g", name, gap)
		}
	}
}
