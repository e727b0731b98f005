package awkward

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine"
)

func TestGamesCoverEveryStepAndSide(t *testing.T) {
	seen, least, most := map[string]bool{}, MaxSide, 0
	for seed := range uint64(2000) {
		g := New(seed)
		if !slices.Equal(g.Payoffs, New(seed).Payoffs) || len(g.Payoffs) != g.Rows*g.Cols {
			t.Fatalf("seed %d is not repeatable, or not finite", seed)
		}
		for name := range strings.SplitSeq(g.Kind, "+") {
			seen[name] = true
		}
		least, most = min(least, g.Rows, g.Cols), max(most, g.Rows, g.Cols)
	}
	if len(seen) != len(bases)+len(twists) || least != 1 || most != MaxSide {
		t.Errorf("sides from %d to %d, and steps %v", least, most, seen)
	}
}

func TestTheJudgeAcceptsOnlyTheTruth(t *testing.T) {
	half := []float64{0.5, 0.5}
	for _, unit := range []float64{1, 1e-280, math.MaxFloat64} {
		pennies := Game{Rows: 2, Cols: 2, Payoffs: []float64{unit, -unit, -unit, unit}}
		off := func(by float64) engine.Certificate {
			return engine.Certificate{RowStrategy: half, ColStrategy: []float64{0.5 + by, 0.5 - by}, Upper: 2 * by * unit}
		}
		if err := pennies.refute(off(0.99 * Delta)); err != nil {
			t.Errorf("unit %g: %v", unit, err)
		}
		for name, c := range map[string]engine.Certificate{
			"a gap above the target": off(1.01 * Delta),
			"a NaN":                  off(math.NaN()),
			"a short sum":            {RowStrategy: half, ColStrategy: []float64{0.4, 0.4}},
			"no strategy":            {RowStrategy: half},
			"wrong bounds":           {RowStrategy: half, ColStrategy: half, Lower: 1e-10 * unit, Upper: 1e-10 * unit},
		} {
			if pennies.refute(c) == nil {
				t.Errorf("unit %g: %s was accepted", unit, name)
			}
		}
	}
}

func TestACancelledSolveIsNoFailure(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if judged, failures := Sweep(ctx, New, engine.Auto, 100, 0); judged != 0 || failures != nil {
		t.Errorf("judged %d, with failures %v", judged, failures)
	}
}

func TestAutoSolvesThousands(t *testing.T) {
	const count = 5000
	judged, failures := Sweep(t.Context(), New, engine.Auto, count, 0)
	if judged != count || len(failures) > 0 {
		t.Errorf("judged %d, with failures %v", judged, failures)
	}
}
