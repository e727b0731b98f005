package workingset

import (
	"math"
	"testing"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/firstorder"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/runtest"
	"github.com/dgfast/dgfast/engine/internal/space"
)

func TestTheWorkingSetFindsWhatItLeftOut(t *testing.T) {
	r := gametest.Random(500, 700, 2)
	run := runtest.New(t.Context(), r, runtest.To(1e-6))
	w := gametest.Must(New(run, run.Best))
	if runtest.WantSolved(t, iterateToTheEnd(w), run, r, 1e-6); w.Largest == 0 {
		t.Error("it made no copy")
	}
}

func TestTheCopyNarrowsWithoutReadingTheGame(t *testing.T) {
	r := gametest.Random(1500, 1400, 7)
	run := runtest.New(t.Context(), r, runtest.To(1e-6))
	w, narrowings := gametest.Must(New(run, run.Best)), 0
	for narrowings == 0 && run.Next() == nil {
		before, size := w.copy, w.set.Entries()
		if gametest.Must(w.Iterate()); before != nil && w.copy.payoffs == before.payoffs && w.set.Entries() < size {
			narrowings++
		}
	}
	if narrowings == 0 {
		t.Error("it never narrowed")
	}
	runtest.WantSolved(t, iterateToTheEnd(w), run, r, 1e-6)
}

func iterateToTheEnd(w *WorkingSet) (err error) {
	defer w.Close()
	for err == nil {
		if _, err = w.Iterate(); err == nil {
			err = w.run.Next()
		}
	}
	return err
}

func TestAnIterationReadsTheBytesAboutOnce(t *testing.T) {
	r := gametest.Random(900, 900, 3)
	run := runtest.New(t.Context(), r, runtest.To(1e-9))
	all := core.All(run.Size)
	s := newAnchored(run, gametest.Must(run.Steer(all, 1)), run.Best)
	defer s.payoffs.Free()
	h := firstorder.NewHalpern(run, [2]space.Projector{space.Simplex(900), space.Simplex(900)}, s, run.Best, gametest.Must(firstorder.FirstTuning(run)))
	const iterations = 300
	for range iterations {
		gametest.Must(0, h.Iterate())
	}
	if each := run.Passes() / iterations; each > 1.35 {
		t.Errorf("%v reads an iteration", each)
	}
	// The guesses and their corrections must add up to a plain product.
	got, plain := h.At.Loss[s.first], make([]float64, len(r[0]))
	s.guessed = false
	gametest.Must(0, s.Losses(s.first, h.At.Strategy[s.first], plain))
	for j := range plain {
		if math.Abs(got[j]-plain[j]) > 1e-5 {
			t.Fatalf("loss %d is %v, want %v", j, got[j], plain[j])
		}
	}
}

// A large payoff in each row rounds its others to nothing.
func TestCoarseBytesGiveWayToWiderNumbers(t *testing.T) {
	u := gametest.Random(600, 600, 2)
	r := gametest.Fill(600, 600, func(i, j int) float64 {
		if j == 599 || j == 598 && i%2 == 0 {
			return 3000 * (1 + u[i][j])
		}
		return u[i][j]
	})
	for i := range r {
		r[i][597-i%90] = 500
	}
	s := runtest.To(1e-8)
	s.MaxIter = 100_000
	run := runtest.New(t.Context(), r, s)
	w := gametest.Must(New(run, run.Best))
	if runtest.WantSolved(t, iterateToTheEnd(w), run, r, 1e-8); w.entryBytes == 1 {
		t.Error("the bytes were kept")
	}
	for range 20 {
		if w.checks.tooCoarse(5) {
			return
		}
	}
	t.Error("a copy that always strays is kept")
}

func TestLevelStepsReachANearTarget(t *testing.T) {
	r := gametest.Random(800, 900, 4)
	run := runtest.New(t.Context(), r, runtest.To(0.015))
	l, err := NewLevel(run, run.Best), error(nil)
	for err == nil && run.Iterations < 20 {
		gametest.Must(0, l.Step())
		if gap := run.OfferEach(l.At); gap != l.Gap {
			t.Fatalf("the gap is %v, and not %v", gap, l.Gap)
		}
		err = run.Next()
	}
	runtest.WantSolved(t, err, run, r, 0.015)
}

// fixedSize hides a copy's ability to narrow, which one that is spread over machines lacks.
type fixedSize struct{ game.Steering }

func TestACopyThatCannotNarrowIsMadeAnew(t *testing.T) {
	r := gametest.Random(1500, 1400, 7)
	run := runtest.New(t.Context(), r, runtest.To(1e-6))
	w, copies := gametest.Must(New(run, run.Best)), 0
	var seen *anchored
	for copies < 2 && run.Next() == nil {
		if w.copy != nil && w.copy != seen {
			if copies == 1 && w.set.Entries() >= w.Largest {
				t.Errorf("the second copy has %g payoffs, and the first had %g", w.set.Entries(), w.Largest)
			}
			w.copy.payoffs = fixedSize{w.copy.payoffs}
			seen = w.copy
			copies++
		}
		gametest.Must(w.Iterate())
	}
	if copies < 2 {
		t.Error("it kept its first copy")
	}
	runtest.WantSolved(t, iterateToTheEnd(w), run, r, 1e-6)
}

// Many polynomials almost tie, so any few of them have a small gap among themselves.
func TestAGrowingSetIsNotNarrowed(t *testing.T) {
	const n = 1600
	r := gametest.Fill(n, n, func(i, j int) float64 {
		x := 2*float64(j)/(n-1) - 1
		return math.Cos(float64(i/2)*math.Acos(x)) * math.Copysign(1, math.Sin(9*x)) * float64(1-i%2*2)
	})
	run := runtest.New(t.Context(), r, runtest.To(1e-3))
	start := core.NewPoint(run.Size) // a small support, as the descent leaves it
	for k := range 20 {
		start.Strategy[core.Row][k], start.Strategy[core.Col][k*n/20] = 0.05, 0.05
	}
	gametest.Must(0, run.Evaluate(start))
	run.OfferPair(start, math.Inf(1))
	w, misses := gametest.Must(New(run, run.Best)), 0
	defer w.Close()
	for run.Next() == nil {
		missed, held := w.Missed, w.set.Entries()
		if checked, err := w.Iterate(); err != nil {
			break
		} else if missed && !checked {
			if misses++; w.set.Entries() < held {
				t.Fatalf("iteration %d has narrowed the set", run.Iterations)
			}
		}
	}
	if misses == 0 || run.Gap() > run.Target {
		t.Errorf("%d iterations after a miss, and a gap of %g", misses, run.Gap())
	}
}
