package workingset

import "math"

// A check waits until the iterations have cost from checkSoonest to checkLatest times as much as it does.
const checkSoonest, checkLatest = 2, 16

// schedule says when a working set is checked against the whole game.
type schedule struct {
	last       float64 // the work done at the last check
	iterations int     // since then
	patience   float64 // the longest wait, in costs of a check
	late       int     // checks that came soonest, and still found too large an error
}

func (w *WorkingSet) checkDue() bool {
	const longestWait = 200 // iterations, so that the reported gap moves on a tiny set
	const fall = 0.3        // at this share of the last gap, the strategies outside may decide
	waited, met := (w.Work-w.checks.last)/w.checkWork(), w.SetGap <= w.run.Target
	switch {
	case waited >= w.checks.patience, w.checks.iterations >= longestWait, !met && w.SetGap <= w.CheckAt:
		return true
	case met: // at once, unless the last check has refuted much the same gap
		return w.SetGap <= 0.9*w.gap || waited >= checkSoonest
	}
	return waited >= checkSoonest && w.SetGap <= fall*w.gap && w.set.Size() != w.run.Size
}

// tooCoarse takes the copy's error since the last check, as a share of the gap. The error grows
// with the distance moved, so earlier checks are tried before a finer copy.
func (s *schedule) tooCoarse(wrong float64) bool {
	const harmless, harmful, mostLate = 0.25, 1, 4
	switch {
	case wrong < harmless:
		s.patience, s.late = min(2*s.patience, checkLatest), 0
	case wrong < harmful:
	case s.patience > checkSoonest:
		s.patience /= 2
	default:
		s.late++
	}
	if s.late < mostLate && !math.IsNaN(wrong) {
		return false
	}
	s.patience, s.late = checkLatest, 0
	return true
}
