// Package workingset runs PDHG on a rounded copy of the strategies in play, and ends with level
// steps near the target.
package workingset
