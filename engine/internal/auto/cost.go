package auto

import (
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
)

// The cost model. Work is counted in payoffs read by a scan.
const (
	// From PDHG's point, the interior-point method takes this many iterations to find
	// its path, and this many for each decade of the gap, within an LP's precision.
	firstIterations, decadeIterations, mostDecades = 4, 1.5, 8
	// Each of them forms and factors a matrix, at this
	// many float32 operations in the time of a read. It also scans its game this
	// often, and handles each strategy at this cost.
	flopsPerRead, interiorScans, interiorStrategyWork = 28, 40, 3000

	// cellWork is a pivot's cost for each entry of the tableau, and pivotsPerRow is
	// their number on a random game.
	cellWork, pivotsPerRow = 4, 1.25

	// trialShare of a finisher's cost goes to PDHG before its rate is believed. Its
	// first iterations still seek the supports, which the finisher needs too.
	trialShare = 0.25

	// The choice is made again when the work has grown by this factor.
	reconsider = 1.05

	// CLP takes this much for a direction LP, and this much times k³.
	clpCall, clpCube = 2e7, 120
	// The descent may try a k whose LP costs this many scans: what PDHG needs to
	// show its own rate.
	descentScans = 50

	// nearTarget is the most targets that a gap may span for Polyak steps to pay.
	nearTarget = 4
	// PDHG needs hundreds of iterations to spread a strategy that is farGap from an equilibrium, and the descent
	// a few passes. A jammed descent's iterations grow as the inverse square of the gap, so if the
	// target is under looseTarget, it stops at handOverGap.
	farGap, handOverGap, looseTarget = 0.1, 0.015, 5e-3

	// A game is small if it has this few payoffs, or one player this few strategies.
	// The tableau then costs less than finding out whether another method would.
	smallEntries, smallSide = 256 * 256, 64
)

func small(run *core.Run) bool {
	return run.Entries() <= smallEntries || !run.Lazy() && !run.Sparse() && min(run.Size[core.Row], run.Size[core.Col]) <= smallSide
}

func sides(size [2]int) (short, long float64) {
	return float64(min(size[core.Row], size[core.Col])), float64(max(size[core.Row], size[core.Col]))
}

// simplexWork is about what the tableau takes on a subgame. It holds at most three
// columns for each row. Past the cache, a pivot slows and there are more of them.
func simplexWork(size [2]int) float64 {
	const cachedSide = 256
	short, long := sides(size)
	return cellWork * pivotsPerRow * short * short * min(long, 3*short) * math.Sqrt(max(1, short/cachedSide))
}

// interiorWork is about what the interior-point method takes on a subgame, to
// divide the gap by fall. Each iteration also reads the whole game twice, to judge its strategies.
func interiorWork(size [2]int, scan, fall float64) float64 {
	short, long := sides(size)
	factor := short * short * (long + short/3) / flopsPerRead
	iterations := firstIterations + decadeIterations*min(math.Log10(max(fall, 1)), mostDecades)
	return iterations * (factor + interiorScans*short*long + interiorStrategyWork*(short+long) + 2*scan)
}

// margin is how many strategies a guess holds besides a support.
func margin(support int) int { return 16 + support/6 }

// risk is how many times as cheap as the whole game a guess must be. It may miss
// and be paid for in vain, which grows likelier with each miss.
func risk(misses int) float64 { return 1.5 * float64(1+2*misses) }

// worthTrying says whether the descent should try direction LPs of k responses.
func worthTrying(k int, entries float64) bool {
	return clpCall+clpCube*math.Pow(float64(k), 3) <= descentScans*entries
}

// pace follows how the gap falls as the work doubles.
type pace struct{ older, newer struct{ work, gap float64 } }

func (p *pace) record(work, gap float64) {
	if work >= 2*p.newer.work {
		p.older = p.newer
		p.newer.work, p.newer.gap = work, gap
	}
}

// yields reports whether PDHG should yield to a finisher of the given cost: it has
// spent as much, or has had its trial and looks like needing more. The forecast
// takes the gap for a power of the work.
func (p *pace) yields(cost, work, gap, target float64) bool {
	if work < trialShare*cost || p.older.work == 0 {
		return false
	}
	power := math.Log(p.older.gap/gap) / math.Log(work/p.older.work)
	return work >= cost || !(power > 0) || work*(math.Pow(gap/target, 1/power)-1) > cost
}
