package descent

import (
	"context"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// drawUnitGame returns payoffs that span [0, 1], as the paper assumes.
func drawUnitGame(t *rapid.T) gametest.Payoffs {
	r := gametest.Draw(t, 2, 12).Map(func(a float64) float64 { return math.Mod(a, 1) + math.Floor(a)/2 })
	r[0][0], r[1][0] = 0, 1
	return r
}

func constant(rho float64) func(float64) float64 { return func(float64) float64 { return rho } }

// beginAtFirst starts m from the first row and column.
func beginAtFirst(t *rapid.T, r gametest.Payoffs, m Paper, delta float64) *published {
	run := gametest.Must(core.NewRun(context.Background(), gametest.Machine(), r.Game(), core.Settings{Goal: core.Goal{Delta: delta}}))
	run.Begin("test")
	start := run.Best.Clone()
	if err := run.Evaluate(start); err != nil {
		t.Fatal(err)
	}
	d := m.begin(run, start)
	t.Cleanup(d.Close)
	return d
}

func (d *published) trueGap(r gametest.Payoffs) float64 {
	return r.Gap(d.at.Strategy[core.Row], d.at.Strategy[core.Col])
}

func (d *published) directions() (x, y []float64) {
	return d.sides[core.Row].direction, d.sides[core.Col].direction
}

// The derivative towards (x′, y′) is the best of y's best responses against y′,
// less the best of x's against x′, less the gap.
func TestDirectionalDerivativeMatchesFiniteDifferences(t *testing.T) {
	const h, tie = 1e-7, 1e-12
	rapid.Check(t, func(t *rapid.T) {
		r := drawUnitGame(t)
		// Exact steps end at breakpoints, where there are several best responses.
		d := beginAtFirst(t, r, Paper{Rho: constant(tie), Step: ExactStep}, 1e-9)
		for range rapid.IntRange(0, 3).Draw(t, "steps") {
			gametest.Must(d.iterate())
		}
		if err := d.run.Both(d.findDirection); err != nil {
			t.Fatal(err)
		}
		gap, moved := d.trueGap(r), d.at.Strategy.Clone()
		ry, rtx := r.Products(d.directions())
		formula := slices.Max(pick(ry, d.sides[core.Col].responses)) - slices.Min(pick(rtx, d.sides[core.Row].responses)) - gap
		for p, s := range d.sides {
			vec.Blend(moved[p], s.direction, h)
		}
		if difference := (r.Gap(moved[core.Row], moved[core.Col]) - gap) / h; math.Abs(difference-formula) > 1e-4 {
			t.Fatalf("the formula gives %v, and a finite difference %v", formula, difference)
		}
		if byLP := d.sides[core.Row].groups[0].solution.Upper + d.sides[core.Col].groups[0].solution.Upper - gap; math.Abs(byLP-formula) > 1e-9 || formula > -gap+1e-9 {
			t.Fatalf("the formula gives %v and the LPs %v, at a gap of %v", formula, byLP, gap)
		}
	})
}

func pick(values []float64, which []int) (picked []float64) {
	for _, i := range which {
		picked = append(picked, values[i])
	}
	return picked
}

func TestEachStepGainsEpsilonDelta(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r, rho, delta := drawUnitGame(t), rapid.Float64Range(0.1, 1).Draw(t, "rho"), rapid.Float64Range(0.01, 0.5).Draw(t, "delta")
		d := beginAtFirst(t, r, Paper{Rho: constant(rho)}, delta)
		for before := d.trueGap(r); before > delta; before = d.trueGap(r) {
			if step := gametest.Must(d.iterate()); step != rho/2 || d.trueGap(r) > before-step*delta+1e-12 {
				t.Fatalf("a step of %v went from %v to %v", step, before, d.trueGap(r))
			}
		}
	})
}

// Algorithms 3 and 4 halve the gap within ⌈4/ρᵢ⌉ iterations. The first epoch may
// start at a gap of 2, and so has to halve it twice.
func TestEpochsKeepTheirIterationBounds(t *testing.T) {
	const epochs = 6
	for name, rho := range map[string]func(float64) float64{"constant": constant(0.2), "adaptive": math.Sqrt} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			r := drawUnitGame(t)
			d := beginAtFirst(t, r, Paper{Rho: rho}, 1.0/(1<<epochs))
			for i := 1; i <= epochs; i++ {
				delta := math.Ldexp(1, -i)
				allowed := math.Ceil(4/rho(delta)) * math.Max(1, float64(3-i))
				for ; d.trueGap(r) > delta+1e-12; allowed-- {
					if step := gametest.Must(d.iterate()); allowed == 0 || step != rho(delta)/2 {
						t.Fatalf("epoch %d: a step of %v, with %v iterations left", i, step, allowed)
					}
				}
			}
		}))
	}
}

func TestRhoOneAimsAtAnEquilibrium(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := drawUnitGame(t)
		d := beginAtFirst(t, r, Paper{Rho: constant(1)}, 0.01)
		if gametest.Must(d.iterate()); r.Gap(d.directions()) > 1e-11 {
			t.Fatalf("the direction has a gap of %v", r.Gap(d.directions()))
		}
	})
}

func TestHeuristicSearchesAndThenShrinks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := beginAtFirst(t, drawUnitGame(t), Paper{K: 100, Step: HeuristicStep}, 1e-9)
		for d.gap > 0.1 {
			gametest.Must(d.iterate())
		}
		for _, want := range []float64{0.2, 0.18, 0.162} {
			if step := gametest.Must(d.iterate()); math.Abs(step-want) > 1e-15 {
				t.Fatalf("a step of %v, want %v", step, want)
			}
		}
	})
}
