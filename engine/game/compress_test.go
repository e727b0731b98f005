package game_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/kernels"
)

type cell struct {
	i, j   int
	payoff float64
}

// plainly adds up repeated cells in their given order, drops zeros, and sorts by row and column.
func plainly(cells []cell) (sums []cell) {
	at := map[[2]int]int{}
	for _, c := range cells {
		if k, seen := at[[2]int{c.i, c.j}]; seen {
			sums[k].payoff += c.payoff
		} else {
			at[[2]int{c.i, c.j}], sums = len(sums), append(sums, c)
		}
	}
	slices.SortFunc(sums, func(a, b cell) int { return cmp.Or(a.i-b.i, a.j-b.j) })
	return slices.DeleteFunc(sums, func(c cell) bool { return c.payoff == 0 })
}

func bothForms(cells []cell) [2][]cell {
	flipped := slices.Clone(cells)
	for k, c := range cells {
		flipped[k].i, flipped[k].j = c.j, c.i
	}
	return [2][]cell{plainly(cells), plainly(flipped)}
}

func wantCells(t *testing.T, g game.Game, want [2][]cell) {
	t.Helper()
	for side, view := range []game.Game{g, game.Transpose(g)} {
		a, _ := game.Compressed(view)
		got := make([]cell, 0, len(a.Index))
		for i := range a.Rows {
			for k := a.Start[i]; k < a.Start[i+1]; k++ {
				got = append(got, cell{i, int(a.Index[k]), a.Value(k)})
			}
		}
		if !slices.Equal(got, want[side]) || len(a.Index) != len(got) || len(a.Start) != a.Rows+1 {
			t.Fatalf("side %d has other cells", side)
		}
	}
}

func fromCells(rows, cols int, cells []cell) (game.Game, error) {
	is, js, payoffs := make([]int, len(cells)), make([]int, len(cells)), make([]float64, len(cells))
	for k, c := range cells {
		is[k], js[k], payoffs[k] = c.i, c.j, c.payoff
	}
	return game.FromCoordinates(rows, cols, is, js, payoffs)
}

// onThreads gives do a Machine with each number of threads, and as many to the constructors that take none.
func onThreads(t *testing.T, name string, do func(t *testing.T, m *kernels.Machine)) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, threads := range []int{1, 2, 7, 64} {
		runtime.GOMAXPROCS(threads)
		t.Run(fmt.Sprint(name, " on ", threads), func(t *testing.T) { do(t, gametest.Machine()) })
	}
}

func TestSparseGamesAreTheSameOnAnyThreads(t *testing.T) {
	const count = 70_000
	for seed, shape := range [][2]int{{3, 5}, {300, 257}, {7, 100_000}, {70_000, 1000}, {70_000, 70_001}} {
		rng, rows, cols, whole := rand.New(rand.NewPCG(uint64(seed), 0)), shape[0], shape[1], seed%2 == 1
		cells, part, kept := make([]cell, count), game.Part{}, []cell(nil)
		for k := range cells {
			if cells[k] = (cell{rng.IntN(1 + rng.IntN(rows)), rng.IntN(cols), rng.NormFloat64()}); whole {
				cells[k].payoff = math.Round(cells[k].payoff)
			}
		}
		want := bothForms(cells)
		for i := 0; i < rows; i += 2 {
			part.Rows = append(part.Rows, i)
		}
		for j := 1; j < cols; j++ {
			part.Cols = append(part.Cols, j)
		}
		low, high := want[0][0].payoff, want[0][0].payoff
		for _, c := range want[0] {
			if low, high = min(low, c.payoff), max(high, c.payoff); c.i%2 == 0 && c.j > 0 {
				kept = append(kept, cell{c.i / 2, c.j - 1, c.payoff})
			}
		}
		wantPart := bothForms(kept)
		var first game.Survey
		onThreads(t, fmt.Sprint(shape), func(t *testing.T, m *kernels.Machine) {
			g := gametest.Must(fromCells(rows, cols, cells))
			wantCells(t, g, want)
			wantCells(t, gametest.Must(game.Restrict(m, g, part, true)), wantPart)
			a, _ := game.Compressed(g)
			if (a.F32 != nil) != whole {
				t.Errorf("the payoffs are whole: %v, but in float32: %v", whole, !whole)
			}
			if index := make([]int64, len(a.Index)); !whole {
				for k, j := range a.Index {
					index[k] = int64(j)
				}
				wantCells(t, gametest.Must(game.FromCompressed(rows, cols, a.Start, index, a.F64)), want)
			}
			s := gametest.Must(g.Survey(m))
			if m.Threads() == 1 {
				first = s
			}
			if s.Min != low || s.Max != high || !reflect.DeepEqual(s, first) {
				t.Errorf("another survey, with the range [%v, %v] for [%v, %v]", s.Min, s.Max, low, high)
			}
		})
	}
}

