// Package peers runs outside solvers, each in a process of its own: the Python peers,
// and another build of dgfast. It reports what they answer, and checks none of it.
package peers
