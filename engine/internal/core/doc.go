// Package core is what the methods share: the game as each player sees it, the
// best strategies so far, and the decision to stop.
//
// Methods see both players as minimisers. A strategy's losses are what each of
// the opponent's pure responses would gain: Ry for the column player and −Rᵀx
// for the row player, scaled to a payoff range of 1. The largest loss is the
// strategy's bound, and the two bounds add up to the duality gap. So each method
// is written once, for one player.
package core
