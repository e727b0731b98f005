package workingset

import (
	"math"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/firstorder"
	"github.com/dgfast/dgfast/engine/internal/space"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// WorkingSet is PDHG on the game itself, and on a copy of the strategies in play once that is cheaper.
// From time to time a check finds the iterate's exact losses in the whole game. Those correct the
// copy's, and show what the set has missed. A WorkingSet must be closed.
type WorkingSet struct {
	// Work is the work done so far, in payoffs read.
	Work float64
	// Passes is how often checks and copies have read the game itself.
	Passes float64
	// Largest is the most payoffs that a set has held.
	Largest float64
	// Missed reports whether the last check found good responses outside the set.
	Missed bool
	// SetGap is the iterate's gap within the set. A check comes as soon as it is at most CheckAt.
	SetGap, CheckAt float64

	run    *core.Run
	spaces [2]space.Projector // in the whole game
	solver *firstorder.Halpern
	whole  core.Point // the iterate at the last check, in the whole game
	gap    float64    // of whole
	pace   float64    // the work of the last iteration
	checks schedule

	set        core.Subset // zero while PDHG is on the game itself
	copy       *anchored   // of set
	entryBytes int         // of the narrowest copy that may still be fine enough; 0 if none is
}

// New starts from a point with exact losses.
func New(run *core.Run, from core.Point) (*WorkingSet, error) {
	w := &WorkingSet{run: run, entryBytes: 1, checks: schedule{patience: checkLatest}}
	w.spaces, _ = run.Projectors()
	if err := w.Restart(from); err != nil {
		return nil, err
	}
	if run.Lazy() {
		set := w.choose(w.whole, w.gap)
		w.solver.Step *= math.Pow(run.Entries()/set.Entries(), 0.25) // the norm of noise grows so
		return w, w.move(set)
	}
	if [2]int{vec.Support(from.Strategy[core.Row]), vec.Support(from.Strategy[core.Col])} == run.Size {
		w.pace = 2*run.ScanWork() + vectorWork(run.Size)
	}
	return w, w.considerCopy()
}

// Restart starts PDHG afresh on the game itself, from a point with exact losses.
func (w *WorkingSet) Restart(from core.Point) error {
	tuning, err := firstorder.FirstTuning(w.run)
	w.whole, w.gap = from.Clone(), w.run.GapOf(from)
	w.useWholeGame(tuning)
	return err
}

// Close frees the copy. Iterate may follow, and goes on from the last check.
func (w *WorkingSet) Close() {
	if w.copy != nil {
		w.useWholeGame(w.solver.Tuning)
	}
}

// Point returns the iterate at the last check. It is valid until Iterate.
func (w *WorkingSet) Point() core.Point {
	if w.copy == nil {
		return w.solver.At
	}
	return w.whole
}

// Iterations counts those since the start, or the last Restart.
func (w *WorkingSet) Iterations() int { return w.solver.Iterations }

// Iterate takes a step of PDHG, and reports whether Point is new.
func (w *WorkingSet) Iterate() (checked bool, err error) {
	at, before := w.solver.At, w.run.Read()
	if err := w.solver.Iterate(); err != nil {
		return false, err
	}
	w.Work += w.solver.Spaces[core.Row].Work() + w.solver.Spaces[core.Col].Work()
	size, read := at.Strategy.Size(), w.run.Read()-before
	if w.copy == nil {
		w.pace = read*w.run.EntryWork() + vectorWork(size)
		w.Work, w.gap = w.Work+w.pace, w.solver.Offer(w.run)
		w.SetGap = w.gap
		return true, w.considerCopy()
	}
	w.pace, w.SetGap = w.copyPace(size), gapOf(w.run, w.solver.Spaces, at)
	w.Work += read*copyCosts[w.entryBytes].entry + vectorWork(size)
	w.checks.iterations++
	shrink := w.considerShrinking()
	if !shrink && !w.checkDue() {
		return false, nil
	}
	return true, w.check(shrink)
}

// considerCopy leaves the game itself at a restart, once a copy pays.
func (w *WorkingSet) considerCopy() error {
	z := w.solver.At
	if w.entryBytes == 0 || w.solver.Epoch != 0 || w.gap <= max(w.run.Target, w.CheckAt) || !w.pays(w.wanted(z, w.gap), w.gap) {
		return nil
	}
	w.whole = z.Clone()
	return w.move(w.choose(w.whole, w.gap))
}

// check takes the iterate to the whole game. It moves to a new copy if this one is
// too coarse, or has missed good responses, or is to shrink.
func (w *WorkingSet) check(shrink bool) error {
	const tolerated = 1.25 // the whole gap over the gap within the set
	w.set.Embed(w.whole.Strategy, w.solver.At.Strategy)
	before := w.run.Passes()
	if err := w.run.Evaluate(w.whole); err != nil {
		return err
	}
	w.Passes, w.Work = w.Passes+w.run.Passes()-before, w.Work+w.checkWork()
	offered := w.run.OfferEach(w.whole)
	w.gap, w.Missed = gapOf(w.run, w.spaces, w.whole), false
	w.checks.last, w.checks.iterations = w.Work, 0
	part := w.set.Restrict(w.whole)
	wrong := w.solver.Correct(part.Loss)
	w.copy.moveAnchor(part)
	switch {
	case offered <= w.run.Target:
	case w.checks.tooCoarse(wrong / max(w.gap, core.Resolution)):
		w.entryBytes = copyCosts[w.entryBytes].wider
		return w.move(w.set)
	case w.gap > tolerated*gapOf(w.run, w.solver.Spaces, part)+core.Resolution:
		err := w.move(w.grow(part))
		w.Missed = w.copy != nil
		return err
	case shrink:
		return w.move(w.choose(w.whole, w.gap))
	}
	return nil
}

// considerShrinking drops the strategies that have left play, at a restart, where PDHG loses nothing by it.
// It does so in place if the copy can. Otherwise it reports whether to make a new copy. A set that is
// still growing keeps all, since it would miss next what it had dropped.
func (w *WorkingSet) considerShrinking() (anew bool) {
	at := w.solver.At
	if w.solver.Epoch != 0 || w.Missed || w.SetGap <= w.run.Target {
		return false
	}
	size := w.wanted(at, w.SetGap)
	own, narrows := w.copy.payoffs.(game.Narrower)
	if !narrows || !w.saves(size, w.SetGap, narrowWork*entries(size)) {
		return !narrows && w.pays(size, w.SetGap)
	}
	kept := w.choose(at, w.SetGap)
	own.Narrow(w.run.Machine, kept[w.copy.first], kept[w.copy.first.Other()])
	// The copy's own losses serve as the anchor until the next check.
	w.useCopy(w.set.Pick(kept), w.copy.payoffs, kept.Restrict(at))
	w.Work += narrowWork * entries(size)
	w.pace, w.gap = w.copyPace(size), min(w.gap, w.SetGap)
	return false
}

// move goes on from the last check on a new copy of set, or on the game itself if no copy would be of use.
func (w *WorkingSet) move(set core.Subset) error {
	w.useWholeGame(w.solver.Tuning)
	if !w.fits(set.Size()) {
		return nil
	}
	before := w.run.Passes()
	payoffs, err := w.run.Steer(set, w.entryBytes)
	if err != nil {
		return err
	}
	w.Passes, w.Work = w.Passes+w.run.Passes()-before, w.Work+w.copyWork(set.Size())
	w.Largest, w.checks.last = max(w.Largest, set.Entries()), w.Work
	w.useCopy(set, payoffs, set.Restrict(w.whole))
	return nil
}

func (w *WorkingSet) useCopy(set core.Subset, payoffs game.Steering, start core.Point) {
	w.set, w.copy = set, newAnchored(w.run, payoffs, start)
	spaces := [2]space.Projector{w.spaces[core.Row].Restrict(set[core.Row]), w.spaces[core.Col].Restrict(set[core.Col])}
	w.solver = firstorder.NewHalpern(w.run, spaces, w.copy, start, w.solver.Tuning)
}

func (w *WorkingSet) useWholeGame(t firstorder.Tuning) {
	if w.copy != nil {
		w.copy.payoffs.Free()
	}
	w.set, w.copy, w.Missed = core.Subset{}, nil, false
	w.solver = firstorder.NewHalpern(w.run, w.spaces, nil, w.whole, t)
}
