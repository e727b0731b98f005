package lpwarm

import (
	"math"
	"testing"

	"github.com/dgfast/dgfast/kernels"
)

// supportsOf shares the Solution's own list of columns.
func supportsOf(s Solution) Supports {
	start := Supports{Columns: s.Support}
	for i, p := range s.Dual {
		if p > 0 {
			start.Rows = append(start.Rows, i)
		}
	}
	return start
}

func TestAStartLeavesNoPivotsAndAllocatesNothing(t *testing.T) {
	for _, cols := range []int{8, 20, 500} { // the last needs column generation
		m := modelOn(t, NewDense, "", 1)
		p := Problem{A: kernels.Block{Matrix: uniformRows(m.machine, 1, 12, cols)}}
		s, err := m.Solve(t.Context(), p)
		if err != nil {
			t.Fatal(err)
		}
		p.Start = supportsOf(s)
		m.ResetStats()
		solveExactly(t, m, p, 1e-12)
		if stats := m.Stats(); stats != (Stats{Solves: 1, Rounds: 1}) {
			t.Errorf("%d columns: %+v", cols, stats)
		}
		wide := make([]float64, 12*cols)
		for k := range wide {
			wide[k] = p.A.At(k/cols, k%cols)
		}
		p.A.Matrix = kernels.MatrixOf(12, cols, wide)
		if count := testing.AllocsPerRun(20, func() { s, err = m.Solve(t.Context(), p) }); count > 0 || err != nil {
			t.Errorf("%d columns: %v allocations, error %v", cols, count, err)
		}
	}
}

func TestABadStartIsSolvedOrRefused(t *testing.T) {
	forEachSolver(t, func(t *testing.T, newModel func(*testing.T) *Model) {
		m := newModel(t)
		p := Problem{A: kernels.Block{Matrix: uniformRows(m.machine, 2, 10, 200)}}
		for _, p.Start = range []Supports{{Rows: []int{1}}, {Columns: []int{1}}, {[]int{3, 3, 9}, []int{199, 7, 7, 0}}} {
			solveExactly(t, m, p, 1e-9)
		}
		for _, p.Start = range []Supports{{[]int{10}, []int{0}}, {[]int{0}, []int{-1}}} {
			if _, err := m.Solve(t.Context(), p); err == nil {
				t.Errorf("%v was taken", p.Start)
			}
		}
	})
}

func TestAwkwardGamesFromTheirOwnSupports(t *testing.T) {
	m := modelOn(t, NewDense, "", 1)
	for seed := range 300 {
		kind, a := awkward(seed)
		cold, err := m.Solve(t.Context(), Problem{A: a})
		if err != nil {
			t.Fatal(err)
		}
		p := Problem{A: a, Start: supportsOf(cold)}
		warm, err := m.Solve(t.Context(), p)
		if err != nil {
			t.Fatal(err)
		}
		// These are the bounds that TestAwkwardGames sets for a cold solve.
		lower, upper := enclosure(p, warm)
		outliers := kind == "penalties" || kind == "mixed units"
		if !(upper-lower <= 1e-9) || outliers && upper-lower > 1e-4*inPlay(a, warm)+1e-15*math.Abs(upper)+0x1p-53 {
			t.Errorf("seed %d, %s: gap %g", seed, kind, upper-lower)
		}
	}
}
