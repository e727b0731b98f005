package core_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/runtest"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

func TestOnlyTheCertificateSaysSolved(t *testing.T) {
	run := runtest.New(t.Context(), gametest.Payoffs{{3, -1}, {-2, 1}}, runtest.To(1e-6))
	run.OfferEach(core.Point{Strategy: core.Pair{{1, 0}, {1, 0}}, Loss: core.Pair{{-1, -1}, {-1, -1}}})
	if err := run.Check(); err != nil || run.Refutations != 1 || math.Abs(run.Gap()-0.8) > 1e-15 {
		t.Errorf("false losses gave %v, %d refutations and a gap of %v", err, run.Refutations, run.Gap())
	}
	z := core.NewPoint(run.Size)
	z.Strategy = core.Pair{{3.0 / 7, 4.0 / 7}, {2.0 / 7, 5.0 / 7}}
	gametest.Must(0, run.Evaluate(z))
	if run.OfferEach(z); !errors.Is(run.Check(), core.ErrSolved) {
		t.Errorf("the equilibrium has a gap of %v", run.Gap())
	}
}

func TestACoarseGapLowersTheTarget(t *testing.T) {
	r := gametest.Payoffs{{3, -1, 0}, {-2, 1, 2}, {-1e9, -1e9, -1e9}}
	run := runtest.New(t.Context(), r, core.Settings{Goal: core.Goal{Delta: 1e-6, Sharp: true}})
	z := core.NewPoint(run.Size)
	z.Strategy = core.Pair{{0.5, 0.5, 0}, vec.Uniform(3)}
	gametest.Must(0, run.Evaluate(z))
	run.OfferEach(z)
	if err := run.Check(); err != nil || !run.Sharpening() || run.Target >= run.Gap() {
		t.Errorf("got %v, with a target of %g at a gap of %g", err, run.Target, run.Gap())
	}
	if c := gametest.Must(run.Finish()); !c.Met || !c.Coarse || math.Abs(c.Spread-1.5) > 1e-9 {
		t.Errorf("got %+v", c)
	}
}

func TestARestrictedGameKeepsItsUnits(t *testing.T) {
	r := gametest.Random(9, 7, 1).Map(func(a float64) float64 { return 1e6 + 3*a })
	run, set := runtest.New(t.Context(), r, runtest.To(1e-6)), core.Subset{{2, 4, 7}, {0, 6}}
	part, whole := core.NewPoint(set.Size()), core.NewPoint(run.Size)
	part.Strategy = core.Pair{{0.2, 0.3, 0.5}, {0.9, 0.1}}
	set.Embed(whole.Strategy, part.Strategy)
	gametest.Must(0, run.Evaluate(whole))
	gametest.Must(0, gametest.Must(run.Restricted(set, 0)).Evaluate(part))
	for p, want := range set.Restrict(whole).Loss {
		if !slices.EqualFunc(part.Loss[p], want, func(a, b float64) bool { return math.Abs(a-b) < 1e-15 }) {
			t.Errorf("losses %v, want %v", part.Loss[p], want)
		}
	}
}

func TestOnlyAnLPsAnswerIsAVertex(t *testing.T) {
	run := runtest.New(t.Context(), gametest.Payoffs{{3, -1}, {-2, 1}}, runtest.To(1e-9))
	z := core.NewPoint(run.Size)
	z.Strategy = core.Pair{{0.45, 0.55}, {0.3, 0.7}}
	gametest.Must(0, run.Evaluate(z))
	run.OfferVertex(z, 0)
	if !run.AtVertex() {
		t.Error("the vertex was not kept")
	}
	z.Strategy[core.Row] = []float64{3.0 / 7, 4.0 / 7}
	gametest.Must(0, run.Evaluate(z))
	run.OfferEach(z)
	if run.AtVertex() {
		t.Error("another method's point counts as a vertex")
	}
}
