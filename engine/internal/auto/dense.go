package auto

import (
	"errors"
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/interior"
	"github.com/dgfast/dgfast/engine/internal/simplex"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// guess is the subgame that the dense methods take: the supports and a margin.
type guess struct {
	run       *core.Run
	wanted    core.Subset // what the last guess should have held
	wasted    float64     // the work of the guesses that missed
	wholeWork float64     // of the cheapest plan that needs no guess
}

// risk is what guesses may cost in all, if the next takes the given work. After one miss, more are likely.
func (g *guess) risk(work float64) float64 {
	const first, later = 1.5, 3
	if g.wasted == 0 {
		return first * work
	}
	return g.wasted + later*work
}

// interiorWork is about what the interior-point method takes on a dense subgame. A game like a random one needs the full
// factor. One on which PDHG is slow or a guess has missed may need only a partial factor, so the estimate lies between the two.
func (g *guess) interiorWork(size [2]int) float64 {
	each := interior.DenseWork(size)
	if g.pdhgIsSlow() || g.wasted > 0 {
		each = math.Sqrt(each * interior.LeastDenseWork(size))
	}
	return interiorIterations(g.run) * (each + interior.ConstraintWork(&g.run.View, size) + 2*g.run.ScanWork()) // two scans judge each iterate
}

// pdhgIsSlow compares the run with one on a random game. Where no crossover can rescue a wrong guess at that, the gap must show it too.
func (g *guess) pdhgIsSlow() bool {
	const randomIterations = 750 // PDHG solves a random game to the default target in fewer
	const randomGap = 20         // its gap times the square of the iterations stays well below this
	t := float64(g.run.Iterations)
	return t >= randomIterations && (g.run.OnSimplices() || g.run.Gap()*t*t > randomGap*g.run.Mass())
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
	for _, p := range core.Players {
		z.Loss[p.Other()] = g.run.Net(p, z.Loss[p.Other()])
	}
	near := g.run.Around(z, func(_ core.Player, support int) int { return margin(support) })
	return core.Subset{core.Union(near[core.Row], g.wanted[core.Row]), core.Union(near[core.Col], g.wanted[core.Col])}
}

// denseInterior is the interior-point method on a dense factor.
type denseInterior struct {
	*guess
	crossed bool
}

func (d *denseInterior) plan(r request) plan {
	z, size := r.start, d.run.Size
	if !r.whole {
		size = d.size(z)
	}
	bytes := interior.LeastBytes(size) + interior.ConstraintBytes(&d.run.View, size)
	return plan{work: d.interiorWork(size), bytes: bytes, whole: size == d.run.Size, run: func() error {
		if err := d.crossOver(z); err != nil {
			return err
		}
		d.run.Begin(interiorPhase)
		return interior.Restricted(d.run, d.set(z, size), z)
	}}
}

// crossOver tries once for a vertex near z. That costs one iteration of the interior-point method, and may save all the others.
func (d *denseInterior) crossOver(z core.Point) error {
	if d.crossed || !d.run.OnSimplices() || !simplex.NearsVertex(z) {
		return nil
	}
	d.crossed = true
	d.run.Begin(lpPhase)
	vertex, ok, err := simplex.Crossover(d.run, z, func(int, int) bool { return false })
	if !ok || err != nil || d.run.GapOf(vertex) > d.run.Target {
		return err
	}
	d.run.OfferVertex(vertex, 0)
	return d.run.Next()
}

// tableau is the simplex method. Its pivots cannot be foretold, so it has a budget.
type tableau struct {
	*guess
	cold    bool
	overran bool // it then waits until it is the last resort
}

func (t *tableau) plan(r request) plan {
	if r.whole || t.overran && !r.alone {
		return noPlan
	}
	size := t.size(r.start)
	return plan{work: simplexWork(size), bytes: simplex.Bytes(t.run, size), run: func() error {
		t.run.Begin(lpPhase)
		err := simplex.Restricted(t.run, t.set(r.start, size), t.budget(r.alone), t.cold)
		t.overran = errors.As(err, new(*core.OutgrownError))
		if t.overran && r.alone {
			return core.ErrStalled
		}
		return err
	}}
}

// budget is what the interior-point method would take instead. The last resort has none, unless the target is already met.
func (t *tableau) budget(alone bool) simplex.Budget {
	switch {
	case !alone:
		return func(size [2]int) int64 { return int64(min(t.interiorWork(size), trialShare*t.wholeWork) / cellWork) }
	case t.run.Sharpening():
		return func([2]int) int64 { return int64(t.interiorWork(t.run.Size) / cellWork) }
	}
	return nil
}
