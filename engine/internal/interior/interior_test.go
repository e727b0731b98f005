package interior

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/runtest"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

func TestFewIterationsOnHardGames(t *testing.T) {
	for name, r := range gametest.Hard(150) {
		t.Run(name, func(t *testing.T) {
			s := runtest.To(1e-9)
			s.MaxIter = 30
			s.Observe = func(run *core.Run) {
				if gap := runtest.Gap(run, r); math.Abs(gap-run.Gap()) > 1e-13 {
					t.Errorf("iteration %d claims a gap of %g, but has %g", run.Iterations, run.Gap(), gap)
				}
			}
			run := runtest.New(t.Context(), r, s)
			runtest.WantSolved(t, Whole(run), run, r, 1e-9)
		})
	}
}

func TestADirectionSolvesTheNewtonEquations(t *testing.T) {
	for _, r := range []gametest.Payoffs{gametest.Random(30, 50, 1), gametest.Random(50, 30, 2)} {
		run := runtest.New(t.Context(), r, runtest.To(1e-9))
		w := gametest.Must(newPath(&run.View, nil, run.Best, run.Gap()))
		gametest.Must(0, w.prepare(w.iterate))
		w.products(w.step, [2]float64{})
		w.set(func(_ core.Player, i int, product float64) float64 { return product * math.Sin(float64(i)) })
		gametest.Must(0, w.direction(w.step, w.want, true))
		ry, rtx := r.Products(w.step.strategy[core.Row], w.step.strategy[core.Col])
		for p, gain := range (core.Pair{ry, rtx}) {
			z, s, dz, ds := w.iterate.strategy[p], w.iterate.slack[p], w.step.strategy[p], w.step.slack[p]
			bound := func(i int) float64 { return ds[i] + float64(1-2*p)*gain[i]/r.Range() }
			for i := range z {
				if miss := s[i]*dz[i] + z[i]*ds[i] - w.want[p][i]; math.Abs(miss) > 1e-4*z[i]*s[i] || math.Abs(bound(i)-bound(0)) > 1e-13 {
					t.Fatalf("player %d, strategy %d: the product is off by %g, the bound by %g", p, i, miss, bound(i)-bound(0))
				}
			}
			if sum := vec.Sum(dz); math.Abs(sum) > 1e-14 {
				t.Errorf("player %d leaves the simplex by %g", p, sum)
			}
		}
	}
}

func TestAGuessGrowsUntilItHoldsTheSupports(t *testing.T) {
	r := gametest.Random(120, 100, 3)
	run, guess, restarts := runtest.New(t.Context(), r, runtest.To(1e-8)), core.All([2]int{10, 10}), 0
	err := Restricted(run, guess, core.Point{})
	for outgrown := new(core.OutgrownError); errors.As(err, &outgrown); restarts++ {
		err = Restricted(run, outgrown.Wanted, core.Point{})
	}
	if runtest.WantSolved(t, err, run, r, 1e-8); restarts == 0 || restarts > 8 {
		t.Errorf("%d restarts", restarts)
	}
}

func TestItStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	run := runtest.New(ctx, gametest.Random(200, 200, 1), runtest.To(1e-9))
	w := gametest.Must(newPath(&run.View, nil, run.Best, run.Gap()))
	if cancel(); !errors.Is(w.aim(), context.Canceled) {
		t.Error("it went on")
	}
}

func TestItRefusesWhatDoesNotFit(t *testing.T) {
	s := runtest.To(1e-9)
	s.Memory = 1 << 20
	err := Whole(runtest.New(t.Context(), gametest.Random(1800, 1800, 1), s))
	if !errors.Is(err, core.ErrTooLarge) || !strings.Contains(err.Error(), "1800×1800") {
		t.Errorf("got %v", err)
	}
}
