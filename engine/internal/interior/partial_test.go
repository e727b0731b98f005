package interior

import (
	"math"
	"testing"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/runtest"
)

func TestTheFactorGrowsOnlyWhereTheGameNeedsIt(t *testing.T) {
	const n = 2000
	u := gametest.Random(n, n, 5)
	smooth := gametest.Fill(n, n, func(i, j int) float64 { return math.Sin(9*u[0][i]*u[1][j]) + u[2][i]*u[3][j] })
	for name, c := range map[string]struct {
		payoffs gametest.Payoffs
		full    bool
	}{"smooth": {smooth, false}, "random": {u, true}} {
		run := runtest.New(t.Context(), c.payoffs, runtest.To(1e-7))
		s, full := newSolver(run, core.All(run.Size)), false
		err := s.along(core.Point{}, func(w *path) error {
			defer func() { full = w.system.(*newton).partial == nil }()
			return s.follow(w)
		})
		if runtest.WantSolved(t, err, run, c.payoffs, 1e-7); full != c.full {
			t.Errorf("%s: the factor is full: %v", name, full)
		}
	}
}

func TestAPartialFactorWorksOnASparseGame(t *testing.T) {
	r := gametest.Random(1900, 2000, 6).Map(func(a float64) float64 { return max(a-0.99, 0) })
	run := runtest.On(t.Context(), r.Sparse(), runtest.To(1e-6))
	runtest.WantSolved(t, Restricted(run, core.All(run.Size), core.Point{}), run, r, 1e-6)
}
