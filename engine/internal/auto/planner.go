package auto

import (
	"errors"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
)

// direct is a method that finishes a game at a cost that it can estimate beforehand.
type direct interface{ plan(r request) plan }

// request asks a direct method what it would cost.
type request struct {
	start core.Point
	whole bool // it must take the whole game, and not a guess at the supports
	alone bool // no other method can reach an LP's precision
}

// plan is what a direct method would do next, and the estimate of its cost.
type plan struct {
	work, bytes float64
	whole       bool // it needs no guess at the supports
	// prepares says that run only gathers what the next plan needs, such as a sample or the analysis of a factor.
	prepares  bool
	promising bool // a sample has shown that the game suits this method
	run       func() error
}

// noPlan is never chosen.
var noPlan = plan{work: math.Inf(1)}

// candidate is a direct method with the outcome of its plans.
type candidate struct {
	direct
	precise bool    // once all such methods have stalled, no other will get closer
	stalled bool    // it has come as close as it can
	refused bool    // a plan has found no room,
	room    float64 // and the next must take fewer bytes than this
}

// refuse halves the room, so that refusals come to an end.
func (c *candidate) refuse(bytes float64) { c.refused, c.room = true, bytes/2 }

// planner chooses among the direct methods.
type planner struct {
	run        *core.Run
	candidates []*candidate
	guess      *guess
	// makeRoom, if not nil, frees what the iterative method holds.
	makeRoom func()
}

// newPlanner lists the direct methods that suit the game.
func newPlanner(run *core.Run, cold bool) *planner {
	p := &planner{run: run, guess: &guess{run: run, wholeWork: math.Inf(1)}}
	add := func(d direct, precise bool) {
		p.candidates = append(p.candidates, &candidate{direct: d, precise: precise})
	}
	if run.Depth() == 1 {
		add(&denseInterior{guess: p.guess}, true)
		if small(run) { // the tableau has had its turn
			p.guess.wanted = core.All(run.Size)
		} else if run.OnSimplices() {
			add(&tableau{guess: p.guess, cold: cold}, true)
		}
	}
	if nonzeros, few := run.Nonzeros(); few {
		add(&sparseInterior{run: run, nonzeros: nonzeros}, !run.OnSimplices())
	} else if run.Depth() > 1 {
		add(&sparseInterior{run: run, nonzeros: run.Entries()}, true)
	}
	if !run.Sparse() && run.Shares() == 1 && !small(run) {
		add(&sparseCopy{run: run, cold: cold}, false)
		add(newCompressedInterior(run), false)
	}
	return p
}

// try carries out the cheapest plan, for as long as one is worth its work. An error ends the run.
func (p *planner) try(r request, worth func(plan) bool) error {
	for {
		if slices.ContainsFunc(p.candidates, func(c *candidate) bool { return c.stalled }) {
			r.start = p.run.Best // that method has shown the supports
		}
		c, best := p.choose(r)
		best.work *= float64(p.run.Shares()) // a direct method runs on one machine, while all share a scan
		if c == nil || !worth(best) {
			return nil
		}
		if err := p.run.Ctx.Err(); err != nil {
			return err
		}
		if err := p.carryOut(c, best); err != nil {
			return err
		}
	}
}

// tryAll tries the plans that are left, whatever they cost.
func (p *planner) tryAll(start core.Point) error {
	return p.try(request{start: start}, func(plan) bool { return true })
}

// tryWithin tries the plans for the whole game that cost no more than the given work.
func (p *planner) tryWithin(work float64) error {
	return p.try(request{start: p.run.Best, whole: true}, func(best plan) bool { return best.work <= work })
}

// exhausted reports whether the direct methods can get no closer.
func (p *planner) exhausted() bool {
	return !slices.ContainsFunc(p.candidates, func(c *candidate) bool { return c.precise && !c.stalled })
}

// choose returns the cheapest plan, but no guess that risks more than the whole game would cost.
func (p *planner) choose(r request) (*candidate, plan) {
	c, best := p.cheapest(r)
	if c == nil || best.whole {
		return c, best
	}
	other, whole := p.cheapest(request{start: r.start, whole: true})
	p.guess.wholeWork = whole.work
	if whole.work < p.guess.risk(best.work) {
		return other, whole
	}
	return c, best
}

func (p *planner) cheapest(r request) (winner *candidate, best plan) {
	best = noPlan
	for _, c := range p.candidates {
		if c.stalled {
			continue
		}
		r.alone = !slices.ContainsFunc(p.candidates, func(o *candidate) bool { return o != c && o.precise && !o.stalled && !o.refused })
		if own := c.plan(r); own.work < best.work && (!c.refused || own.bytes < c.room) {
			winner, best = c, own
		}
	}
	return winner, best
}

// carryOut runs a plan and notes its outcome. It returns nil if the run should go on.
func (p *planner) carryOut(c *candidate, chosen plan) error {
	const negligibleBytes = 1 << 20
	if chosen.bytes > negligibleBytes && !p.run.Memory.Affords(chosen.bytes) {
		c.refuse(chosen.bytes)
		return nil
	}
	if chosen.bytes > 0 && p.makeRoom != nil && (!chosen.prepares || !p.run.Memory.Spares(chosen.bytes)) {
		p.makeRoom()
	}
	sysmem.MakeRoom(chosen.bytes)
	var outgrown *core.OutgrownError
	switch err := chosen.run(); {
	case errors.As(err, &outgrown):
		p.guess.wanted = outgrown.Wanted
		p.guess.wasted += chosen.work
	case errors.Is(err, core.ErrTooLarge):
		c.refuse(chosen.bytes)
	case handsOver(p.run, err):
		c.stalled, p.guess.wanted = true, core.Subset{}
	default:
		return err
	}
	return nil
}
