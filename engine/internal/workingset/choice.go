package workingset

import (
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/space"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

const (
	// Gains may yet move by a few gaps, so a set holds the strategies within this many gaps of the best.
	margin = 3.5
	// A set also holds leastExtra more strategies, and one more for every extraShare.
	leastExtra, extraShare = 16, 16
)

// gapOf returns the gap of a point in the given spaces.
func gapOf(run *core.Run, spaces [2]space.Projector, z core.Point) float64 {
	return spaces[core.Col].Best(run.Machine, z.Loss[core.Row]) + spaces[core.Row].Best(run.Machine, z.Loss[core.Col])
}

// spacesOf returns those of an iterate, which is in the whole game or within the set.
func (w *WorkingSet) spacesOf(z core.Point) [2]space.Projector {
	if z.Strategy.Size() == w.run.Size {
		return w.spaces
	}
	return w.solver.Spaces
}

// wanted returns the size of a set around z, whose gap is given. The margin never
// outnumbers the support: far from a small one, it would be the whole game.
func (w *WorkingSet) wanted(z core.Point, gap float64) (size [2]int) {
	for p, weights := range z.Strategy {
		own := w.spacesOf(z)[p]
		gain, threshold := own.Net(w.run.Machine, z.Loss[1-p])
		bar := threshold - margin*gap/own.Total()
		used, spare := w.run.Machine.Spans(len(weights), func(a, b int) (_, _ float64) {
			gain, support, near := gain[a:b], 0, 0
			for i, weight := range weights[a:b] {
				if weight != 0 {
					support++
				} else if gain[i] >= bar {
					near++
				}
			}
			return float64(support), float64(near)
		})
		support, near := int(used), int(spare)
		size[p] = min(len(weights), support+min(near, support)+support/extraShare+leastExtra)
	}
	return size
}

// choose returns the supports of z and the margin.
func (w *WorkingSet) choose(z core.Point, gap float64) core.Subset {
	size := w.wanted(z, gap)
	for p, own := range w.spacesOf(z) {
		z.Loss[1-p], _ = own.Net(w.run.Machine, z.Loss[1-p])
	}
	return w.run.Around(z, func(p core.Player, support int) int { return size[p] - support })
}

// grow returns the set with the responses that beat all in it, and a few more. It takes the iterate
// within the set. It drops nothing, or a game with a large support would lose what it gains.
func (w *WorkingSet) grow(part core.Point) (set core.Subset) {
	for p, held := range w.set {
		_, threshold := w.solver.Spaces[p].Net(w.run.Machine, part.Loss[1-p])
		gain, _ := w.spaces[p].Net(w.run.Machine, w.whole.Loss[1-p])
		better := len(core.Union(held, vec.AppendAbove(nil, gain, math.Nextafter(threshold, math.Inf(-1))))) - len(held)
		set[p] = core.WithBest(w.run.Machine, held, gain, min(better, len(held))+leastExtra+len(held)/extraShare)
	}
	return set
}