func TestTheFirstBadEntryIsReportedOnAnyThreads(t *testing.T) {
	const n = 100_000
	for want, bad := range map[string]map[int]cell{
		"entry 49999 lies at (-1, 0)": {49_999: {-1, 0, 1}, 50_000: {0, 0, math.NaN()}, n - 1: {0, n, 1}},
		"(5, 6): NaN":                 {33_000: {5, 6, math.NaN()}, 33_400: {n, 0, 1}},
		"(40000, 1): +Inf":            {0: {90_000, 0, 1e308}, 1: {90_000, 0, 1e308}, 2: {40_000, 1, 1e308}, n - 1: {40_000, 1, 1e308}},
	} {
		cells := make([]cell, n)
		for k := range cells {
			cells[k] = cmp.Or(bad[k], cell{k, k, 1})
		}
		onThreads(t, want, func(t *testing.T, _ *kernels.Machine) {
			if _, err := fromCells(n, n, cells); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v", err)
			}
		})
	}
}

// matchings defines the family, for the rows from, …, to−1.
func matchings(s game.Spec, from, to int) (cells []cell) {
	for d := range s.Degree {
		words, all := rand.NewPCG(s.Seed, uint64(d)), make([]cell, max(s.Rows, s.Cols))
		for k := range all {
			other, _ := bits.Mul64(words.Uint64(), uint64(k+1))
			all[k] = cell{k%s.Rows - from, all[other].j, float64(words.Uint64()>>40+1) * 0x1p-24}
			all[other].j = k % s.Cols
		}
		cells = append(cells, slices.DeleteFunc(all, func(c cell) bool { return c.i < 0 || c.i >= to-from })...)
	}
	return cells
}

func TestANetworkIsItsMatchingsOnAnyThreads(t *testing.T) {
	for _, c := range [][5]int{{1, 1, 3, 0, 1}, {9000, 9000, 7, 0, 9000}, {700, 9000, 10, 0, 700}, {700, 9000, 20, 500, 650}, {700, 9000, 2, 650, 700}, {9000, 40, 10, 100, 8000}} {
		s, from, to := game.Spec{Family: game.Network, Rows: c[0], Cols: c[1], Degree: c[2], Seed: 5}, c[3], c[4]
		want := bothForms(matchings(s, from, to))
		onThreads(t, fmt.Sprint(c), func(t *testing.T, _ *kernels.Machine) {
			wantCells(t, gametest.Must(game.GenerateRows(t.Context(), s, from, to)), want)
		})
	}
}

// countdown ends after so many looks at it.
type countdown struct {
	context.Context
	left *int
}

func (c countdown) Err() error {
	if *c.left--; *c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestBuildingANetworkStopsAtAnyPoint(t *testing.T) {
	s := game.Spec{Family: game.Network, Rows: 300, Degree: 120, Threads: 1}
	for looks := 0; ; looks += 1 + looks/50 {
		left := looks
		_, err := game.Generate(countdown{t.Context(), &left}, s)
		if left >= 0 && err == nil {
			return
		}
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("after %d looks: %v", looks, err)
		}
	}
}

func TestBuildingANetworkTakesWhatItsCheckAssumes(t *testing.T) {
	const n, degree, bytesPerPayoff, bytesPerStrategy = 10_000, 100, 48, 40 * 8
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	gametest.Must(game.Generate(t.Context(), game.Spec{Family: game.Network, Rows: n, Degree: degree, Threads: 64}))
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > n*(degree*bytesPerPayoff+2*bytesPerStrategy) {
		t.Errorf("it took %d bytes", after.TotalAlloc-before.TotalAlloc)
	}
}
