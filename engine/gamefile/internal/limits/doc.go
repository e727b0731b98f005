// Package limits reads the small tables that restrict a player: linear constraints, and locked information sets.
package limits
