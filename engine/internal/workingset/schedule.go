package workingset

import "math"

const (
	// A check of the whole game waits for at most this many times its cost, and for at
	// least this many. It comes early if the set's gap has fallen to checkGain of the last.
	checkLatest, checkSoonest, checkGain = 16, 2, 0.3
	// longestWait, in iterations, keeps the reported gap alive on a tiny set.
	longestWait = 200
	// lookEvery so many iterations whether a smaller set would pay.
	lookEvery = 4
)

// schedule says when a working set is checked against the whole game.
type schedule struct {
	last     float64 // the work done at the last check
	waits    int     // iterations since then
	patience float64 // how many times its cost a check waits
	strays   int     // checks in a row that came soonest, and still too late
}

// checkDue takes the gap within the working set.
func (w *WorkingSet) checkDue(inner float64) bool {
	waited := (w.Work - w.checks.last) / w.checkWork()
	if w.checks.overdue(waited) || w.sprintDue(inner) || w.claimsSuccess(inner) {
		return true
	}
	return waited >= checkSoonest && (inner <= w.run.Target || w.mayMissResponses(inner) || w.looksRoomy(inner))
}

// overdue takes the work since the last check, in checks.
func (s *schedule) overdue(waited float64) bool {
	return waited >= s.patience || s.waits >= longestWait
}

// claimsSuccess reports whether the set meets the target, and by a gap that the last check has not refuted.
func (w *WorkingSet) claimsSuccess(inner float64) bool {
	return inner <= w.run.Target && inner <= 0.9*w.gap
}

// mayMissResponses reports whether the set's gap has fallen so far that the strategies outside may now decide.
func (w *WorkingSet) mayMissResponses(inner float64) bool {
	return inner <= checkGain*w.gap && w.solver.At.Strategy.Size() != w.run.Size
}

// looksRoomy reports whether a copy that cannot be narrowed should give way to a smaller one.
func (w *WorkingSet) looksRoomy(inner float64) bool {
	return w.checks.waits%lookEvery == 0 && !w.steered.narrows() && w.shrinks(w.solver.At, inner)
}

// tooCoarse takes the copy's error since the last anchor, as a share of the gap.
// Earlier checks can cure a large one, for it grows with the distance moved.
func (s *schedule) tooCoarse(drift float64) bool {
	const harmless, harmful, mostStrays = 0.25, 1, 4
	switch {
	case drift < harmless:
		s.patience, s.strays = min(2*s.patience, checkLatest), 0
	case drift < harmful:
	case s.patience > checkSoonest:
		s.patience /= 2
	default:
		s.strays++
	}
	if s.strays < mostStrays && !math.IsNaN(drift) {
		return false
	}
	s.patience, s.strays = checkLatest, 0
	return true
}
