package descent

import (
	"flag"
	"math"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgfast/dgfast/engine/internal/gametest"
)

func TestMain(m *testing.M) {
	gametest.Seed()
	flag.Parse()
	os.Exit(m.Run())
}

// lines run from from[i] at 0 to to[i] at 1, and the width largest count.
type lines struct {
	from, to []float64
	width    int
}

func drawLines(t *rapid.T, widest int) lines {
	n := rapid.IntRange(1, 40).Draw(t, "lines")
	r := gametest.Random(2, n, rapid.Uint64().Draw(t, "seed"))
	if rapid.Bool().Draw(t, "ties") {
		r = r.Map(func(a float64) float64 { return math.Floor(5*a) / 4 })
	}
	return lines{r[0], r[1], rapid.IntRange(1, min(n, widest)).Draw(t, "width")}
}

func (l lines) topSum() *topSum {
	b := &topSum{selector: gametest.Machine().NewSelector()}
	b.reset(l.from, l.to, l.width)
	return b
}

func height(step float64, all ...lines) (sum float64) {
	for _, l := range all {
		values := make([]float64, len(l.from))
		for i := range values {
			values[i] = (1-step)*l.from[i] + step*l.to[i]
		}
		slices.Sort(values)
		for _, v := range values[len(values)-l.width:] {
			sum += v
		}
	}
	return sum
}

// lowest tries both ends, and every crossing of two lines.
func lowest(all ...lines) float64 {
	best := min(height(0, all...), height(1, all...))
	for _, l := range all {
		for i := range l.from {
			for j := range i {
				if step := (l.from[i] - l.from[j]) / (l.from[i] - l.from[j] - l.to[i] + l.to[j]); step > 0 && step < 1 {
					best = min(best, height(step, all...))
				}
			}
		}
	}
	return best
}

func TestExactStepMatchesBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b, guess := drawLines(t, 40), drawLines(t, 2), rapid.Float64Range(0, 1).Draw(t, "guess")
		if got, want := height(exactStep(guess, a.topSum()), a), lowest(a); math.Abs(got-want) > 1e-12 {
			t.Fatalf("one player: reached %v, not %v", got, want)
		}
		if got, want := height(exactStep(guess, a.topSum(), b.topSum()), a, b), lowest(a, b); math.Abs(got-want) > 1e-12 {
			t.Fatalf("both players: reached %v, not %v", got, want)
		}
	})
}

func TestTernaryStepComesClose(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := drawLines(t, 1), drawLines(t, 1)
		if got, want := height(ternaryStep(objective{a.topSum(), b.topSum()}), a, b), lowest(a, b); got > want+2e-6 {
			t.Fatalf("reached %v, not %v", got, want)
		}
	})
}
