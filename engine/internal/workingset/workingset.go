package workingset

import (
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/firstorder"
)

// WorkingSet is PDHG on a steering copy of the strategies that matter. Scans of the
// whole game anchor the copy, check its progress, and bring in what it has missed.
// It must be closed.
type WorkingSet struct {
	// Work is the work done so far, in payoffs read.
	Work float64
	// Largest is the most payoffs that a working set has held.
	Largest float64
	// Missed reports whether the last check found good responses outside the set.
	Missed bool

	run    *core.Run
	solver *firstorder.Halpern
	whole  core.Point // the iterate at the last check, in the whole game
	gap    float64    // of whole

	workingCopy
	checks schedule

	pace       float64 // the work of the last iteration
	sprintFrom float64 // the most times the target that the gap may be for a sprint

	read         float64 // passes that checks and copies have made over the game itself
	triedUniform bool
}

// workingCopy is the part of the game on which PDHG iterates.
type workingCopy struct {
	set        core.Subset // zero while PDHG is on the game itself
	steered    *steered
	entryBytes int     // of the narrowest copy that may still be fine enough; 0 if none is
	margin     float64 // in gaps, within which a strategy belongs to the next set
	moved      float64 // the work done at the last move
}

// New starts from a point with exact losses.
func New(run *core.Run, from core.Point) (*WorkingSet, error) {
	first, err := firstorder.FirstTuning(run)
	if err != nil {
		return nil, err
	}
	w := &WorkingSet{run: run, whole: firstorder.ClonePoint(run.Machine, from), gap: run.GapOf(from), sprintFrom: farthestSprint}
	w.workingCopy, w.checks = workingCopy{entryBytes: 1, margin: firstMargin}, schedule{patience: checkLatest}
	w.solver = firstorder.NewHalpern(run, nil, w.whole, first)
	if !run.Lazy() {
		if firstorder.Supports(run.Machine, w.whole.Strategy) == run.Size {
			w.pace = 2*run.ScanWork() + vectorWork(run.Size)
		}
		return w, w.considerCopy()
	}
	set := w.choose()
	w.solver.Step *= math.Pow(run.Entries()/set.Entries(), 0.25) // as for noise
	return w, w.move(set)
}

// Close frees the copy. Iterate may follow, and goes on from the last check.
func (w *WorkingSet) Close() {
	if w.steered != nil {
		w.useWholeGame()
	}
}

// Point returns the iterate at the last check. It is valid until Iterate.
func (w *WorkingSet) Point() core.Point {
	if w.steered == nil {
		return w.solver.At
	}
	return w.whole
}

// Iterate takes a step of PDHG, and reports whether Point is new.
func (w *WorkingSet) Iterate() (checked bool, err error) {
	at, before := w.solver.At, w.run.Read()
	if err := w.solver.Iterate(); err != nil {
		return false, err
	}
	size := at.Strategy.Size()
	if w.steered == nil {
		w.pace = (w.run.Read()-before)*w.run.EntryWork() + vectorWork(size)
		w.Work, w.gap = w.Work+w.pace, w.run.OfferEach(at)
		if w.sprintDue(w.gap) {
			return true, w.sprint(w.gap)
		}
		return true, w.considerCopy()
	}
	w.pace = copyPace(size, w.entryBytes)
	w.Work += (w.run.Read()-before)*entryWork(w.entryBytes) + vectorWork(size)
	inner := w.run.Machine.Max(at.Loss[core.Row]) + w.run.Machine.Max(at.Loss[core.Col])
	w.checks.waits++
	w.considerNarrowing(inner)
	if !w.checkDue(inner) {
		return false, nil
	}
	return true, w.check(inner)
}

// considerCopy leaves the game itself once a copy pays.
func (w *WorkingSet) considerCopy() error {
	z := w.solver.At
	if w.entryBytes == 0 || w.solver.Epoch != 0 || w.gap <= w.run.Target {
		return nil
	}
	if !w.pays(w.wanted(z, w.gap), w.gap) {
		return nil
	}
	w.whole = firstorder.ClonePoint(w.run.Machine, z)
	return w.move(w.choose())
}

