package auto

import (
	"cmp"
	"errors"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/descent"
	"github.com/dgfast/dgfast/engine/internal/simplex"
	"github.com/dgfast/dgfast/lpwarm"
)

// The phases.
const (
	descentPhase    = "descent"
	levelPhase      = "level"
	pdhgPhase       = "pdhg"
	interiorPhase   = "interior"
	compressedPhase = "compressed"
	lpPhase         = "lp"
	regretPhase     = "regret"
)

// FirstPhase names the phase that Solve expects to be open.
func FirstPhase(run *core.Run) string {
	switch {
	case run.OnSimplices() && small(run):
		return lpPhase
	case run.OnSimplices() && descends(run):
		return descentPhase
	}
	return iterativePhase(run)
}

// Solve goes on from the run's best strategies.
func Solve(run *core.Run, lp descent.LP) error {
	if FirstPhase(run) == lpPhase {
		if err := simplex.Small(run, lp.Cold); !handsOver(run, err) {
			return err
		}
	} else if err := checkStart(run); err != nil {
		return err
	}
	direct := newPlanner(run, lp.Cold)
	if small(run) {
		if err := solveSmall(run, direct); err != nil || run.Sharpening() {
			return cmp.Or(err, core.ErrStalled)
		}
	}
	if small(run) || !run.OnSimplices() {
		return iterate(run, direct, run.Best)
	}
	from, err := open(run, lp, direct)
	if err != nil {
		return err
	}
	if descends(run) && !run.Lazy() && run.Gap() <= nearTarget*run.Target {
		run.Begin(levelPhase)
		if err := level(run); err != nil {
			return err
		}
		from = run.Best
	}
	return iterate(run, direct, from)
}

// solveSmall tries all direct methods. A matrix gets an LP's precision, whatever the target: on a small
// one that takes a few more iterations, and leaves no weights or prices that are only noise.
func solveSmall(run *core.Run, direct *planner) error {
	const precision = 1e-13
	if target := run.Target; run.Depth() == 1 && !run.OnSimplices() && target > precision*run.Mass() {
		run.Target = precision * run.Mass()
		if err := direct.tryAll(run.Best); err != nil || run.Sharpening() {
			return err
		}
		run.Target = target
		return run.Check()
	}
	return direct.tryAll(run.Best)
}

// checkStart ends the run if the start is already good enough.
func checkStart(run *core.Run) error {
	if !run.Started && run.UniformIsFree() {
		z, _ := run.Uniform() // it reads nothing
		run.OfferEach(z)
	}
	return run.Check()
}

// iterate is the main loop. It runs an iterative method, and a direct one whenever that looks cheaper.
func iterate(run *core.Run, direct *planner, from core.Point) error {
	phase := iterativePhase(run)
	resume(run, phase)
	if err := direct.tryWithin(leastWork(run)); err != nil {
		return err
	}
	resume(run, phase)
	method, err := newIterative(run, from)
	if err != nil {
		return err
	}
	defer method.release()
	direct.makeRoom = method.release
	var rate forecast
	for watch := core.NewWatch(run); ; resume(run, phase) {
		now, err := method.iterate()
		if err == nil {
			err = run.Next()
		}
		if err != nil {
			return err
		}
		if now.widened {
			watch = core.NewWatch(run)
		}
		if watch.Stalled(now.iterate) {
			return cmp.Or(direct.tryAll(now.start), core.ErrStalled)
		}
		if now.measured {
			rate.record(now.work, run.Gap())
			if err := compare(run, direct, &rate, now); err != nil {
				return err
			}
		}
	}
}

// compare tries the direct methods that look cheaper than the rest of the iterative one, if a comparison is due.
func compare(run *core.Run, direct *planner, rate *forecast, now progress) error {
	if now.work < rate.due {
		return nil
	}
	if !now.supportsGrow {
		rate.due = reconsider * now.work
	}
	cheaper := func(p plan) bool { return rate.losesTo(p.work, now.work, run.Gap(), run.Target) }
	err := direct.try(request{start: now.start, whole: now.supportsGrow}, cheaper)
	if err == nil && direct.exhausted() && run.Sharpening() {
		return core.ErrStalled
	}
	return err
}

// handsOver reports whether another method may do better than one that ended so.
func handsOver(run *core.Run, err error) bool {
	precision := 1e-14 // an LP's
	switch {
	case run.Sharpening(): // the range is no measure of this game
		precision = 0
	case run.Target < core.Resolution: // nothing will be solved, so the last digits are not worth an LP
		precision = 1e-11
	}
	if errors.Is(err, core.ErrStalled) {
		return run.Gap() > precision
	}
	return errors.Is(err, core.ErrTooLarge) || errors.Is(err, lpwarm.ErrNumerical)
}

// resume opens a phase, unless it is open.
func resume(run *core.Run, phase string) {
	if run.Phases[len(run.Phases)-1].Name != phase {
		run.Begin(phase)
	}
}
