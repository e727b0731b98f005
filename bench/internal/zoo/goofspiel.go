package zoo

import (
	"cmp"
	"fmt"

	"github.com/dgfast/dgfast/engine/game"
)

const mostCards = 6

// goofspiel has both players bid each of their cards once, for prizes that fall from the number of
// cards to 1. They learn only who won each prize. A tied prize is lost, and more points win 1.
type goofspiel struct {
	cards int
	bids  []int // the two players' in turn
}

// Mover ends the game before the last cards, which leave no choice.
func (g goofspiel) Mover() game.Mover {
	if len(g.bids) == 2*(g.cards-1) {
		return game.End
	}
	return inTurn(len(g.bids))
}

func (g goofspiel) hand(player game.Mover) []int { return unused(g.cards, g.bids, player) }

// winner is 1 if the row player won a round, −1 if the column player did, and 0 for a tie.
func (g goofspiel) winner(round int) int { return cmp.Compare(g.bids[2*round], g.bids[2*round+1]) }

func (g goofspiel) Knows() string {
	var seen []int
	for round := range len(g.bids) / 2 {
		seen = append(seen, g.bids[2*round+int(g.Mover())], g.winner(round))
	}
	return fmt.Sprint(seen)
}

func (g goofspiel) Actions() []string { return numbered(len(g.hand(g.Mover()))) }

func (goofspiel) Chances() []float64 { return nil }

func (g goofspiel) Next(move int) game.State {
	g.bids = with(g.bids, g.hand(g.Mover())[move])
	return g
}

func (g goofspiel) Payoff() float64 {
	g.bids = with(g.bids, g.hand(game.RowPlayer)[0], g.hand(game.ColPlayer)[0])
	lead := 0
	for round := range g.cards {
		lead += (g.cards - round) * g.winner(round)
	}
	return float64(cmp.Compare(lead, 0))
}
