package auto

import (
	"errors"
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/interior"
	"github.com/dgfast/dgfast/engine/internal/simplex"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// guess is the subgame that the dense finishers take: the supports and a margin.
type guess struct {
	run    *core.Run
	wanted core.Subset // what the last guess should have held
	wasted float64     // the work of the guesses that missed
	whole  float64     // the work of the cheapest bid that needs none
}

// risk is what guesses may come to, if the next takes the given work. After one miss, more are likely.
func (g *guess) risk(work float64) float64 {
	const first, later = 1.5, 3
	if g.wasted == 0 {
		return first * work
	}
	return g.wasted + later*work
}

func (g *guess) size(z core.Point) (size [2]int) {
	for p, n := range g.run.Size {
		support := vec.Support(z.Strategy[p])
		size[p] = min(n, max(support+margin(support), len(g.wanted[p])))
	}
	return size
}

func (g *guess) set(z core.Point, size [2]int) core.Subset {
	if size == g.run.Size {
		return core.All(size)
	}
	near := g.run.Around(z, func(_ core.Player, support int) int { return margin(support) })
	return core.Subset{core.Union(near[core.Row], g.wanted[core.Row]), core.Union(near[core.Col], g.wanted[core.Col])}
}

// denseInterior is the interior-point method on a dense factor.
type denseInterior struct {
	*guess
	crossed bool
}

func (d *denseInterior) bid(z core.Point, whole bool) bid {
	size := d.run.Size
	if !whole {
		size = d.size(z)
	}
	return bid{work: interiorWork(d.run, size), bytes: interior.LeastBytes(size), whole: size == d.run.Size, try: func() error {
		if err := d.crossOver(z); err != nil {
			return err
		}
		d.run.Begin(interiorPhase)
		return interior.Restricted(d.run, d.set(z, size), z)
	}}
}

// crossOver bets about one iteration of the interior-point method on saving all the others.
func (d *denseInterior) crossOver(z core.Point) error {
	if d.crossed || !simplex.NearsVertex(z) {
		return nil
	}
	d.crossed = true
	d.run.Begin(lpPhase)
	vertex, ok, err := simplex.Crossover(d.run, z, func(int, int) bool { return false })
	if !ok || err != nil || d.run.GapOf(vertex) > d.run.Target {
		return err
	}
	d.run.OfferEach(vertex)
	return d.run.Next()
}

// tableau is the simplex method. Its pivots cannot be foretold, so it may spend what its rival would.
type tableau struct {
	*guess
	self, rival *bidder
	cold        bool
	overrun     bool // it has cost more than its rival would
}

func (t *tableau) bid(z core.Point, whole bool) bid {
	if whole {
		return bid{work: math.Inf(1)}
	}
	size := t.size(z)
	offer := bid{work: simplexWork(size), bytes: simplex.Bytes(t.run, size)}
	if t.overrun && t.rival.mayTry(interior.LeastBytes(size)) {
		offer.work = math.Inf(1)
	}
	offer.try = func() error {
		t.run.Begin(lpPhase)
		err := simplex.Restricted(t.run, t.set(z, size), t.budget(), t.cold)
		if errors.As(err, new(*core.OutgrownError)) {
			t.overrun, t.self.spent = true, t.rival.spent
		}
		return err
	}
	return offer
}

// budget has no end for the last resort, unless the target is already met.
func (t *tableau) budget() simplex.Budget {
	last := t.rival.spent || t.overrun
	if last && (!t.rival.spent || !t.run.Sharpening()) {
		return nil
	}
	return func(size [2]int) int64 {
		if last {
			size = t.run.Size
		}
		work := interiorWork(t.run, size)
		if !last {
			work = min(work, trialShare*t.whole)
		}
		return int64(work / cellWork)
	}
}
