package auto

import (
	"math"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/descent"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/interior"
	"github.com/dgfast/dgfast/engine/internal/runtest"
)

func TestHardGamesCostAboutOneDirectMethod(t *testing.T) {
	for name, r := range gametest.Hard(450) {
		t.Run(name, func(t *testing.T) {
			run := runtest.New(t.Context(), r, runtest.To(1e-8))
			runtest.WantSolved(t, Solve(run, descent.LP{}), run, r, 1e-8)
			if work, floor := run.Passes()*run.Entries(), 16*(interior.DenseWork(run.Size)+2*run.Entries()); work > 2*floor {
				t.Errorf("read %g payoffs, and the floor is %g: %+v", work, floor, run.Phases)
			}
		})
	}
}

func TestACrossoverSparesTheInteriorPointMethod(t *testing.T) {
	for seed := range uint64(3) {
		r := gametest.Random(1100, 1300, seed)
		run := runtest.New(t.Context(), r, runtest.To(1e-11))
		runtest.WantSolved(t, Solve(run, descent.LP{}), run, r, 1e-11)
		if run.Phases[len(run.Phases)-1].Name != lpPhase {
			t.Errorf("seed %d: phases %+v", seed, run.Phases)
		}
	}
}

func TestWithoutRoomForADirectMethodPDHGGoesOn(t *testing.T) {
	r, s := gametest.Hard(400)["root distance"], runtest.To(1e-4)
	s.Memory = 1
	run := runtest.New(t.Context(), r, s)
	runtest.WantSolved(t, Solve(run, descent.LP{}), run, r, 1e-4)
	if slices.ContainsFunc(run.Phases, func(p core.Phase) bool { return p.Name == interiorPhase }) {
		t.Errorf("phases %+v", run.Phases)
	}
}

func TestAGameOnDiskSkipsTheDescent(t *testing.T) {
	r := gametest.Random(900, 1000, 1)
	run := runtest.New(t.Context(), r, runtest.To(1e-3))
	run.Memory.OnDisk = true
	if first := FirstPhase(run); first != pdhgPhase {
		t.Errorf("the first phase is %s", first)
	}
	runtest.WantSolved(t, Solve(run, descent.LP{}), run, r, 1e-3)
	if c := gametest.Must(run.Finish()); !c.Met || run.Phases[0].Iterations != 0 || run.Phases[len(run.Phases)-1].Name != pdhgPhase {
		t.Errorf("phases %+v", run.Phases)
	}
}

func TestPDHGYieldsByItsForecast(t *testing.T) {
	const cost, target = 1000, 1e-6
	for name, c := range map[string]struct {
		gap  func(work float64) float64
		want float64 // the work at which it yields
	}{
		"stuck":              {func(float64) float64 { return 0.1 }, trialShare * cost},
		"slow":               {func(w float64) float64 { return 1 / w }, trialShare * cost},
		"always nearly done": {func(w float64) float64 { return target * (1 + 1/w) }, cost},
		"fast":               {func(w float64) float64 { return math.Pow(w, -2.2) }, math.Inf(1)},
	} {
		var p forecast
		yielded := math.Inf(1)
		for work := 1.0; c.gap(work) > target && work < yielded; work++ {
			if p.record(work, c.gap(work)); p.losesTo(cost, work, c.gap(work), target) {
				yielded = work
			}
		}
		if yielded != c.want {
			t.Errorf("%s: yielded at %v, want %v", name, yielded, c.want)
		}
	}
}

func TestSeparableGamesEndOnTheSparseFactor(t *testing.T) {
	for name, r := range gametest.Separable(1200) {
		for form, g := range map[string]game.Game{"sparse": r.Sparse(), "dense": r.Game()} {
			run := runtest.On(t.Context(), g, runtest.To(1e-10))
			runtest.WantSolved(t, Solve(run, descent.LP{}), run, r, 1e-10)
			if run.Iterations > 400 {
				t.Errorf("%s, %s: phases %+v", name, form, run.Phases)
			}
		}
	}
}

type fixedPlan struct {
	work  float64
	tried *[]float64
}

func (f fixedPlan) plan(request) plan {
	return plan{work: f.work, run: func() error {
		*f.tried = append(*f.tried, f.work)
		return core.ErrStalled
	}}
}

func TestThePlannerTriesThePlansThatAreWorthItFromTheCheapest(t *testing.T) {
	run := runtest.New(t.Context(), gametest.Random(5, 5, 1), runtest.To(1e-9))
	var tried []float64
	p := &planner{run: run, guess: &guess{run: run}}
	for _, work := range []float64{3, 9, 1, 2} {
		p.candidates = append(p.candidates, &candidate{direct: fixedPlan{work, &tried}})
	}
	if err := p.try(request{start: run.Best}, func(b plan) bool { return b.work < 5 }); err != nil || !slices.Equal(tried, []float64{1, 2, 3}) {
		t.Errorf("tried %v, and ended with %v", tried, err)
	}
}
