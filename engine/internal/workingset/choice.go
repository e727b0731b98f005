package workingset

import (
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
)

const (
	// Gains have yet to move by a few gaps, so a working set holds the strategies
	// within so many gaps of the best. Each miss widens that margin.
	firstMargin, marginGrowth = 3.5, 1.5
	// Besides the support it holds at least this many, and one for so many in it.
	leastExtra, supportShare = 16, 16
	// A set that has missed a response also takes the next best, one for so many held.
	spareShare = 16
)

// wanted returns the size of a set around z, whose gap is given. The margin never
// outnumbers the support: far from a small one, it would be the whole game.
func (w *WorkingSet) wanted(z core.Point, gap float64) (size [2]int) {
	for p, weights := range z.Strategy {
		gain := z.Loss[1-p]
		bar := w.run.Machine.Max(gain) - w.margin*gap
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
		size[p] = min(len(weights), support+min(near, support)+support/supportShare+leastExtra)
	}
	return size
}

// choose returns the support of whole and a margin.
func (w *WorkingSet) choose() core.Subset {
	size := w.wanted(w.whole, w.gap)
	return w.run.Around(w.whole, func(p core.Player, support int) int { return size[p] - support })
}

// grow returns the set with the responses that beat its bounds, and a few more.
// It drops nothing, or a game with a large support would lose what it gains.
func (w *WorkingSet) grow(bound [2]float64) (set core.Subset) {
	selector := w.run.Machine.NewSelector()
	for _, p := range core.Players {
		gain, held := slices.Clone(w.whole.Loss[p.Other()]), len(w.set[p])
		least := slices.Min(gain) - 1
		for _, i := range w.set[p] {
			gain[i] = least
		}
		better := len(selector.AtLeast(gain, bound[p.Other()]))
		set[p] = core.Union(w.set[p], selector.TopK(gain, min(better, held)+leastExtra+held/spareShare))
	}
	return set
}
