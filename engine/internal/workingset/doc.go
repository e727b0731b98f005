// Package workingset runs PDHG on a rounded copy of the strategies in play, the working set.
// It also has level steps, which can run on the same copy.
package workingset
