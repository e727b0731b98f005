// Package cores tells what more cores give a solve, by a model and by measuring.
//
// The model runs a [Work] on one thread and times each of its tasks. The ceiling on P cores is
// that run's time, over the time of the same tasks scheduled on P threads. It ignores the memory
// bus, so a real speed-up is lower. That is measured on as many threads as the machine has.
package cores
