package descent

import (
	"cmp"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/internal/resident"
)

// Settings are the parameters of dgfast's own descent.
type Settings struct {
	K      int  // responses in a direction LP; 0 lets the descent choose
	LP     LP   // with a Tol of 0, LPs are exact except in the Smoothed state
	NoCopy bool // forgoes the byte copy, for comparison
}

// State says what kind of step the descent takes.
type State int

const (
	// Opening is one Plain iteration with a small k. It finds a large support for less than the paper's k would.
	Opening State = iota
	// Plain steps minimise the largest loss, as in the paper. They become short once more than k responses tie.
	Plain
	// Smoothed steps minimise the mean of many of the largest losses.
	Smoothed
)

const (
	// paperK is the paper's k. A large support is better served by smallK, since an LP's cost grows as k³.
	paperK, smallK = 100, 32
	// Plain steps have stalled after slowIterations in a row that each cut the gap by less than slowGain.
	slowGain, slowIterations = 0.3, 2
	// Smoothed steps have stalled when stallResponses/k iterations have cut it by less than stallGain.
	stallResponses, stallGain = 1000, 0.02
	// mostEntries bounds the payoffs in a player's direction LPs.
	mostEntries = 1 << 25
	// A gap of over this many times the target takes hundreds of Smoothed iterations.
	farTargets = 3
)

// Descent is dgfast's own descent, under way. It must be closed.
type Descent struct {
	State State
	// K is the number of best responses that a direction LP takes.
	K int
	// Stalled says that more steps of this State, with this K, will gain little.
	Stalled bool
	// Work is that of all LPs so far, and LastWork that of the last iteration's. Both are in payoffs read.
	Work, LastWork float64

	*pair
	settings  Settings
	history   [2]history
	gap       float64         // of the iterate
	least     float64         // the least gap that the run has had
	smoothedK int             // K in the next Smoothed state
	slow      int             // Plain iterations in a row that gained little
	watch     core.StallWatch // of the Smoothed state
	age       int             // iterations in this State
	beganFar  bool            // this State began far from the target
}

// MostK returns the largest k whose LPs are of a moderate size.
func MostK(run *core.Run) int {
	return max(8, resident.Scratch(mostEntries, 4)/max(run.Size[core.Row], run.Size[core.Col]))
}

// New starts a descent from a point with exact losses.
func New(run *core.Run, start core.Point, s Settings) *Descent {
	k := cmp.Or(s.K, min(smallK, MostK(run)))
	d := &Descent{K: k, smoothedK: k, pair: newPair(run, start, s.LP), settings: s, least: run.Gap()}
	if s.K != 0 {
		d.State = Plain
	}
	for p, n := range run.Size {
		d.history[p] = history{step: 1, dualStep: 0.01, dual: make([]float64, run.Size[1-p]), dualLoss: make([]float64, n)}
	}
	return d
}

// Descend runs dgfast's descent from start.
func Descend(run *core.Run, start core.Point, s Settings) error {
	d := New(run, start, s)
	defer d.Close()
	for {
		if err := d.Iterate(); err != nil {
			return err
		}
		if err := d.Adapt(); err != nil {
			return err
		}
	}
}

// Iterate takes a step for each player, and returns the reason to stop if there is one.
func (d *Descent) Iterate() error {
	step := d.plainStep
	if d.State == Smoothed {
		step = d.smoothedStep
	}
	if err := d.run.Both(step); err != nil {
		return err
	}
	if d.State == Smoothed {
		d.run.Machine.Each(len(core.Players), d.dualStep)
	}
	d.offer()
	if err := d.next(); err != nil {
		return err
	}
	if d.holdsWholeGame() && d.settings.LP.Tol == 0 {
		return core.ErrStalled // the directions were an equilibrium
	}
	d.measure()
	return nil
}

// Adapt chooses the State and K of the next iteration.
func (d *Descent) Adapt() error {
	switch {
	case d.State == Opening && !d.Saturated():
		d.Enter(Plain, min(paperK, MostK(d.run)))
	case !d.Stalled:
	case d.State != Smoothed:
		d.Enter(Smoothed, d.smoothedK)
	case d.settings.K != 0 || d.holdsWholeGame():
		return core.ErrStalled
	default: // twice the responses may cover the support
		d.smoothedK *= 2
		d.history[core.Row].binding, d.history[core.Col].binding = nil, nil
		d.Enter(Plain, d.smoothedK)
	}
	return d.chooseCopy()
}

// Enter begins a state with k responses.
func (d *Descent) Enter(state State, k int) {
	d.State, d.K, d.Stalled, d.slow, d.age, d.beganFar = state, k, false, 0, 0, d.far()
	// A larger k makes an iteration dearer, so it gets fewer of them and must gain more.
	d.watch = core.StallWatch{Gain: min(slowGain, stallGain*max(1, float64(k)/smallK)), Patience: max(3, stallResponses/k)}
	if d.settings.K != 0 { // a stall then ends the run
		d.watch = core.StallWatch{Gain: 0.01, Patience: 50}
	}
}

// Saturated reports whether nearly all responses were binding in both players' LPs. The
// equilibrium's support is then far larger than K.
func (d *Descent) Saturated() bool {
	for p, s := range d.sides {
		if 10*len(d.history[p].binding) < 9*min(len(s.responses), 2*d.K) {
			return false
		}
	}
	return true
}

// offer hands the run every strategy whose losses are known: the iterate, the directions and the LPs' duals.
func (d *Descent) offer() {
	d.gap = d.run.OfferEach(d.at)
	for p, s := range d.sides {
		d.run.Offer(s.player, s.direction, s.directionLoss)
		d.run.Offer(s.player.Other(), d.history[p].dual, d.history[p].dualLoss)
	}
}

// measure brings the work and Stalled up to date.
func (d *Descent) measure() {
	d.LastWork = d.sides[core.Row].work() + d.sides[core.Col].work()
	d.Work += d.LastWork
	d.age++
	d.slow++
	if core.Fell(d.least, d.run.Gap(), slowGain) {
		d.slow = 0
	}
	d.least = min(d.least, d.run.Gap())
	if d.State == Smoothed {
		d.Stalled = d.watch.Stalled(d.run.Gap())
	} else {
		d.Stalled = d.slow >= slowIterations || d.Saturated()
	}
}

func (d *Descent) holdsWholeGame() bool {
	return d.K >= max(d.run.Size[core.Row], d.run.Size[core.Col])
}

func (d *Descent) far() bool { return d.run.Gap() > farTargets*d.run.Target }

// chooseCopy lets Smoothed steps have the byte copy, for as long as it is fine enough and the LPs hold few responses.
func (d *Descent) chooseCopy() error {
	const leastGap = 2e-3
	suits := d.run.Gap() > leastGap && 8*d.K < min(d.run.Size[core.Row], d.run.Size[core.Col]) && !d.settings.NoCopy
	if suits && d.State == Smoothed {
		return d.bytes.allow(d.far())
	}
	if suits || !d.bytes.held() {
		return nil
	}
	d.bytes.drop()
	return d.refresh()
}
