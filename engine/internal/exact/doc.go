// Package exact solves a game, or the part of it that matters, as one LP. Its
// answers are vertices: accurate to rounding, with exact zeros off the support.
package exact
