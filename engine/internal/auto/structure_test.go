package auto

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/descent"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/runtest"
)

func lastPhase(run *core.Run) string { return run.Phases[len(run.Phases)-1].Name }

func TestGamesOnALineEndOnACompressedCopy(t *testing.T) {
	for name, r := range gametest.OnLines(1500) {
		for form, r := range map[string]gametest.Payoffs{
			"as given": r, "shuffled": r.Shuffled(1),
			"float32": r.Map(func(a float64) float64 { return float64(float32(a)) }),
			"rounded": r.Map(func(a float64) float64 { return math.Round(1e6*a) / 1e6 }),
		} {
			run := runtest.New(t.Context(), r, runtest.To(1e-6))
			runtest.WantSolved(t, Solve(run, descent.LP{}), run, r, 1e-6)
			if lastPhase(run) != compressedPhase && name != "wide duel" { // its supports are small enough for a guess
				t.Errorf("%s, %s: phases %+v", name, form, run.Phases)
			}
		}
	}
}

func TestTinyPayoffsAreLeftOutOfASparseCopy(t *testing.T) {
	const n = 2500
	noise := gametest.Random(n, n, 2)
	r := gametest.Fill(n, n, func(i, j int) float64 {
		if d := i - j; d*d < 9 {
			return 7.5 + noise[i][j]
		}
		return 7 + 1e-9*noise[i][j]
	})
	for _, delta := range []float64{1e-6, 1e-12} { // the second is too fine for it
		if delta < 1e-6 {
			r = gametest.Fill(500, 500, func(i, j int) float64 { return r[i][j] })
		}
		run := runtest.New(t.Context(), r, runtest.To(delta))
		if runtest.WantSolved(t, Solve(run, descent.LP{}), run, r, delta); delta == 1e-6 && run.Passes() > 30 {
			t.Errorf("%v passes in %+v", run.Passes(), run.Phases)
		}
	}
}

func TestAPureStartCostsFewIterations(t *testing.T) {
	games := map[string]gametest.Payoffs{"duel": gametest.OnLines(900)["duel"]}
	for name, r := range gametest.Separable(900) {
		games["sparse "+name] = r
	}
	for name, r := range games {
		g := r.Game()
		if name != "duel" {
			g = r.Sparse()
		}
		free := runtest.On(t.Context(), g, runtest.To(1e-6))
		runtest.WantSolved(t, Solve(free, descent.LP{}), free, r, 1e-6)
		run := gametest.Must(core.NewRun(t.Context(), gametest.Machine(), g, runtest.To(1e-6)))
		run.Begin("test")
		first := run.Best.Clone()
		gametest.Must(0, run.Evaluate(first))
		run.OfferEach(first)
		run.Started = true
		if runtest.WantSolved(t, Solve(run, descent.LP{}), run, r, 1e-6); run.Iterations > 2*free.Iterations+20 {
			t.Errorf("%s: %+v, and with no start %+v", name, run.Phases, free.Phases)
		}
	}
}

type refusedPlan struct {
	bytes float64
	tries *int
}

func (r refusedPlan) plan(request) plan {
	return plan{work: 1, bytes: r.bytes, run: func() error {
		if *r.tries++; *r.tries > 10 {
			return errors.New("it is tried for ever")
		}
		return core.ErrTooLarge
	}}
}

func TestARefusedPlanIsNotTriedAgain(t *testing.T) {
	for _, bytes := range []float64{0, 1, 1e5} {
		run, tries := runtest.New(t.Context(), gametest.Random(5, 5, 1), runtest.To(1e-9)), 0
		p := &planner{run: run, guess: &guess{run: run}, candidates: []*candidate{{direct: refusedPlan{bytes, &tries}}}}
		if err := p.tryAll(run.Best); err != nil || tries != 1 {
			t.Errorf("%v bytes: %d tries, and %v", bytes, tries, err)
		}
	}
}

func TestNoiseIsNeverCompressed(t *testing.T) {
	r := gametest.Random(1200, 1200, 3)
	run := runtest.New(t.Context(), r, runtest.To(1e-9))
	runtest.WantSolved(t, Solve(run, descent.LP{}), run, r, 1e-9)
	if slices.ContainsFunc(run.Phases, func(p core.Phase) bool { return p.Name == compressedPhase }) {
		t.Errorf("phases %+v", run.Phases)
	}
}
