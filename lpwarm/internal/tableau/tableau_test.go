package tableau

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/kernels"
)

// matrix holds A column by column.
type matrix [][]float64

// random returns Gaussian entries, or with levels above 0 that many integers.
func random(rng *rand.Rand, rows, cols, levels int) matrix {
	a := make(matrix, cols)
	for j := range a {
		for range rows {
			entry := rng.NormFloat64()
			if levels > 0 {
				entry = float64(rng.IntN(levels))
			}
			a[j] = append(a[j], entry)
		}
	}
	return a
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func load(t *testing.T, tier string, a matrix, start Supports) *Model {
	t.Helper()
	machine, err := kernels.New(tier, 1)
	must(t, err)
	m := new(Model)
	must(t, m.Load(t.Context(), machine, len(a[0]), slices.Concat(a...), start))
	return m
}

// solve solves m, checks its answer on a by plain loops, and returns the value.
func solve(t *testing.T, m *Model, a matrix) float64 {
	t.Helper()
	must(t, m.Solve(t.Context()))
	v, byRow, lower := m.Vertex(), make([]float64, len(a[0])), math.Inf(1)
	for _, w := range [][]float64{v.Weights, v.Duals} {
		sum := 0.0
		for _, x := range w {
			sum += x
		}
		if slices.Min(w) < 0 || math.Abs(sum-1) > 1e-14 {
			t.Fatalf("%v is no distribution", w)
		}
	}
	for j, column := range a {
		sum := 0.0
		for i, entry := range column {
			sum += v.Duals[i] * entry
			byRow[i] += v.Weights[j] * entry
		}
		lower = min(lower, sum)
	}
	all := slices.Concat(a...)
	if gap := slices.Max(byRow) - lower; !(gap <= 1e-10*(slices.Max(all)-slices.Min(all))+1e-15*math.Abs(lower)) {
		t.Fatalf("a gap of %g on %v", gap, a)
	}
	return lower
}

func supportsOf(m *Model) (s Supports) {
	for i := range m.rows {
		if !m.Vertex().RowIsSlack(i) {
			s.Rows = append(s.Rows, i)
		}
	}
	for j := range m.cols {
		if m.Vertex().ColumnIsBasic(j) {
			s.Columns = append(s.Columns, j)
		}
	}
	return s
}

func TestAKnownOptimumAtAnyScale(t *testing.T) {
	for _, f := range []struct{ shift, scale float64 }{{0, 1}, {0, 1e-200}, {0, 1e300}, {1e9, 1}} {
		a := matrix{{3, 1}, {0, 2}, {4, 5}}
		for _, column := range a {
			for i := range column {
				column[i] = f.shift + f.scale*column[i]
			}
		}
		m := load(t, "", a, Supports{})
		solve(t, m, a)
		got, want := slices.Concat(m.Vertex().Weights, m.Vertex().Duals), []float64{0.5, 0.5, 0, 0.25, 0.75}
		if !slices.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) < 1e-14 }) {
			t.Errorf("%+v: got %v", f, got)
		}
	}
}

func TestEveryTierSolvesRandomAndDegenerateLPs(t *testing.T) {
	for _, tier := range kernels.Tiers() {
		rng := rand.New(rand.NewPCG(1, 1))
		for k := range 300 {
			a := random(rng, 1+rng.IntN(25), 1+rng.IntN(25), k%4)
			m := load(t, tier, a, Supports{})
			solve(t, m, a)
			if s := supportsOf(m); len(s.Rows) != len(s.Columns) {
				t.Fatalf("%s: %v is no basis", tier, s)
			}
		}
	}
}

func TestTheOptimalSupportsLeaveNoPivots(t *testing.T) {
	a := random(rand.New(rand.NewPCG(2, 1)), 60, 70, 0)
	cold := load(t, "", a, Supports{})
	solve(t, cold, a)
	warm := load(t, "", a, supportsOf(cold))
	solve(t, warm, a)
	if warm.Pivots != 0 || warm.Work >= cold.Work {
		t.Errorf("%d pivots and work %d, against %d and %d", warm.Pivots, warm.Work, cold.Pivots, cold.Work)
	}
}

