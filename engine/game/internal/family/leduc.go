package family

import (
	"fmt"
	"slices"
)

// Builder takes a tree's nodes, each followed by its subtrees. The players are 0 and 1.
type Builder interface {
	Chance(probabilities []float64)
	NewSet(player int, name string, actions []string) (set int)
	Decide(player, set int)
	Leaf(payoff float64)
	Err() error
}

// sets numbers a family's information sets by keys that tell both players' apart.
type sets struct {
	b     Builder
	known []int32 // from 1
}

// visit adds a node of a set that has been seen, and reports whether it has.
func (s sets) visit(player, key int) bool {
	if s.known[key] > 0 {
		s.b.Decide(player, int(s.known[key]-1))
	}
	return s.known[key] > 0
}

func (s sets) open(player, key int, name string, actions []string) {
	s.known[key] = int32(s.b.NewSet(player, name, actions) + 1)
}

type leduc struct {
	sets
	ranks int
	cards [2]int
}

// The betting in a round: c is a check or a call, and r a bet or a raise.
var (
	leducTurns   = []string{"", "c", "cr", "crr", "r", "rr"}
	leducEndings = []string{"", "cc", "crc", "crrc", "rc", "rrc"}
	leducActions = [...][]string{{"check", "bet"}, {"fold", "call", "raise"}, {"fold", "call"}}
)

// Leduc adds the tree of Leduc poker with so many ranks.
func Leduc(b Builder, ranks int) {
	l := &leduc{sets: sets{b, make([]int32, 36*ranks*(ranks+1))}, ranks: ranks}
	var chances []float64
	for hand := range l.ranks * l.ranks {
		chances = append(chances, float64(2-same(hand/l.ranks, hand%l.ranks))/float64(l.ranks*(2*l.ranks-1)))
	}
	l.b.Chance(chances)
	for hand := 0; hand < len(chances) && l.b.Err() == nil; hand++ {
		l.cards = [2]int{hand / l.ranks, hand % l.ranks}
		l.bet(-1, 0, "", 0, [2]float64{1, 1})
	}
}

func same(a, b int) int {
	if a == b {
		return 1
	}
	return 0
}

// bet adds a turn. The board is −1 in the first round, and before is how that round ended.
func (l *leduc) bet(board, before int, now string, bets int, paid [2]float64) {
	who := len(now) % 2
	if key := ((l.cards[who]*(l.ranks+1)+board+1)*6+before)*6 + slices.Index(leducTurns, now); !l.visit(who, key) {
		name := fmt.Sprint("card ", l.cards[who]+1)
		if board >= 0 {
			name += fmt.Sprintf(", %s, board %d", leducEndings[before], board+1)
		}
		if now != "" {
			name += ", " + now
		}
		l.open(who, key, name, leducActions[bets])
	}
	if bets > 0 {
		l.b.Leaf([2]float64{-paid[0], paid[1]}[who])
	}
	paid[who] = paid[1-who]
	switch {
	case now == "":
		l.bet(board, before, "c", 0, paid)
	case board < 0:
		l.turnCard(slices.Index(leducEndings, now+"c"), paid)
	default:
		strength := func(card int) int { return card + l.ranks*same(card, board) }
		l.b.Leaf(paid[0] * float64(max(-1, min(1, strength(l.cards[0])-strength(l.cards[1])))))
	}
	paid[who] += float64(4 - 2*same(board, -1))
	if bets < 2 {
		l.bet(board, before, now+"r", bets+1, paid)
	}
}

func (l *leduc) turnCard(before int, paid [2]float64) {
	var boards []int
	var chances []float64
	for board := range l.ranks {
		if left := 2 - same(board, l.cards[0]) - same(board, l.cards[1]); left > 0 {
			boards, chances = append(boards, board), append(chances, float64(left)/float64(2*l.ranks-2))
		}
	}
	l.b.Chance(chances)
	for _, board := range boards {
		l.bet(board, before, "", 0, paid)
	}
}

type dice struct {
	sets
	sides int
	faces [2]int
	moves []string // the bids from the lowest, and then the challenge
}

// LiarsDice adds the tree of liar's dice with so many sides.
func LiarsDice(b Builder, sides int) {
	d := &dice{sets: sets{b, make([]int32, sides<<(2*sides))}, sides: sides}
	for bid := range 2 * d.sides {
		d.moves = append(d.moves, fmt.Sprintf("%d×%d", bid/d.sides+1, bid%d.sides+1))
	}
	d.moves = append(d.moves, "liar")
	d.b.Chance(slices.Repeat([]float64{1 / float64(d.sides*d.sides)}, d.sides*d.sides))
	for roll := range d.sides * d.sides {
		d.faces = [2]int{roll / d.sides, roll % d.sides}
		d.bid(0, 0, -1)
	}
}

// bid adds a turn after the bids in a bit set, of which last is the highest.
func (d *dice) bid(who, made, last int) {
	all := 2 * d.sides
	if key := d.faces[who]<<all | made; !d.visit(who, key) {
		name := fmt.Sprint("die ", d.faces[who]+1)
		for bid := range all {
			if made>>bid&1 == 1 {
				name += ", " + d.moves[bid]
			}
		}
		d.open(who, key, name, d.moves[last+1:all+min(made, 1)])
	}
	for bid := last + 1; bid < all && d.b.Err() == nil; bid++ {
		d.bid(1-who, made|1<<bid, bid)
	}
	if made == 0 {
		return
	}
	found := 0
	for _, face := range d.faces {
		found += max(same(face, last%d.sides), same(face, d.sides-1))
	}
	if lied := found <= last/d.sides; lied == (who == 0) {
		d.b.Leaf(1)
	} else {
		d.b.Leaf(-1)
	}
}
