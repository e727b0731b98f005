package workingset

import (
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/kernels"
)

// What a working set's parts cost. Work is counted in float32 payoffs read by a scan.
const (
	// An iteration costs this much for each strategy, and this much besides.
	strategyWork, iterationWork = 100, 1e5
	// A payoff that stays in a narrowed copy costs this much.
	narrowWork = 1
	// A copy must cut the work of an iteration to this share.
	worthCopying = 0.8
)

// copyCosts has the work for each payoff of a copy, by the bytes that a payoff takes.
var copyCosts = [5]struct {
	entry, iteration float64 // in one read, and in one iteration
	creation         float64 // page faults included
	wider            int     // the bytes of the next finer copy; 0 if there is none
}{
	1: {entry: 0.4, iteration: 0.4, creation: 4, wider: 4}, // one read gives both products
	4: {entry: 1, iteration: 2, creation: 12},
}

func entries(size [2]int) float64 { return float64(size[core.Row]) * float64(size[core.Col]) }

func vectorWork(size [2]int) float64 {
	return strategyWork*float64(size[core.Row]+size[core.Col]) + iterationWork
}

// copyPace is the work of an iteration on a copy.
func (w *WorkingSet) copyPace(size [2]int) float64 {
	return copyCosts[w.entryBytes].iteration*entries(size) + vectorWork(size)
}

// copyWork is the cost of making a copy, which reads whole lines of the game.
func (w *WorkingSet) copyWork(size [2]int) float64 {
	p := w.run.ByRows()
	return copyCosts[w.entryBytes].creation*entries(size) + float64(size[p])*float64(w.run.Size[p.Other()])*w.run.EntryWork()
}

// checkWork is the cost of the losses of strategies on the working set.
func (w *WorkingSet) checkWork() float64 {
	share := 0.0
	for p, n := range w.run.Size {
		own := float64(len(w.set[p])) / float64(n)
		if w.run.Layout(core.Player(p)) != core.Contiguous {
			own *= kernels.GatherCost
		}
		share += own
	}
	return min(share, 1)*w.run.ScanWork() + strategyWork*float64(w.run.Size[core.Row]+w.run.Size[core.Col])
}

// fits reports whether there is room for a copy, and it would beat two scans.
func (w *WorkingSet) fits(size [2]int) bool {
	p := w.run.ByRows()
	return w.entryBytes != 0 && w.copyPace(size) < 2*w.run.ScanWork()+vectorWork(w.run.Size) &&
		w.run.Memory.SparesSteering(size[p], w.run.Size[p], float64(size[p.Other()]*w.entryBytes))
}

// pays reports whether to make a new copy.
func (w *WorkingSet) pays(size [2]int, gap float64) bool {
	return w.saves(size, gap, w.copyWork(size)) && w.fits(size)
}

// saves reports whether a copy of this size would save twice its cost. The iterations to come
// are judged from those so far, as if the gap fell as their inverse square.
func (w *WorkingSet) saves(size [2]int, gap, cost float64) bool {
	const farthest = 8
	pace := w.copyPace(size)
	ahead := float64(max(w.solver.Iterations, 2)) * min(math.Sqrt(gap/w.run.Target)-1, farthest)
	return pace <= worthCopying*w.pace && ahead*(w.pace-pace) >= 2*cost
}
