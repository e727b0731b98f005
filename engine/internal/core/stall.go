package core

import "math"

// Repeat calls iterate, with t counting from 1, until the run stops or stalls.
// iterate must move z, and offer what it finds.
func Repeat(run *Run, z Pair, iterate func(t float64) error) error {
	watch := NewWatch(run)
	for t := 1.0; ; t++ {
		if err := iterate(t); err != nil {
			return err
		}
		if err := run.Next(); err != nil {
			return err
		}
		if watch.Stalled(z) {
			return ErrStalled
		}
	}
}

// Watch notices when a method of many small steps can get no closer. A gap that has stopped
// falling does not show that: it stays flat while the iterate crosses a long face
// of the simplex. So the iterate must also have stopped heading anywhere.
type Watch struct {
	run  *Run
	gap  StallWatch
	flat int // iterations since the gap stalled

	seen, heading Pair    // the iterate at the last look, and its move before that
	squares       float64 // of heading
	turns         int     // looks in a row that found no steady heading
}

// NewWatch returns a Watch whose patience suits the cost of an iteration.
func NewWatch(run *Run) *Watch {
	const fewest, most, entries = 1000, 100_000, 1e9
	patience := int(min(max(entries/run.ScanWork(), fewest), most))
	w := &Watch{run: run, gap: StallWatch{Gain: 0.01, Patience: patience, Growing: true}}
	if run.Target < Resolution {
		w.gap.Gain = 0.9 // a gap that falls as 1/t would chase such a target for ever
	}
	return w
}

// Stalled takes the iterate after each iteration.
func (w *Watch) Stalled(z Pair) bool {
	const looksPerPatience, mostTurns, rounding = 4, 4, 1e-13
	if !w.gap.Stalled(w.run.Gap()) {
		w.flat, w.turns, w.seen = 0, 0, Pair{}
		return false
	}
	if r := w.run; r.Target < Resolution || r.Gap() <= rounding || r.Refutations > 0 || r.Sharpening() {
		return true // float64 is the limit, or the target has been met
	}
	w.flat++
	if w.flat%(w.gap.Patience/looksPerPatience) != 1 {
		return false
	}
	w.turns++
	if w.keepsHeading(z) {
		w.turns = 0
	}
	return w.turns > mostTurns
}

// keepsHeading reports whether z has moved on in about the direction of its last move.
func (w *Watch) keepsHeading(z Pair) bool {
	const leastCosine, leastMove = 0.5, 1e-13
	m, before := w.run.Machine, w.squares
	w.squares = 0
	if w.seen.Size() != z.Size() {
		w.seen, w.heading = NewPair(z.Size()), NewPair(z.Size())
		m.Copy(w.seen[Row], z[Row])
		m.Copy(w.seen[Col], z[Col])
		return false
	}
	along := 0.0
	for p, weights := range z {
		seen, heading := w.seen[p], w.heading[p]
		product, squares := m.Spans(len(weights), func(a, b int) (product, squares float64) {
			for i := a; i < b; i++ {
				move := weights[i] - seen[i]
				product, squares = product+move*heading[i], squares+move*move
				seen[i], heading[i] = weights[i], move
			}
			return product, squares
		})
		along, w.squares = along+product, w.squares+squares
	}
	return w.squares > leastMove*leastMove && along > leastCosine*math.Sqrt(w.squares*before)
}

// Fell reports whether gap lies the given share below mark, and by more than
// rounding. A loop must take for its mark a gap that never rises: a certificate
// can put Run.Gap back up, and the same fall would then count for ever.
func Fell(mark, gap, share float64) bool { return gap < mark*(1-share) && mark > Resolution }

// StallWatch notices when a gap has stopped falling.
type StallWatch struct {
	// Gain is the share by which the gap must fall, again and again.
	Gain float64
	// Patience is the number of calls that each such fall may take.
	Patience int
	// Growing extends the patience to all the calls before the last fall, for
	// methods that slow down as they go.
	Growing bool

	calls, lastFall int
	mark            float64
}

// Stalled takes the gap after an iteration.
func (w *StallWatch) Stalled(gap float64) bool {
	w.calls++
	if w.calls == 1 || Fell(w.mark, gap, w.Gain) {
		w.mark, w.lastFall = gap, w.calls
	}
	patience := w.Patience
	if w.Growing {
		patience = max(patience, w.lastFall)
	}
	return w.calls-w.lastFall >= patience
}
