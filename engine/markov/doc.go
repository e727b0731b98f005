// Package markov solves two-player zero-sum Markov games, and proves bounds on the value of every state.
//
// Each state is a matrix game. A cell pays its reward to the row player, and leads to other states by
// chance, or ends the game. The row player maximises the expected sum of the discounted rewards.
//
// [Solve] finds a stationary strategy for each player. Its proof, which [Verify] gives for any strategies,
// bounds what a best response to each of them earns. It is computed last of all, in float64, from the
// strategies and the game's own numbers, and counts its own rounding.
package markov
