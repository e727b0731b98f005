package auto

import (
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
)

// Work is counted in payoffs read by a scan.

func supports(z core.Point) (rows, cols float64) {
	return float64(core.Support(z.Strategy[core.Row])), float64(core.Support(z.Strategy[core.Col]))
}

// simplexWork is about what CLP takes on the supports of z.
func simplexWork(z core.Point) float64 {
	return core.SimplexWork(min(supports(z)))
}

// interiorWork is about what the interior-point method takes on them.
func interiorWork(z core.Point) float64 {
	const perCube, least = 3, 2e8
	rows, cols := supports(z)
	return least + perCube*rows*rows*(3*cols+rows)/4
}

// pace follows how the gap falls as the work doubles.
type pace struct{ older, newer struct{ work, gap float64 } }

// favours reports whether to try an LP of the given cost: PDHG has spent as much,
// or has spent a part of that and looks like needing more. The forecast takes the
// gap for a power of the work.
func (p *pace) favours(lp, work, gap, target float64) bool {
	const trial = 0.2
	if work >= 2*p.newer.work {
		p.older = p.newer
		p.newer.work, p.newer.gap = work, gap
	}
	if work < trial*lp || p.older.work == 0 {
		return false
	}
	power := math.Log(p.older.gap/gap) / math.Log(work/p.older.work)
	return work >= lp || work*(math.Pow(gap/target, 1/power)-1) > lp
}
