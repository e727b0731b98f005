package auto

import (
	"errors"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
)

// finisher is a method that finishes a game at a cost that it can tell beforehand.
type finisher interface {
	// bid says what it would cost to go on from z.
	bid(z core.Point) bid
}

// bid is a finisher's price, and what it would do for that.
type bid struct {
	work, bytes float64
	// try returns nil if it has only found out more, and the finisher then bids again.
	try func() error
}

// bidder is a finisher with what has become of its bids.
type bidder struct {
	finisher
	spent   bool    // it has come as close as it can
	refused float64 // the least bytes that there was no room for
}

func (b *bidder) mayTry(bytes float64) bool {
	return !b.spent && (b.refused == 0 || bytes < b.refused/2)
}

// panel compares the finishers' bids.
type panel struct {
	run     *core.Run
	bidders []*bidder
	guess   *guess
	// makeRoom, if not nil, frees what the cheap method holds.
	makeRoom func()
}

// newPanel calls in the finishers that suit the game.
func newPanel(run *core.Run, cold bool) *panel {
	p := &panel{run: run, guess: &guess{run: run}}
	if !run.IsTree() {
		dense, simplex := &bidder{}, &bidder{}
		dense.finisher = &denseInterior{guess: p.guess, self: dense}
		simplex.finisher = &tableau{guess: p.guess, self: simplex, rival: dense, cold: cold}
		p.bidders = []*bidder{dense, simplex}
	}
	if nonzeros, few := run.Nonzeros(); few {
		p.bidders = append(p.bidders, &bidder{finisher: &sparseInterior{run: run, nonzeros: nonzeros}})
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
		winner, best := p.cheapest(z)
		if best.work *= float64(p.run.Shares()); winner == nil || !worth(best) { // a finisher runs on one machine, while all share a scan
			return nil
		}
		if !p.run.Memory.Affords(best.bytes) && best.bytes > 1<<20 {
			winner.refused = best.bytes
		} else if err := p.try(winner, best); err != nil {
			return err
		}
	}
}

// exhaust tries the bids that are left, whatever they cost.
func (p *panel) exhaust(z core.Point) error { return p.consider(z, func(bid) bool { return true }) }

// exhausted reports whether the finishers can get no closer.
func (p *panel) exhausted() bool {
	first := p.bidders[:min(len(p.bidders), 2)] // a sparse factor adds no digit to the dense ones'
	return !slices.ContainsFunc(first, func(b *bidder) bool { return !b.spent })
}

func (p *panel) cheapest(z core.Point) (winner *bidder, best bid) {
	best.work = math.Inf(1)
	for _, b := range p.bidders {
		if b.spent {
			continue
		}
		if offer := b.bid(z); b.mayTry(offer.bytes) && offer.work < best.work {
			winner, best = b, offer
		}
	}
	return winner, best
}

// try carries out a bid, and returns nil if the run should go on.
func (p *panel) try(winner *bidder, b bid) error {
	if b.bytes > 0 && p.makeRoom != nil {
		p.makeRoom()
	}
	var outgrown *core.OutgrownError
	switch err := b.try(); {
	case errors.As(err, &outgrown):
		p.guess.wanted = outgrown.Wanted
	case errors.Is(err, core.ErrTooLarge):
		winner.refused = max(b.bytes, 1)
	case handsOver(p.run, err):
		winner.spent, p.guess.wanted = true, core.Subset{}
	default:
		return err
	}
	return nil
}
