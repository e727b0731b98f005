package descent

import (
	"errors"
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
)

// ErrJammed is how a trial gives up. A trial is a descent that bets on a small
// support, and leaves any other game to another method.
var ErrJammed = errors.New("jammed")

const (
	// A trial's k is at least trialK. On a large game it opens with openingK, which
	// is enough for a tiny support.
	trialK, openingK = 20, 8
	// A k that has cut the gap by this share earns one twice as large.
	trialGain = 0.25
	// Twice the responses take twice the pivots, each on four times the entries.
	doubling = 8
)

// openTrial chooses a k whose LPs, which may be wasted, cost about a scan.
func (d *descent) openTrial() error {
	d.tried = d.run.Gap()
	if d.K == 0 {
		d.k = min(d.k, max(trialK, int(math.Pow(d.run.Entries(), 0.2))))
	}
	k := d.k
	if k < 4*openingK {
		return nil
	}
	d.k = openingK
	if err := d.iterate(); err != nil {
		return err
	}
	// Where no few strategies come near the uniform ones, a few more will not.
	if !d.run.Lazy() && d.saturated() && !core.Fell(d.tried, d.run.Gap(), jamGain) {
		return ErrJammed
	}
	d.k = k
	return nil
}

// extendTrial doubles k after a jam, or gives up. Saturated LPs earn nothing: on
// a game of noise every larger k gains a little, and none is enough.
func (d *descent) extendTrial() error {
	k, most := 2*d.k, max(d.run.Size[core.Row], d.run.Size[core.Col])
	earned := !d.saturated() && core.Fell(d.tried, d.run.Gap(), trialGain)
	if !earned || k > blockEntries/most || d.spent+doubling*d.last > d.Trial {
		return ErrJammed
	}
	d.k, d.slow, d.tried = k, 0, d.run.Gap()
	return nil
}
