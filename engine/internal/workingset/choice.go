package workingset

import (
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
)

const (
	// Gains may yet move by a few gaps, so a set holds the strategies within this many gaps of the best.
	margin = 3.5
	// A set also holds leastExtra more strategies, and one more for every extraShare.
	leastExtra, extraShare = 16, 16
)

// largest returns the most that the opponent can gain from losses within a set.
func largest(run *core.Run, loss []float64) float64 { return run.Machine.Max(loss) }

// gapOf returns the gap of a point within its set.
func gapOf(run *core.Run, z core.Point) float64 {
	return largest(run, z.Loss[core.Row]) + largest(run, z.Loss[core.Col])
}

// wanted returns the size of a set around z, whose gap is given. The margin never
// outnumbers the support: far from a small one, it would be the whole game.
func (w *WorkingSet) wanted(z core.Point, gap float64) (size [2]int) {
	for p, weights := range z.Strategy {
		gain := z.Loss[1-p]
		bar := largest(w.run, gain) - margin*gap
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
	return w.run.Around(z, func(p core.Player, support int) int { return size[p] - support })
}

// grow returns the set with the responses that beat all in it, and a few more. It takes the iterate
// within the set. It drops nothing, or a game with a large support would lose what it gains.
func (w *WorkingSet) grow(part core.Point) (set core.Subset) {
	selector := w.run.Machine.NewSelector()
	for _, p := range core.Players {
		gain, held := slices.Clone(w.whole.Loss[p.Other()]), len(w.set[p])
		least := slices.Min(gain) - 1
		for _, i := range w.set[p] {
			gain[i] = least
		}
		better := len(selector.AtLeast(gain, largest(w.run, part.Loss[p.Other()])))
		set[p] = core.Union(w.set[p], selector.TopK(gain, min(better, held)+leastExtra+held/extraShare))
	}
	return set
}