// check takes the iterate to the whole game. It moves to a new working set if this
// one is missing good responses, is too coarse, or has become too roomy.
func (w *WorkingSet) check(inner float64) error {
	w.set.Embed(w.whole.Strategy, w.solver.At.Strategy)
	before := w.run.Passes()
	if err := w.run.Evaluate(w.whole); err != nil {
		return err
	}
	w.read, w.Work = w.read+w.run.Passes()-before, w.Work+w.checkWork()
	w.gap, w.Missed = w.run.OfferEach(w.whole), false
	w.checks.last, w.checks.waits = w.Work, 0
	part := w.set.Restrict(w.whole)
	drift := w.solver.Correct(part.Loss)
	if w.steered.moveAnchor(part); w.gap <= w.run.Target {
		return nil
	}
	if w.uniformDue() {
		return w.tryUniform()
	}
	bound := [2]float64{w.run.Machine.Max(part.Loss[core.Row]), w.run.Machine.Max(part.Loss[core.Col])}
	switch {
	case w.checks.tooCoarse(drift / max(w.gap, core.Resolution)):
		w.entryBytes = wider(w.entryBytes)
		return w.move(w.set)
	case w.missesResponses(inner, bound[core.Row]+bound[core.Col]):
		w.margin, w.Missed = w.margin*marginGrowth, true
		return w.move(w.grow(bound))
	case w.sprintDue(inner):
		return w.sprint(inner)
	}
	if !w.steered.narrows() && w.shrinks(w.whole, w.gap) {
		return w.move(w.choose())
	}
	return nil
}

// missesResponses takes the gap within the set, by the copy and by the game itself.
func (w *WorkingSet) missesResponses(rough, within float64) bool {
	const tolerated = 1.25
	return w.gap > tolerated*within+core.Resolution || rough <= w.run.Target && w.gap > within+core.Resolution
}

// shrinks reports whether to move to a smaller set around z. A move restarts PDHG,
// which loses little only in a young epoch.
func (w *WorkingSet) shrinks(z core.Point, gap float64) bool {
	const youngShare, youngEpoch = 8, 20
	return w.solver.Epoch <= max(w.solver.Iterations/youngShare, youngEpoch) && w.pays(w.wanted(z, gap), gap)
}

// considerNarrowing drops from the copy what the iterate has left behind. At a restart PDHG
// loses nothing by it, and the copy's own losses serve as the anchor until the next check.
// A set that is still growing keeps all: its own gap says little, and what it dropped would be missed next.
func (w *WorkingSet) considerNarrowing(inner float64) {
	at := w.solver.At
	if w.solver.Epoch != 0 || w.Missed || !w.steered.narrows() || inner <= w.run.Target {
		return
	}
	size := w.wanted(at, inner)
	if !w.saves(size, inner, narrowWork*entries(size)) {
		return
	}
	kept := w.run.Around(at, func(p core.Player, support int) int { return size[p] - support })
	start := kept.Restrict(at)
	w.steered = w.steered.narrowed(kept, start)
	w.solver = firstorder.NewHalpern(w.run, w.steered, start, w.solver.Tuning)
	w.set, w.pace = w.set.Pick(kept), copyPace(size, w.entryBytes)
	w.Work += narrowWork * entries(size)
	w.moved, w.gap = w.Work, min(w.gap, inner)
}

// uniformDue reports whether a lazy game has by now cost about a pass. Its support is then
// large, and there the uniform strategies are a good start.
func (w *WorkingSet) uniformDue() bool {
	const largeSet = 2000
	large := min(len(w.set[core.Row]), len(w.set[core.Col])) > largeSet && 4*w.Work > w.run.Entries()
	return w.run.Lazy() && !w.triedUniform && (w.read >= 1 || large)
}

// tryUniform goes on from the uniform strategies, if they are better.
func (w *WorkingSet) tryUniform() error {
	z, err := w.run.Uniform()
	if err != nil {
		return err
	}
	if w.triedUniform = true; w.run.OfferEach(z) >= w.gap {
		return nil
	}
	first, err := firstorder.FirstTuning(w.run)
	w.whole, w.solver.Tuning = z, first
	w.useWholeGame()
	return err
}

// move continues from whole on a copy of set, or on the game itself if no copy
// would be of use.
func (w *WorkingSet) move(set core.Subset) error {
	missed := w.Missed
	if w.useWholeGame(); !w.fits(set.Size()) {
		return nil
	}
	before := w.run.Passes()
	copied, err := w.run.Steer(set, w.entryBytes)
	if err != nil {
		return err
	}
	w.Work += w.copyWork(set.Size())
	w.set, w.Largest, w.read = set, max(w.Largest, set.Entries()), w.read+w.run.Passes()-before
	w.Missed, w.moved, w.checks.last = missed, w.Work, w.Work
	start := set.Restrict(w.whole)
	w.steered = newSteered(w.run, copied, start)
	w.solver = firstorder.NewHalpern(w.run, w.steered, start, w.solver.Tuning)
	return nil
}

func (w *WorkingSet) useWholeGame() {
	if w.steered != nil {
		w.steered.copy.Free()
	}
	w.set, w.steered, w.Missed, w.moved = core.Subset{}, nil, false, w.Work
	w.solver = firstorder.NewHalpern(w.run, nil, w.whole, w.solver.Tuning)
}
