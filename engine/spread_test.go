package engine_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

// forbidding is a uniform game in which every tenth row has a cell of the given payoff.
func forbidding(n int, penalty float64) gametest.Payoffs {
	r := gametest.Random(n, n, 4)
	for i := 0; i < n; i += 10 {
		r[i][(7*i+3)%n] = penalty
	}
	return r
}

func spread(r gametest.Payoffs, c engine.Certificate) (sum float64) {
	for i, x := range c.RowStrategy {
		for j, y := range c.ColStrategy {
			sum += x * y * math.Abs(r[i][j]-c.Value)
		}
	}
	return sum
}

func TestWithNoTargetTheGapIsSmallBesideTheSpread(t *testing.T) {
	for _, n := range []int{40, 300} {
		for _, penalty := range []float64{-1e9, 1e7, -1e15, 1e30} {
			for _, o := range []engine.Options{{}, {Minimize: true}, {Method: engine.Interior}} {
				t.Run(fmt.Sprint(n, penalty, o.Minimize, o.Method), func(t *testing.T) {
					r := forbidding(n, penalty)
					result := gametest.Must(engine.Solve(t.Context(), r.Game(), o))
					wantStatus(t, result, engine.Solved)
					if s := spread(r, result.Certificate); result.Gap > 1e-4*s || result.Warnings != nil || result.Target < 0.99e-6*r.Range() {
						t.Errorf("gap %g, spread %g, target %g, warnings %q", result.Gap, s, result.Target, result.Warnings)
					}
				})
			}
		}
	}
}

func TestALimitLeavesItSolvedWithAWarning(t *testing.T) {
	result := solve(t, forbidding(300, -1e9), engine.Options{MaxIter: 2})
	if wantStatus(t, result, engine.Solved); len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], "spread") {
		t.Errorf("a gap of %g with warnings %q", result.Gap, result.Warnings)
	}
}

func TestOnlyAnEmptyDeltaIsWarnedOf(t *testing.T) {
	for name, c := range map[string]struct {
		r     gametest.Payoffs
		o     engine.Options
		warns bool
	}{
		"outliers":       {forbidding(300, -1e9), engine.Options{Delta: 1e-6}, true},
		"a tight delta":  {forbidding(300, -1e9), engine.Options{Delta: 1e-13}, false},
		"a gap":          {forbidding(300, -1e9), engine.Options{Gap: 0.5}, false},
		"a loose delta":  {gametest.Random(300, 300, 1), engine.Options{Delta: 0.1}, false},
		"a sparse game":  {awkwardGames(300)["sparse"], engine.Options{Delta: 0.01}, false},
		"a saddle point": {gametest.Payoffs{{0.3, 0.3, 7}, {0.3, 0.3, 2}, {0.1, -4, 0}}, engine.Options{Method: engine.PDHG}, false},
	} {
		result := solve(t, c.r, c.o)
		if wantStatus(t, result, engine.Solved); strings.Contains(strings.Join(result.Warnings, ""), "Options.Gap") != c.warns || len(result.Warnings) > 0 != c.warns {
			t.Errorf("%s: a gap of %g with warnings %q", name, result.Gap, result.Warnings)
		}
	}
}
