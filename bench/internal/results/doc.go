// Package results holds the runs of an experiment, and reads medians and ratios from them.
//
// A run that missed its target is never given a time: a [Timing] marks where a time limit
// has left only a bound. A [Record] writes each run to results.csv.
package results
