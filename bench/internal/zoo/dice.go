package zoo

import (
	"fmt"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
)

// dice is a state of [game.LiarsDice]. Bid b claims that b/sides + 1 dice show the face b%sides,
// and the challenge counts as the bid above the highest.
type dice struct {
	sides       int
	faces, bids []int
	challenged  bool
}

// lowest is the least bid that may follow.
func (d dice) lowest() int {
	if d.bids == nil {
		return 0
	}
	return d.bids[len(d.bids)-1] + 1
}

func (d dice) Mover() game.Mover {
	switch {
	case d.faces == nil:
		return game.Chance
	case d.challenged:
		return game.End
	}
	return inTurn(len(d.bids))
}

func (d dice) Knows() string { return fmt.Sprint(d.faces[d.Mover()], d.bids) }

func (d dice) Actions() []string { return numbered(2*d.sides - d.lowest() + min(len(d.bids), 1)) }

func (d dice) Chances() []float64 {
	rolls := d.sides * d.sides
	return slices.Repeat([]float64{1 / float64(rolls)}, rolls)
}

func (d dice) Next(move int) game.State {
	switch bid := d.lowest() + move; {
	case d.faces == nil:
		d.faces = []int{move / d.sides, move % d.sides}
	case bid == 2*d.sides:
		d.challenged = true
	default:
		d.bids = with(d.bids, bid)
	}
	return d
}

func (d dice) Payoff() float64 {
	bid, wild, shown := d.lowest()-1, d.sides-1, 0
	for _, face := range d.faces {
		if face == bid%d.sides || face == wild {
			shown++
		}
	}
	challenger := inTurn(len(d.bids))
	if shown > bid/d.sides {
		return forRow(challenger, -1)
	}
	return forRow(challenger, 1)
}