// The supports repeat themselves, differ in size, and with few levels are singular.
func TestAnySupportsLeadToTheOptimumForLittleMoreWork(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 1))
	some := func(n int) (list []int) {
		for range 1 + rng.IntN(n) {
			list = append(list, rng.IntN(n))
		}
		return list
	}
	var coldWork, warmWork int64
	for k := range 2000 {
		rows, cols := 1+rng.IntN(30), 1+rng.IntN(30)
		a := random(rng, rows, cols, k%4)
		cold, warm := load(t, "", a, Supports{}), load(t, "", a, Supports{some(rows), some(cols)})
		solve(t, cold, a)
		solve(t, warm, a)
		coldWork, warmWork = coldWork+cold.Work, warmWork+warm.Work
	}
	if warmWork > 2*coldWork {
		t.Errorf("work %d, against %d from a pure strategy", warmWork, coldWork)
	}
}

func TestEditsKeepAValidBasis(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 1))
	for range 100 {
		a := random(rng, 6, 7, 0)
		m := load(t, "", a, Supports{})
		solve(t, m, a)

		columns := random(rng, 6, 3, 0)
		a = append(a, columns...)
		must(t, m.AddColumns(t.Context(), slices.Concat(columns...)))
		solve(t, m, a)

		rows := random(rng, len(a), 3, 0) // enough to widen the lines
		for _, row := range rows {
			for j := range a {
				a[j] = append(a[j], row[j])
			}
		}
		must(t, m.AddRows(t.Context(), slices.Concat(rows...)))
		value := solve(t, m, a)

		unused := slices.Index(m.Vertex().basicColumns, false)
		a = slices.Delete(a, unused, unused+1)
		must(t, m.DeleteColumns([]int{unused}))
		pivots := m.Pivots
		if again := solve(t, m, a); math.Abs(again-value) > 1e-12 || m.Pivots != pivots {
			t.Fatalf("deleting an unused column moved the value from %v to %v, in %d pivots", value, again, m.Pivots-pivots)
		}

		binding := supportsOf(m).Rows[0]
		for j := range a {
			a[j] = slices.Delete(a[j], binding, binding+1)
		}
		must(t, m.RelaxRow(binding))
		must(t, m.DeleteRows([]int{binding}))
		solve(t, m, a)
	}
}

func TestRefiningAndRefactoringRestoreTheVertex(t *testing.T) {
	a := random(rand.New(rand.NewPCG(5, 1)), 20, 20, 0)
	m := load(t, "", a, Supports{})
	solve(t, m, a)
	for name, restore := range map[string]func(){"refine": m.refine, "refactor": func() { must(t, m.refactor(t.Context(), &m.best)) }} {
		for place := range m.basic {
			m.cells[place] += 1e-7 * m.draw()
		}
		m.judge(&m.present)
		spoilt := m.present.gap
		restore()
		m.judge(&m.present)
		if spoilt < 1e-9 || m.present.gap > 1e-13 {
			t.Errorf("%s took the gap from %g to %g", name, spoilt, m.present.gap)
		}
	}
}

func TestHarrisTakesTheLargerPivotOfANearTie(t *testing.T) {
	limits, slopes := []float64{0, 1e-9, 1e-9, 1e-9}, []float64{9, 1e-3, 1, -5}
	for _, c := range []struct {
		values []float64
		want   int
	}{{[]float64{0, 0, 1e-10, 0}, 2}, {[]float64{0, 0, 1, 0}, 1}} {
		if got := harris(c.values, slopes, limits, 1); got != c.want {
			t.Errorf("%v: got %d", c.values, got)
		}
	}
	if got := harris([]float64{0, 1}, []float64{1, -1}, limits[:2], 1); got != 0 {
		t.Errorf("nothing falls, yet %d blocks", got)
	}
}

func TestErrors(t *testing.T) {
	a := random(rand.New(rand.NewPCG(6, 1)), 200, 200, 0)
	m := load(t, "", a, Supports{})
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	want := func(err, target error) {
		t.Helper()
		if !errors.Is(err, target) {
			t.Errorf("got %v, not %v", err, target)
		}
	}
	want(m.Solve(cancelled), context.Canceled)
	m.CountFrom(0, 1<<20)
	want(m.Solve(t.Context()), ErrLimit)
	m.CountFrom(0, 0)
	for _, bad := range []float64{math.NaN(), math.Inf(1)} {
		want(m.Load(t.Context(), m.machine, 2, []float64{1, bad, 0, 2}, Supports{}), ErrNotFinite)
		want(load(t, "", matrix{{1, 0}}, Supports{}).AddColumns(t.Context(), []float64{0, bad}), ErrNotFinite)
	}
	pure := load(t, "", matrix{{1, 0}, {2, 3}}, Supports{})
	want(pure.DeleteColumns([]int{0}), ErrNotOptimal) // it is basic
}
