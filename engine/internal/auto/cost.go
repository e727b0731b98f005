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
	// On the whole of a sparse game it takes this many more.
	firstSparseIterations = 6

	// cellWork is a pivot's cost for each entry of the tableau, and pivotsPerRow is
	// their number on a random game.
	cellWork, pivotsPerRow = 4, 1.25

	// This share of a direct method's cost goes to the iterative one before its rate is believed. Its
	// first iterations still seek the supports, which a dense method needs too.
	trialShare = 0.25
	// A stage of a sparse analysis may take this share of the iterative method's work, past and foreseen.
	analysisShare = 0.1

	// The choice is made again when the work has grown by this factor.
	reconsider = 1.05

	// nearTarget is the most targets that a gap may span for Polyak steps to pay.
	nearTarget = 4

	// A game is small if it has this few payoffs, or one player this few strategies.
	// The tableau then costs less than finding out whether another method would.
	smallEntries, smallSide = 256 * 256, 64
	// Without the tableau, the same holds for the interior-point method up to so many strategies in all.
	smallSum = 256
)

func small(run *core.Run) bool {
	if !run.OnSimplices() {
		return run.Size[core.Row]+run.Size[core.Col] <= smallSum
	}
	return run.Entries() <= smallEntries || !run.Lazy() && !run.Sparse() && min(run.Size[core.Row], run.Size[core.Col]) <= smallSide
}

// simplexWork is about what the tableau takes on a subgame. It holds at most three
// columns for each row. Past the cache, a pivot slows and there are more of them.
func simplexWork(size [2]int) float64 {
	const cachedSide = 256
	short, long := core.Sides(size)
	return cellWork * pivotsPerRow * short * short * min(long, 3*short) * math.Sqrt(max(1, short/cachedSide))
}

// interiorIterations is about how many the interior-point method takes from the run's gap to its target.
func interiorIterations(run *core.Run) float64 {
	fall := run.Gap() / run.Target
	if run.Sharpening() || math.IsNaN(fall) { // the target may fall any further
		fall = math.Inf(1)
	}
	return firstIterations + decadeIterations*min(math.Log10(max(fall, 1)), mostDecades)
}

// leastWork is what the iterative method will take in any case. On a lazy game that may be far less than a scan.
func leastWork(run *core.Run) float64 {
	const decadeScans, mostScans = 5, 20
	if run.Lazy() {
		return 0
	}
	return min(decadeScans*math.Log10(max(run.Gap()/run.Target, 1)), mostScans) * run.ScanWork()
}

// margin is how many strategies a guess holds besides a support.
func margin(support int) int { return 16 + support/6 }

// forecast follows how an iterative method's gap falls as its work doubles.
type forecast struct {
	older, newer struct{ work, gap float64 }
	due          float64 // the work at which the next comparison is due
}

func (f *forecast) record(work, gap float64) {
	if work >= 2*f.newer.work {
		f.older = f.newer
		f.newer.work, f.newer.gap = work, gap
	}
}

// losesTo reports whether a plan of the given cost should run now. It should if the iterative method has spent
// as much, or has spent its trialShare and looks like needing more. The gap is taken to be a power of the work.
func (f *forecast) losesTo(cost, work, gap, target float64) bool {
	if work < trialShare*cost || f.older.work == 0 {
		return work >= cost
	}
	power := math.Log(f.older.gap/gap) / math.Log(work/f.older.work)
	return work >= cost || !(power > 0) || work*(math.Pow(gap/target, 1/power)-1) > cost
}
