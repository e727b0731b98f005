package kernels

import "github.com/dgfast/dgfast/kernels/internal/pages"

// Alloc returns n zeros that start on a cache line and, when they are many, ask
// for huge pages. Fresh pages are left untouched, so that the threads that fill
// them share the faults.
func Alloc[T Float](n int) []T { return pages.Alloc[T](n) }

// AdviseHugePages asks the system to back s with huge pages, if it is large. It
// is for memory that does not come from [Alloc], before its first use.
func AdviseHugePages[T Float](s []T) { pages.Advise(s) }

// Release gives the pages of a slice that is no longer needed back to the
// system, without waiting for the garbage collector.
func Release[T Float](s []T) { pages.Release(s) }
