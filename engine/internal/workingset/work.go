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
	// Both products from bytes take one read, which the arithmetic slows a little.
	byteWork = 0.4
	// A payoff in a new copy costs this much in bytes and in float32, page faults included.
	byteCopyWork, singleCopyWork = 4, 12
	// A payoff that stays in a narrowed copy costs this much.
	narrowWork = 1
	// A copy must cut the work of an iteration to this share.
	worthCopying = 0.8
)

func entries(size [2]int) float64 { return float64(size[core.Row]) * float64(size[core.Col]) }

func vectorWork(size [2]int) float64 {
	return strategyWork*float64(size[core.Row]+size[core.Col]) + iterationWork
}

func entryWork(entryBytes int) float64 {
	if entryBytes == 1 {
		return byteWork
	}
	return 1
}

// wider returns the next size of a payoff in a copy, or 0 after the last.
func wider(entryBytes int) int {
	if entryBytes == 1 {
		return 4
	}
	return 0
}

// copyPace is the work of an iteration on a copy.
func copyPace(size [2]int, entryBytes int) float64 {
	if entryBytes == 1 {
		return byteWork*entries(size) + vectorWork(size)
	}
	return 2*entries(size) + vectorWork(size)
}

// copyWork is the cost of making a copy, which reads whole lines of the game.
func (w *WorkingSet) copyWork(size [2]int) float64 {
	p, each := w.run.ByRows(), float64(singleCopyWork)
	if w.entryBytes == 1 {
		each = byteCopyWork
	}
	return each*entries(size) + float64(size[p])*float64(w.run.Size[p.Other()])*w.run.EntryWork()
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
	return w.entryBytes != 0 && copyPace(size, w.entryBytes) < 2*w.run.ScanWork()+vectorWork(w.run.Size) &&
		w.run.Memory.SparesSteering(size[p], w.run.Size[p], float64(size[p.Other()]*w.entryBytes))
}

// pays reports whether to make a new copy.
func (w *WorkingSet) pays(size [2]int, gap float64) bool {
	return w.saves(size, gap, w.copyWork(size)) && w.fits(size)
}

// saves reports whether a copy of this size would save twice its cost. The iterations to come
// are judged from those so far, as if the gap fell with their square: a hopeful guess.
func (w *WorkingSet) saves(size [2]int, gap, cost float64) bool {
	const farthest, overdue = 8, 40 // a gap that lingers near the target proves the guess wrong
	pace := copyPace(size, w.entryBytes)
	ahead := float64(max(w.solver.Iterations, 2)) * min(math.Sqrt(gap/w.run.Target)-1, farthest)
	return pace <= worthCopying*w.pace && (ahead*(w.pace-pace) >= 2*cost || w.Work-w.moved >= overdue*cost)
}
