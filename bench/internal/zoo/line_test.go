package zoo

import (
	"math"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

func solved(t *testing.T, name game.Family, n int) engine.Result {
	t.Helper()
	g, err := Generate(t.Context(), name, n, 1)
	if err != nil {
		t.Fatal(err)
	}
	r, err := engine.Solve(t.Context(), g, engine.Options{Delta: 1e-8})
	if err != nil || !r.Met {
		t.Fatalf("%s ended as %s: %v", name, r.Status, err)
	}
	return r
}

func TestPayoffsOnALineMatchTheirFormulas(t *testing.T) {
	for _, c := range []struct {
		name    game.Family
		n, i, j int
		want    float64
	}{
		{"inspection", 5, 3, 2, -0.5}, {"inspection", 5, 0, 1, -0.75}, {"inspection", 5, 2, 2, 0},
		{"pricing", 5, 3, 4, 0.375}, {"pricing", 5, 4, 3, -0.375}, {"pricing", 5, 2, 2, 0},
		{"window", 21, 1, 0, 2}, {"window", 21, 2, 0, 0}, {"window", 21, 19, 20, 2 + math.Sin(7)},
		{"curved-kink", 4, 1, 2, 1 / 3.5}, {"curved-kink", 4, 2, 4, 1}, {"curved-kink", 4, 0, 4, 1.0 / 11},
		{"hotelling", 5, 1, 3, 0.375}, {"hotelling", 5, 4, 0, -0.375}, {"hotelling", 5, 2, 2, 0},
	} {
		if got := build(c.name, c.n, 1).row(c.i)[c.j]; math.Abs(got-c.want) > 1e-15 {
			t.Errorf("%s %d at (%d, %d): got %v, want %v", c.name, c.n, c.i, c.j, got, c.want)
		}
	}
	if a := build("curved-kink", 100, 1); a.rows != 80 || a.cols != 125 {
		t.Errorf("curved-kink 100 is %d×%d", a.rows, a.cols)
	}
}

// With infinitely many places, 1/value is the integral of 1/worth over twice the reach.
// Each end of a road adds half of 1/worth there.
func TestAmbushesComeNearTheirLimits(t *testing.T) {
	for name, want := range map[game.Family]float64{"scattered": 1 / (10*math.Ln2 + 0.75), "circle-ambush": math.Sqrt(3) / 10} {
		if got := solved(t, name, 400).Value; math.Abs(got/want-1) > 0.02 {
			t.Errorf("%s: value %v, want %v", name, got, want)
		}
	}
}

// 1/value is the largest sum of 1/worth over places of which no window covers two.
func TestTheWindowsValueIsThatOfTheBestPacking(t *testing.T) {
	const n, covered = 81, 11
	best := make([]float64, n+1) // of the first j places
	for j := range n {
		best[j+1] = max(best[j], best[max(j+1-covered, 0)]+1/(2+math.Sin(7*float64(j)/(n-1))))
	}
	if got := solved(t, "window", n).Value; math.Abs(got-1/best[n]) > 1e-7 {
		t.Errorf("value %v, want %v", got, 1/best[n])
	}
}

func TestHotellingsShopsSettleAtTheMedian(t *testing.T) {
	const n, median = 101, 39 // 6t² − 8t³ + 3t⁴ is 1/2 at 0.386
	r := solved(t, "hotelling", n)
	if r.RowStrategy[median] < 0.999 || r.ColStrategy[median] < 0.999 {
		t.Errorf("the row player prefers place %d", slices.Index(r.RowStrategy, slices.Max(r.RowStrategy)))
	}
}
