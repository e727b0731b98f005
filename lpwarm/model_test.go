package lpwarm

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/dgfast/dgfast/kernels"
	"github.com/dgfast/dgfast/lpwarm/internal/clp"
)

func modelOn(t *testing.T, create func(*kernels.Machine) *Model, tier string, threads int) *Model {
	machine, err := kernels.New(tier, threads)
	if err != nil {
		t.Fatal(err)
	}
	m := create(machine)
	t.Cleanup(m.Close)
	return m
}

var solvers = []struct {
	name   string
	create func(*kernels.Machine) *Model
}{{"clp", New}, {"dense", NewDense}}

// forEachSolver runs one test against CLP and against the tableau.
func forEachSolver(t *testing.T, test func(t *testing.T, newModel func(*testing.T) *Model)) {
	for _, s := range solvers {
		t.Run(s.name, func(t *testing.T) {
			test(t, func(t *testing.T) *Model { return modelOn(t, s.create, "", 2) })
		})
	}
}

// enclosure recomputes a solution's bounds with plain loops.
func enclosure(p Problem, s Solution) (lower, upper float64) {
	rows, cols := p.A.Size()
	at := func(r, j int) float64 {
		if p.Cost != nil {
			return p.A.At(r, j) + p.Cost[j]
		}
		return p.A.At(r, j)
	}
	lower, upper = math.Inf(1), math.Inf(-1)
	for r := range rows {
		sum := 0.0
		for c, j := range s.Support {
			sum += at(r, j) * s.Weights[c]
		}
		upper = max(upper, sum)
	}
	for j := range cols {
		sum := 0.0
		for r, w := range s.Dual {
			sum += at(r, j) * w
		}
		lower = min(lower, sum)
	}
	return lower, upper
}

func solveExactly(t *testing.T, m *Model, p Problem, tol float64) float64 {
	t.Helper()
	s, err := m.Solve(t.Context(), p)
	if err != nil {
		t.Error(err)
		return math.NaN()
	}
	lower, upper := enclosure(p, s)
	if !(upper-lower <= tol && math.Abs(lower-s.Lower) <= tol && math.Abs(upper-s.Upper) <= tol) {
		t.Errorf("claimed [%g, %g], true [%g, %g]", s.Lower, s.Upper, lower, upper)
	}
	return upper
}

func swapAtRandom(t *testing.T, newModel func(*testing.T) *Model, seed uint64, levels float32) {
	warm, cold, whole := newModel(t), newModel(t), newModel(t)
	rng := rand.New(rand.NewPCG(seed, 0))
	a := uniformRows(warm.machine, seed, 80, 400)
	for i, u := range a.F32 {
		a.F32[i] = float32(int(u*levels)) / levels
	}
	order := rng.Perm(a.Rows)
	for range 25 {
		for range rng.IntN(6) {
			i, j := rng.IntN(20), rng.IntN(len(order))
			order[i], order[j] = order[j], order[i]
		}
		keys := slices.Clone(order[:15+rng.IntN(6)])
		b := kernels.Block{Matrix: a, Index: keys}
		got := solveExactly(t, warm, Problem{A: b, Keys: keys}, 1e-10)
		for _, want := range []float64{
			solveExactly(t, cold, Problem{A: b, Keys: keys, Cold: true}, 1e-10),
			solveExactly(t, whole, Problem{A: b, AllColumns: true}, 1e-10),
		} {
			if math.Abs(got-want) > 1e-10 {
				t.Errorf("seed %d: warm optimum %v, cold %v", seed, got, want)
			}
		}
	}
	// CLP's fresh models start from a guess, which beats a kept basis here. That may cost only the pivots that loading is worth.
	w, c, allowed := warm.Stats(), cold.Stats(), 0
	if !warm.isDense {
		allowed = 6 * w.Solves
	}
	if w.ReusedRows == 0 || c.ReusedRows != 0 || w.Pivots >= c.Pivots+allowed || w.Rounds < w.Solves {
		t.Errorf("seed %d: warm %+v, cold %+v", seed, w, c)
	}
}

