package auto

import (
	"math"
	"reflect"
	"testing"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/runtest"
)

func TestLevelStepsArriveBeforePDHG(t *testing.T) {
	const target = 1e-5
	for seed := range uint64(3) {
		r := gametest.Random(700, 800, seed)
		var work [2]float64
		for i := range work {
			run := runtest.New(t.Context(), r, runtest.To(target))
			w, err := newPDHG(run, run.Best)
			w.levelFrom *= float64(i)
			for err == nil {
				if _, err = w.iterate(); err == nil {
					err = run.Next()
				}
			}
			w.release()
			runtest.WantSolved(t, err, run, r, target)
			work[i] = w.Work
		}
		if work[1] >= work[0] {
			t.Errorf("seed %d: work %v with level steps, %v without", seed, work[1], work[0])
		}
	}
}

func TestFailedLevelStepsLeaveNoTraceButTheirWork(t *testing.T) {
	run := runtest.New(t.Context(), gametest.Random(300, 300, 8), runtest.To(1e-12))
	var next [2]core.Point
	for i := range next {
		w := gametest.Must(newPDHG(run, gametest.Must(run.Uniform())))
		defer w.release()
		for range 60 {
			gametest.Must(w.Iterate())
		}
		w.CheckAt = math.Inf(1)
		gametest.Must(w.Iterate())
		if gap, work := run.Gap(), w.Work; i == 0 {
			gametest.Must(0, w.tryLevel())
			if run.Gap() != gap || w.Work <= work || w.Work > 1.5*work {
				t.Errorf("the gap went from %v to %v, and the work from %v to %v", gap, run.Gap(), work, w.Work)
			}
		}
		gametest.Must(w.Iterate())
		next[i] = w.Point().Clone()
	}
	if !reflect.DeepEqual(next[0], next[1]) {
		t.Error("they moved PDHG")
	}
}

func TestPDHGTurnsToTheUniformStartOnlyIfThatIsBetter(t *testing.T) {
	run := runtest.New(t.Context(), gametest.Random(300, 300, 1), runtest.To(1e-12))
	uniform, pure := run.Gap(), core.NewPoint(run.Size)
	pure.Strategy[core.Row][0], pure.Strategy[core.Col][0] = 1, 1
	gametest.Must(0, run.Evaluate(pure))
	w := gametest.Must(newPDHG(run, pure))
	defer w.release()
	gametest.Must(0, w.tryUniform())
	if gap := run.GapOf(w.Point()); math.Abs(gap-uniform) > 1e-12 {
		t.Errorf("a gap of %g, and the uniform strategies have %g", gap, uniform)
	}
	for range 100 {
		gametest.Must(w.iterate())
	}
	gametest.Must(0, w.tryUniform())
	if gap := run.GapOf(w.Point()); gap > uniform/2 {
		t.Errorf("it went back to a gap of %g", gap)
	}
}
