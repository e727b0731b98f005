package interior

import (
	"errors"
	"math"
	"testing"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/runtest"
	"github.com/dgfast/dgfast/engine/internal/space"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// limitedRun gives both players a budget, an equation twice, a bound on one weight, and inequalities that bind.
func limitedRun(t *testing.T, r gametest.Payoffs, delta float64) *core.Run {
	t.Helper()
	settings := runtest.To(delta)
	for p, n := range [2]int{len(r), len(r[0])} {
		budget := float64(n) / float64(4+20*p)
		constraints := []space.Constraint{{Coefficients: []float64{1}, Index: []int{3}, Lower: 0.25, Upper: 0.5}}
		for _, costs := range gametest.Random(12, n, uint64(7+p)) {
			constraints = append(constraints, space.Constraint{Coefficients: costs, Lower: math.Inf(-1), Upper: 0.48 * budget})
		}
		constraints[1].Lower = constraints[1].Upper
		settings.Spaces[p] = gametest.Must(space.NewLimited(gametest.Machine(), n, budget, append(constraints, constraints[1]), 0))
	}
	return runtest.New(t.Context(), r, settings)
}

// A factor that left out the constraints would need a round for each.
func TestADirectionMeetsTheEquationsInFewRounds(t *testing.T) {
	run := limitedRun(t, gametest.Random(200, 150, 1), 1e-8)
	s := newSolver(run, core.All(run.Size))
	err := s.along(core.Point{}, func(w *path) error {
		n := w.system.(*newton)
		for range 8 {
			if err := w.aim(); err != nil {
				return err
			}
			if n.last > 2 {
				t.Errorf("a direction took %d rounds", n.last)
			}
			for p, own := range run.Spaces {
				moved, rest := append([]float64(nil), w.iterate.strategy[p]...), make([]float64, own.Rows())
				vec.AddScaled(moved, 1, w.step.strategy[p])
				own.(space.Lifted).Residual(moved, rest)
				if off := math.Sqrt(vec.Dot(rest, rest)); !(off < 1e-9) {
					t.Errorf("a whole step leaves the equations off by %g", off)
				}
			}
			w.advance()
			if err := s.arrive(w); err != nil {
				return err
			}
		}
		return s.follow(w)
	})
	if !errors.Is(err, core.ErrSolved) {
		t.Errorf("ended with %q at a gap of %g", err, run.Gap())
	}
}

func TestAPartialFactorTakesLimits(t *testing.T) {
	const n = 2000
	u := gametest.Random(4, n, 5)
	run := limitedRun(t, gametest.Fill(n, n, func(i, j int) float64 { return math.Sin(9*u[0][i]*u[1][j]) + u[2][i]*u[3][j] }), 1e-7)
	s, full := newSolver(run, core.All(run.Size)), true
	err := s.along(core.Point{}, func(w *path) error {
		defer func() { full = w.system.(*newton).partial == nil }()
		return s.follow(w)
	})
	if !errors.Is(err, core.ErrSolved) || full {
		t.Errorf("ended with %q at a gap of %g, and the factor is full: %v", err, run.Gap(), full)
	}
}
