package auto

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/workingset"
)

// pdhg is PDHG on a working set. It may end with level steps, and on a lazy game turn to the uniform start.
type pdhg struct {
	*workingset.WorkingSet
	run          *core.Run
	triedUniform bool
	levelFrom    float64 // the largest gap, in targets, from which to try level steps
}

func newPDHG(run *core.Run, from core.Point) (*pdhg, error) {
	const levelFrom = 8 // from further away they seldom arrive
	w, err := workingset.New(run, from)
	return &pdhg{WorkingSet: w, run: run, levelFrom: levelFrom}, err
}

func (w *pdhg) iterate() (progress, error) {
	// From m times the target, level steps cost about m² iterations, and PDHG needs √m times those
	// that it has taken. The sum is least where m² is a quarter of those.
	w.CheckAt = w.run.Target * min(w.levelFrom, math.Sqrt(float64(w.Iterations()+1)/4))
	largest := w.Largest
	checked, err := w.Iterate()
	switch {
	case err != nil, !checked, w.run.Gap() <= w.run.Target:
	case w.run.Lazy() && !w.triedUniform && w.Passes >= 1: // so the support is large, and a scan is no longer dear
		err = w.tryUniform()
	case w.SetGap > w.run.Target && w.SetGap <= w.CheckAt && !w.Missed:
		err = w.tryLevel()
	}
	return progress{w.Point().Strategy, w.Point(), w.Work, checked, w.Missed, w.Largest > largest}, err
}

func (w *pdhg) release() { w.Close() }

// tryUniform goes on from the uniform strategies, if they are better.
func (w *pdhg) tryUniform() error {
	w.triedUniform = true
	gap := w.run.GapOf(w.Point())
	z, err := w.run.Uniform()
	if err != nil || w.run.OfferEach(z) >= gap {
		return err
	}
	return w.Restart(z)
}

// tryLevel takes level steps until they arrive, stall, or have cost half of the work so far. The next try comes at half the gap.
func (w *pdhg) tryLevel() error {
	w.levelFrom = w.SetGap / w.run.Target / 2
	for p, z := range w.Point().Strategy {
		if w.run.Spaces[p].Total() > 1 && slices.Max(z) == 1 { // a strategy that is always taken stays above any level
			return nil
		}
	}
	budget := w.Work / 2
	return w.TryLevel(func(l *workingset.Level) error {
		watch := core.StallWatch{Gain: 0.05, Patience: 12}
		for spent := l.StepWork; l.Gap > l.Goal && spent <= budget && !watch.Stalled(l.Gap); spent += l.StepWork {
			if err := l.Step(); err != nil {
				return err
			}
			w.Work += l.StepWork
			if err := w.run.Continue(); err != nil {
				return err
			}
		}
		return nil
	})
}
