package kernels

import "github.com/dgfast/dgfast/kernels/internal/pages"

// Alloc returns n zeros that start on a cache line and, when they are many, ask
// for huge pages. Fresh pages are left untouched, so that the threads that fill
// them share the faults. Where the process runs on several NUMA nodes and has no
// memory policy, the pages are interleaved over those nodes.
func Alloc[T Float](n int) []T { return pages.Alloc[T](n) }

// AdviseHugePages asks the system for pages like those of [Alloc], if s is large. It
// is for memory that comes from elsewhere, before its first use.
func AdviseHugePages[T Float](s []T) { pages.Advise(s) }

// Release gives the pages of a slice that is no longer needed back to the
// system, without waiting for the garbage collector.
func Release[T Float](s []T) { pages.Release(s) }

// ReleaseIndices is [Release] for indices.
func ReleaseIndices(s []int32) { pages.Release(s) }
