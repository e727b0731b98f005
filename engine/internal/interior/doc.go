// Package interior is a primal-dual interior-point method made for matrix games.
//
// Each player has a strategy z > 0, and a slack s > 0 for each of its pure
// strategies: how far that one's gain lies below a bound on all gains. Every
// iterate is a pair of strategies, or is projected onto one, so any stop
// has an answer. The method follows the path z∘s = μ to μ = 0, with Mehrotra's
// predictor and corrector, and Gondzio's correctors.
//
// A step solves one symmetric system, of the order of the smaller side, by
// conjugate gradients in float64. A Cholesky factor preconditions them: a partial one
// whose rank grows, then the full one in float32, and last in float64, each for as long as it
// keeps their rounds few. Sparse games, trees and compressed copies have a sparse factor.
package interior
