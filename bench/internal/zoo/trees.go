package zoo

import (
	"slices"
	"strconv"

	"github.com/dgfast/dgfast/engine/game"
)

// The kinds of game tree. Nothing in them is random.
const (
	Kuhn        game.Family = "kuhn"         // poker with n cards
	SuitedLeduc game.Family = "suited-leduc" // Leduc poker with n ranks, whose players also see the suits
	Goofspiel   game.Family = "goofspiel"    // with n cards
	Battleship  game.Family = "battleship"   // with n shots for each player
)

// Trees names the kinds of game tree.
func Trees() []game.Family { return []game.Family{Kuhn, SuitedLeduc, Goofspiel, Battleship} }

// largestTree keeps a tree to some millions of leaves.
var largestTree = map[game.Family]int{Kuhn: 1000, SuitedLeduc: 20, Goofspiel: mostCards, Battleship: 4}

// Rules returns the root of a tree, or nil for any other kind. It also knows the public families
// of trees, for peers that need the nodes which a sequence form has lost. Walked in the order of
// their moves, the rules number the sequences as the generated game does.
func Rules(name game.Family, n int) game.State {
	switch name {
	case Kuhn:
		return deal{house: &house{ranks: n, suits: 1, copies: 1, stakes: []float64{1}, mostBets: 1}}
	case SuitedLeduc:
		return deal{house: &house{ranks: n, suits: 2, copies: 1, stakes: []float64{2, 4}, mostBets: 2}}
	case game.Leduc:
		return deal{house: &house{ranks: n, suits: 1, copies: 2, stakes: []float64{2, 4}, mostBets: 2}}
	case game.LiarsDice:
		return dice{sides: n}
	case Goofspiel:
		return goofspiel{cards: n}
	case Battleship:
		return battleship{shots: n}
	}
	return nil
}

// with returns a longer copy of a history, which other states share.
func with(history []int, moves ...int) []int { return slices.Concat(history, moves) }

// unused lists the numbers below n that the player has not chosen, in moves that the two players make in turn.
func unused(n int, moves []int, player game.Mover) (left []int) {
	var used uint
	for at := int(player); at < len(moves); at += 2 {
		used |= 1 << moves[at]
	}
	for move := range n {
		if used>>move&1 == 0 {
			left = append(left, move)
		}
	}
	return left
}

// numbered names n actions.
func numbered(n int) []string {
	names := make([]string, n)
	for a := range names {
		names[a] = strconv.Itoa(a + 1)
	}
	return names
}

// inTurn is the mover after so many moves.
func inTurn(moves int) game.Mover { return game.Mover(moves % 2) }

// forRow turns a player's gain into the row player's.
func forRow(player game.Mover, gain float64) float64 {
	if player == game.ColPlayer {
		return -gain
	}
	return gain
}
