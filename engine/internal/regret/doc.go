// Package regret is regret matching at every decision of a player's space, with alternating updates.
//
// [Discounted] is the DCFR of Brown and Sandholm, with α = 1.5, β = 0 and γ = 2. [Predictive] is the PCFR+ of
// Farina, Kroer and Sandholm, which on a simplex is predictive regret matching+. Both weigh iteration t by t².
package regret