// Few levels make the LPs degenerate. The models run at once to expose any
// state that CLP shares between them.
func TestWarmAgreesWithColdThroughRowSwaps(t *testing.T) {
	forEachSolver(t, func(t *testing.T, newModel func(*testing.T) *Model) {
		var wg sync.WaitGroup
		for seed := range uint64(8) {
			wg.Go(func() { swapAtRandom(t, newModel, seed, []float32{1 << 20, 2, 3, 10}[seed%4]) })
		}
		wg.Wait()
	})
}

func TestCostAndExtremeScales(t *testing.T) {
	forEachSolver(t, func(t *testing.T, newModel func(*testing.T) *Model) {
		m := newModel(t)
		a := uniformRows(m.machine, 1, 12, 300)
		cost := make([]float64, a.Cols)
		for j := range cost {
			cost[j] = float64(j%7) / 10
		}
		solveExactly(t, m, Problem{A: kernels.Block{Matrix: a}, Cost: cost}, 1e-11)
		plain := solveExactly(t, m, Problem{A: kernels.Block{Matrix: a}}, 1e-11)
		for _, scale := range []float64{1e-200, 1e200} {
			got := solveExactly(t, m, Problem{A: kernels.Block{Matrix: a, Map: kernels.Affine{Scale: scale}}}, 1e-11*scale)
			if math.Abs(got/scale-plain) > 1e-11 {
				t.Errorf("at scale %g the optimum is %g, not %g", scale, got/scale, plain)
			}
		}
	})
}

func TestEnoughEndsEarlyWithTrueBounds(t *testing.T) {
	forEachSolver(t, func(t *testing.T, newModel func(*testing.T) *Model) {
		m := newModel(t)
		p := Problem{A: kernels.Block{Matrix: uniformRows(m.machine, 2, 30, 5000)}, Enough: func(_, _ float64) bool { return true }}
		s, err := m.Solve(t.Context(), p)
		if err != nil {
			t.Fatal(err)
		}
		if lower, upper := enclosure(p, s); m.Stats().Rounds != 1 || math.Abs(lower-s.Lower)+math.Abs(upper-s.Upper) > 1e-12 {
			t.Errorf("%d rounds, claimed [%g, %g], true [%g, %g]", m.Stats().Rounds, s.Lower, s.Upper, lower, upper)
		}
	})
}

func TestBadEntriesAreErrorsAfterAColdRetry(t *testing.T) {
	forEachSolver(t, func(t *testing.T, newModel func(*testing.T) *Model) {
		for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
			m := newModel(t)
			data := []float64{1, 0, 0, bad}
			if _, err := m.Solve(t.Context(), Problem{A: kernels.Block{Matrix: kernels.MatrixOf(2, 2, data)}}); err == nil || m.Stats().Retries != 1 {
				t.Errorf("%v: error %v after %d retries", bad, err, m.Stats().Retries)
			}
			data[3] = 1
			if got := solveExactly(t, m, Problem{A: kernels.Block{Matrix: kernels.MatrixOf(2, 2, data)}}, 1e-15); got != 0.5 {
				t.Errorf("after %v the optimum is %v", bad, got)
			}
		}
	})
}

func TestCancellingInsideCLPFreesTheModel(t *testing.T) {
	for _, n := range []int{340, 900} { // below and above the size at which the caller leaves
		m := modelOn(t, New, "", 2)
		p := Problem{A: kernels.Block{Matrix: uniformRows(m.machine, 3, n, n)}, AllColumns: true}
		ctx, cancel := context.WithCancel(t.Context())
		go func() {
			for clp.Live() == 0 && ctx.Err() == nil {
				time.Sleep(time.Millisecond)
			}
			time.Sleep(10 * time.Millisecond)
			cancel()
		}()
		err := error(nil)
		for err == nil {
			_, err = m.Solve(ctx, p)
		}
		if !errors.Is(err, context.Canceled) {
			t.Errorf("n = %d: %v", n, err)
		}
		m.Close()
		for clp.Live() != 0 { // a leak ends as the test binary's timeout
			time.Sleep(time.Millisecond)
		}
	}
}
