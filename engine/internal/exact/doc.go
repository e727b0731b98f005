// Package exact solves a game, or the part of it that matters, as one LP: by
// CLP's simplex method, whose answers have exact zeros off the support, or by an
// interior-point method.
package exact
