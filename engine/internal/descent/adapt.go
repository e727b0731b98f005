package descent

import "github.com/dgfast/dgfast/engine/internal/core"

// lanes returns how many LPs a player solves in an iteration, and the responses in each. They follow
// from the game's shape and never from the threads, so that any machine takes the same steps.
func (d *descent) lanes() (lanes, each int) {
	// The player with fewer responses sets the pace, and the other's lanes would be wasted.
	rows, cols := d.run.Size[core.Row], d.run.Size[core.Col]
	total := min(min(rows, cols)/laneShare, blockEntries/max(rows, cols))
	// A short way may take few iterations however narrow they are, so lanes wait until it has cost a few of theirs.
	if !d.jammed || total < 2*d.k || d.near && d.jams*d.k < nearWait*total {
		return 1, d.k
	}
	if each = d.k; d.K == 0 && !d.grown {
		each = min(each, laneK)
	}
	return min(total/each, mostLanes), each
}

// adapt changes the descent's habits when they stop paying. It takes the least
// gap before the last iteration.
func (d *descent) adapt(least float64) error {
	gap, most := d.run.Gap(), max(d.run.Size[core.Row], d.run.Size[core.Col])
	if d.k >= most && d.LP.Tol == 0 {
		return core.ErrStalled // both LPs were the whole game, and exact
	}
	if d.Budget != 0 && d.spent+d.run.Read()*d.run.EntryWork() > d.Budget {
		return ErrJammed
	}
	if !d.jammed {
		if d.slow++; core.Fell(least, gap, jamGain) {
			d.slow = 0
		}
		switch {
		case d.slow < jamTurns && !d.saturated():
		case d.Trial != 0:
			return d.extendTrial()
		case d.K == 0 && !d.grown:
			d.widen(min(d.k, jamK))
		default:
			d.widen(d.k)
		}
		return nil
	}
	d.jams++
	stalled := d.watch.Stalled(gap)
	if d.Budget != 0 && stalled {
		return ErrJammed
	}
	if stalled {
		if d.K != 0 || d.k >= most {
			return core.ErrStalled
		}
		// The larger k may cover the support, so the maximum gets another chance.
		d.sides[core.Row].binding, d.sides[core.Col].binding = nil, nil
		d.k, d.grown, d.jammed, d.slow = 2*d.k, true, false, 0
	}
	return d.chooseCopy()
}

func (d *descent) far() bool { return d.run.Gap() > farTargets*d.run.Target }

// chooseCopy keeps the byte copy for as long as it is fine enough, and the LPs hold few responses.
func (d *descent) chooseCopy() error {
	if gap := d.run.Gap(); gap > copyGap && 8*d.k < min(d.run.Size[core.Row], d.run.Size[core.Col]) && !d.NoCopy {
		return d.bytes.allow(d.far())
	}
	if d.bytes.drop() {
		return d.refresh()
	}
	return nil
}

// saturated reports whether both LPs leaned on nearly all their responses. The
// equilibrium's support is then far larger than k, and a jam is certain.
func (d *descent) saturated() bool {
	for p, w := range d.walkers {
		if 10*len(d.sides[p].binding) < 9*min(len(w.responses), 2*d.k) {
			return false
		}
	}
	return true
}

// widen enters the jammed state with k responses. A larger k costs more for an
// iteration, so it gets fewer of them and must gain more.
func (d *descent) widen(k int) {
	d.jammed, d.k, d.jams, d.near = true, k, 0, !d.far()
	d.watch = core.StallWatch{Gain: min(0.3, stallGain*max(1, float64(k)/float64(jamK))), Patience: max(3, stallResponses/k)}
	if d.K != 0 {
		d.watch = core.StallWatch{Gain: 0.01, Patience: 50}
	}
}
