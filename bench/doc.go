// Package bench times methods against each other and against outside solvers, on
// the same stored games, and checks the certificate of every answer.
//
// An [Experiment] is a grid of games, targets, starts, thread counts and methods.
// [Suite] returns the named ones, and [Run] runs them and writes tables, CSV files
// and plots. A run that misses its target is never given a time.
//
// [Narrow] picks methods and families from a suite, and [Output.Baseline] sets another
// build of dgfast beside this one.
package bench
