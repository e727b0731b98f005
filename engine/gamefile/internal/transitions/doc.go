// Package transitions reads a Markov game from a table with a line for each transition.
package transitions
