// Package peers runs outside solvers, each in a process of its own: the Python peers,
// and another build of dgfast. It reports what they answer, and checks none of it.
//
// A peer is ended, with the processes that it started, once it passes its time limit or
// holds most of the memory that was free. Memory is watched only on Linux.
package peers
