// Package awkward makes small matrices and trees that strain floating point, solves
// them, and judges each answer by plain loops that share no code
// with the engine. A seed alone decides a game.
package awkward
