package zoo

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/dgfast/dgfast/engine/game"
)

// house is the rules of a poker with an ante of 1, a private card, and a public card before a second round.
type house struct {
	// The deck has copies of each card, which nobody can tell apart.
	ranks, suits, copies int
	stakes               []float64 // the size of a bet in each round
	mostBets             int       // in a round
}

// deal is a state of such a game. In its betting, c is a check or a call, r a bet or a raise, and f a fold.
type deal struct {
	*house
	cards       []int // the two players', and then the public one
	before, now string
	paid        [2]float64 // beyond the ante
}

func (p deal) round() int { return len(p.cards) - 2 }

func (p deal) Mover() game.Mover {
	called := len(p.now) > 1 && strings.HasSuffix(p.now, "c")
	switch {
	case strings.HasSuffix(p.now, "f"), called && p.round() == len(p.stakes)-1:
		return game.End
	case called, p.cards == nil:
		return game.Chance
	}
	return inTurn(len(p.now))
}

func (p deal) Knows() string {
	return fmt.Sprint(p.cards[p.Mover()], p.cards[2:], p.before, "/", p.now)
}

func (p deal) Actions() []string {
	switch strings.Count(p.now, "r") {
	case 0:
		return []string{"c", "r"}
	case p.mostBets:
		return []string{"f", "c"}
	}
	return []string{"f", "c", "r"}
}

// left counts the copies of a card that are still in the deck.
func (h *house) left(card int, dealt ...int) int {
	copies := h.copies
	for _, gone := range dealt {
		if gone == card {
			copies--
		}
	}
	return copies
}

// Chances deals both private cards in one move.
func (p deal) Chances() (chances []float64) {
	kinds := p.ranks * p.suits
	deck := kinds*p.copies - len(p.cards)
	for card := range kinds {
		first := float64(p.left(card, p.cards...)) / float64(deck)
		if p.cards != nil && first > 0 {
			chances = append(chances, first)
		}
		for second := 0; p.cards == nil && second < kinds; second++ {
			if left := p.left(second, card); left > 0 {
				chances = append(chances, first*float64(left)/float64(deck-1))
			}
		}
	}
	return chances
}

// draw returns the card at a place among those that are left.
func (h *house) draw(place int, dealt ...int) int {
	for card := 0; ; card++ {
		if h.left(card, dealt...) > 0 {
			place--
			if place < 0 {
				return card
			}
		}
	}
}

func (p deal) Next(move int) game.State {
	switch who := p.Mover(); {
	case p.cards == nil:
		seconds := p.ranks * p.suits
		if p.copies == 1 {
			seconds--
		}
		p.cards = []int{move / seconds, p.draw(move%seconds, move/seconds)}
	case who == game.Chance:
		p.cards, p.before, p.now = with(p.cards, p.draw(move, p.cards...)), p.now, ""
	default:
		action := p.Actions()[move]
		switch p.now += action; action {
		case "c":
			p.paid[who] = p.paid[1-who]
		case "r":
			p.paid[who] = p.paid[1-who] + p.stakes[p.round()]
		}
	}
	return p
}

func (p deal) Payoff() float64 {
	if strings.HasSuffix(p.now, "f") {
		folder := inTurn(len(p.now) - 1)
		return forRow(folder, -1-p.paid[folder])
	}
	return (1 + p.paid[0]) * float64(cmp.Compare(p.strength(p.cards[0]), p.strength(p.cards[1])))
}

// strength puts a pair with the public card above every single card.
func (p deal) strength(card int) int {
	rank := card / p.suits
	if p.round() > 0 && rank == p.cards[2]/p.suits {
		return rank + p.ranks
	}
	return rank
}
