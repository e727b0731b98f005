package auto

import (
	"errors"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
)

// finisher is a method that finishes a game at a cost that it can tell beforehand.
type finisher interface {
	// bid says what it would cost to go on from z: on the whole game, or else perhaps on a guess at the supports.
	bid(z core.Point, whole bool) bid
}

// bid is a finisher's price, and what it would do for that.
type bid struct {
	work, bytes float64
	whole       bool // it needs no guess at the supports
	// findsOut says that try will only learn what the next bid should be, and return nil.
	findsOut  bool
	promising bool // a sample has shown that the game suits this finisher
	try       func() error
}

// bidder is a finisher with what has become of its bids.
type bidder struct {
	finisher
	spent   bool    // it has come as close as it can
	refused bool    // a bid has found no room,
	room    float64 // and the next must take fewer bytes than this
}

// refuse halves the room, so that refusals come to an end. A bid that named no bytes is the last.
func (b *bidder) refuse(bytes float64) { b.refused, b.room = true, bytes/2 }

func (b *bidder) mayTry(bytes float64) bool {
	return !b.spent && (!b.refused || bytes < b.room)
}

// panel compares the finishers' bids.
type panel struct {
	run     *core.Run
	bidders []*bidder
	guess   *guess
	// supportsGrow says that no guess at them is worth making yet.
	supportsGrow bool
	// makeRoom, if not nil, frees what the cheap method holds.
	makeRoom func()
}

// newPanel calls in the finishers that suit the game.
func newPanel(run *core.Run, cold bool) *panel {
	p := &panel{run: run, guess: &guess{run: run, whole: math.Inf(1)}}
	if run.OnSimplices() {
		dense, simplex := &bidder{}, &bidder{}
		dense.finisher = &denseInterior{guess: p.guess}
		simplex.finisher = &tableau{guess: p.guess, self: simplex, rival: dense, cold: cold}
		p.bidders = []*bidder{dense, simplex}
	}
	if nonzeros, few := run.Nonzeros(); few {
		p.bidders = append(p.bidders, &bidder{finisher: &sparseInterior{run: run, nonzeros: nonzeros}})
	}
	if !run.Sparse() && run.Shares() == 1 && !small(run) {
		p.bidders = append(p.bidders, &bidder{finisher: &sparseCopy{run: run, cold: cold}}, &bidder{finisher: newCompressedInterior(run)})
	}
	return p
}

// withoutTableau is for a game on which the tableau has already done what it can.
func (p *panel) withoutTableau() {
	for _, b := range p.bidders {
		_, b.spent = b.finisher.(*tableau)
	}
	p.guess.wanted = core.All(p.run.Size)
}

// consider tries the cheapest bid around z for as long as it is worth its work. An error ends the run.
func (p *panel) consider(z core.Point, worth func(bid) bool) error {
	for {
		if slices.ContainsFunc(p.bidders, func(b *bidder) bool { return b.spent }) {
			z = p.run.Best // a finisher has shown the supports
		}
		winner, best := p.choice(z)
		if best.work *= float64(p.run.Shares()); winner == nil || !worth(best) { // a finisher runs on one machine, while all share a scan
			return nil
		}
		if err := p.run.Ctx.Err(); err != nil {
			return err
		}
		if !p.run.Memory.Affords(best.bytes) && best.bytes > 1<<20 {
			winner.refuse(best.bytes)
		} else if err := p.try(winner, best); err != nil {
			return err
		}
	}
}

// exhaust tries the bids that are left, whatever they cost.
func (p *panel) exhaust(z core.Point) error {
	p.supportsGrow = false
	return p.consider(z, func(bid) bool { return true })
}

// exhausted reports whether the finishers can get no closer.
func (p *panel) exhausted() bool {
	first := p.bidders[:min(len(p.bidders), 2)] // a sparse factor adds no digit to the dense ones'
	return !slices.ContainsFunc(first, func(b *bidder) bool { return !b.spent })
}

// lookAhead tries the bids for the whole game that cost no more than the given work.
func (p *panel) lookAhead(work float64) error {
	p.supportsGrow = true
	return p.consider(p.run.Best, func(b bid) bool { return b.work <= work })
}

// credit is the work on missed guesses, which counts towards a bid that needs none.
func (p *panel) credit(b bid) float64 {
	if b.whole {
		return min(p.guess.wasted, b.work)
	}
	return 0
}

// choice is the cheapest bid, but no guess that risks more than the whole game would cost.
func (p *panel) choice(z core.Point) (*bidder, bid) {
	winner, best := p.cheapest(z, p.supportsGrow)
	if winner != nil && !best.whole {
		other, whole := p.cheapest(z, true)
		if p.guess.whole = whole.work; whole.work < p.guess.risk(best.work) {
			return other, whole
		}
	}
	return winner, best
}

func (p *panel) cheapest(z core.Point, whole bool) (winner *bidder, best bid) {
	best.work = math.Inf(1)
	for _, b := range p.bidders {
		if b.spent {
			continue
		}
		if offer := b.bid(z, whole); b.mayTry(offer.bytes) && offer.work < best.work {
			winner, best = b, offer
		}
	}
	return winner, best
}

// try carries out a bid, and returns nil if the run should go on.
func (p *panel) try(winner *bidder, b bid) error {
	if b.bytes > 0 && p.makeRoom != nil && !(b.findsOut && p.run.Memory.Spares(b.bytes)) {
		p.makeRoom()
	}
	sysmem.MakeRoom(b.bytes)
	var outgrown *core.OutgrownError
	switch err := b.try(); {
	case errors.As(err, &outgrown):
		p.guess.wanted = outgrown.Wanted
		p.guess.wasted += b.work
	case errors.Is(err, core.ErrTooLarge):
		winner.refuse(b.bytes)
	case handsOver(p.run, err):
		winner.spent, p.guess.wanted = true, core.Subset{}
	default:
		return err
	}
	return nil
}
