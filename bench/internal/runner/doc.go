// Package runner takes an [Experiment] through its games and methods, checks the
// certificate of every answer, and writes the experiment's table and plots.
package runner
