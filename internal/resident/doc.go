// Package resident keeps a whole process within a cap on its resident memory.
//
// There is one rule: a step may take memory only if the step and what the process holds, as the
// system measures it, stay within the cap. A measurement takes in what no sum of estimates would:
// earlier steps, the heaps of C libraries, and garbage.
//
// Only a command sets a cap. A library shares its process, and cannot tell its own memory from its host's.
package resident
