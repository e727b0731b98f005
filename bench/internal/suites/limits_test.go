package suites

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/engine"
)

func TestTheLimitedGamesAreAsDescribed(t *testing.T) {
	for _, k := range []results.Kind{{Family: withConstraints, N: 500}, {Family: withGuards, N: 500}} {
		l, err := newLimitedGame(t.Context(), k, 1)
		if err != nil {
			t.Fatal(err)
		}
		r, err := engine.Solve(t.Context(), l.game, l.options())
		switch {
		case err != nil || !r.Met:
			t.Errorf("%s: %s, %v", k.Name(), r.Status, err)
		case k.Family == withGuards && math.Abs(r.Target/r.Value/1e-6-1) > 1e-3:
			t.Errorf("the target is %v, and the value %v", r.Target, r.Value)
		case k.Family == withConstraints && (len(r.RowPrices) != 10 || slices.Min(r.RowPrices) <= 0):
			t.Errorf("the prices are %v", r.RowPrices)
		}
	}
}

func TestLimitsAreHeldToTheFastestOfHiGHSOrToThePlainGame(t *testing.T) {
	for _, c := range []struct {
		kind    results.Kind
		seconds map[string]float64
		want    string
	}{
		{results.Kind{Family: withBudget, N: 1000}, map[string]float64{"auto": 1, "highspy": 30, "hipo": 10}, "10× DOES NOT HOLD"},
		{results.Kind{Family: withBudget, N: 10_000}, map[string]float64{"auto": 2, plain: 1}, "2× holds"},
		{results.Kind{Family: withGuards, N: 100_000}, map[string]float64{"auto": 1, "highspy": 2}, "2× holds"},
	} {
		r := results.NewSet(time.Minute)
		for method, seconds := range c.seconds {
			r.Add(defaultCell(c.kind, 0).By(method), results.Run{Status: engine.Solved, Elapsed: results.Duration(seconds)})
		}
		if got := limitsClaim(r, c.kind); got.Measured+" "+got.Verdict != c.want {
			t.Errorf("got %v", got)
		}
	}
}
