// Package peers runs outside solvers, each in a process of its own: the Python peers,
// users' methods and another build of dgfast. It reports what they answer, and leaves the
// checking to its caller.
//
// A peer is ended, with the processes that it started, once it passes its time limit or
// holds most of the memory that was free. Memory is watched only on Linux.
package peers
