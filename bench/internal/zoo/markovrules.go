package zoo

import (
	"cmp"
	"math/bits"

	"github.com/dgfast/dgfast/engine/markov"
)

func stageOf[S comparable](rows, cols int, cell func(i, j int) markov.Cell[S]) markov.Stage[S] {
	cells := make([][]markov.Cell[S], rows)
	for i := range cells {
		cells[i] = make([]markov.Cell[S], cols)
		for j := range cols {
			cells[i][j] = cell(i, j)
		}
	}
	return markov.Stage[S]{Cells: cells}
}

func surely[S comparable](to S) []markov.Move[S] { return []markov.Move[S]{{Chance: 1, To: to}} }

// cardSet has bit k set for the card k.
type cardSet uint32

func (s cardSet) without(card int) cardSet { return s &^ (1 << card) }

func (s cardSet) list() (cards []int) {
	for ; s != 0; s &= s - 1 {
		cards = append(cards, bits.TrailingZeros32(uint32(s)))
	}
	return cards
}

type bidding struct {
	row, col, deck cardSet
	prize          int // 0 until it is turned up
}

// openGoofspiel has open bids for prizes that are turned up at random. The payoff is the difference in points.
// It has no cycle, and its value is 0.
func openGoofspiel(cards int) markov.Rules[bidding] {
	all := cardSet(2<<cards - 2)
	return markov.Rules[bidding]{Start: bidding{all, all, all, 0}, Discount: 1, Stage: func(s bidding) markov.Stage[bidding] {
		if s.prize == 0 {
			return stageOf(1, 1, func(_, _ int) (c markov.Cell[bidding]) {
				prizes := s.deck.list()
				for _, prize := range prizes {
					c.Moves = append(c.Moves, markov.Move[bidding]{Chance: 1 / float64(len(prizes)), To: bidding{s.row, s.col, s.deck.without(prize), prize}})
				}
				return c
			})
		}
		row, col := s.row.list(), s.col.list()
		return stageOf(len(row), len(col), func(i, j int) (c markov.Cell[bidding]) {
			c.Reward = float64(s.prize * cmp.Compare(row[i], col[j]))
			if s.deck != 0 {
				c.Moves = surely(bidding{s.row.without(row[i]), s.col.without(col[j]), s.deck, 0})
			}
			return c
		})
	}}
}

// pigTurn has the player who is to move, that player's and the other's points, and the points at stake in this turn.
type pigTurn struct{ mover, own, other, stake int }

// pig is the dice game: roll on, and lose the stake on a 1, or hold. The value is the first player's chance to win.
func pig(goal int) markov.Rules[pigTurn] {
	return markov.Rules[pigTurn]{Discount: 1, Stage: func(s pigTurn) markov.Stage[pigTurn] {
		roll := markov.Cell[pigTurn]{Moves: []markov.Move[pigTurn]{{Chance: 1.0 / 6, To: pigTurn{1 - s.mover, s.other, s.own, 0}}}}
		for pips := 2; pips <= 6; pips++ {
			if s.own+s.stake+pips < goal {
				roll.Moves = append(roll.Moves, markov.Move[pigTurn]{Chance: 1.0 / 6, To: pigTurn{s.mover, s.own, s.other, s.stake + pips}})
			} else if s.mover == 0 {
				roll.Reward += 1.0 / 6
			}
		}
		hold := markov.Cell[pigTurn]{Moves: surely(pigTurn{1 - s.mover, s.other, s.own + s.stake, 0})}
		if s.mover == 0 {
			return markov.Stage[pigTurn]{Cells: [][]markov.Cell[pigTurn]{{roll}, {hold}}}
		}
		return markov.Stage[pigTurn]{Cells: [][]markov.Cell[pigTurn]{{roll, hold}}}
	}}
}

type fighter struct{ health, charges int }

// The actions of a battle. A blow spends a charge.
const (
	charge = iota
	guard
	jab
	blow
)

const fullCharge = 3

func (f fighter) actions() int { return blow + min(f.charges, 1) }

// after returns f after its own action and the enemy's. A guard fails against a full charge.
func (f fighter) after(own int, enemy fighter, attack, blowDamage int) fighter {
	if own != guard || enemy.charges == fullCharge {
		f.health -= [...]int{jab: 1, blow: blowDamage}[attack]
	}
	f.charges = min(fullCharge, f.charges+[...]int{charge: 1, blow: -1}[own])
	return f
}

// battle pays 1 for a win and −1 for a loss, and play can go on for ever. The row player has the harder blow, and the other more health.
func battle(health int) markov.Rules[[2]fighter] {
	type pair = [2]fighter
	return markov.Rules[pair]{Start: pair{{health: health}, {health: health + health/8}}, Discount: 1, Stage: func(s pair) markov.Stage[pair] {
		return stageOf(s[0].actions(), s[1].actions(), func(i, j int) markov.Cell[pair] {
			row, col := s[0].after(i, s[1], j, 3), s[1].after(j, s[0], i, 4)
			if row.health > 0 && col.health > 0 {
				return markov.Cell[pair]{Moves: surely(pair{row, col})}
			}
			return markov.Cell[pair]{Reward: float64(cmp.Compare(max(row.health, 0), max(col.health, 0)))}
		})
	}}
}

// snowball is hide or run, against wait or throw. Its value is 1, and no strategy attains it.
func snowball() markov.Rules[int] {
	return markov.Rules[int]{Discount: 1, Stage: func(int) markov.Stage[int] {
		return markov.Stage[int]{Cells: [][]markov.Cell[int]{{{Moves: surely(0)}, {Reward: 1}}, {{Reward: 1}, {}}}}
	}}
}
