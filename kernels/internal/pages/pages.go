package pages

import "unsafe"

// The sizes of a huge page and of a cache line, in bytes.
const (
	Huge      = 2 << 20
	CacheLine = 64
)

type element interface {
	float32 | float64 | uint8 | uint16 | int32
}

// Alloc returns n zeros that start on a cache line and, when they are many, are
// placed as by [Advise]. Fresh pages are left untouched, so that the threads that
// fill them share the faults.
func Alloc[T element](n int) []T {
	size := int(unsafe.Sizeof(T(0)))
	s := make([]T, n+CacheLine/size)
	skip := int(-uintptr(unsafe.Pointer(&s[0]))%CacheLine) / size
	s = s[skip : skip+n : skip+n]
	Advise(s)
	return s
}

// Advise asks the system to back s with huge pages, if it is large, and to interleave
// them over the NUMA nodes on which the process runs.
// It is for memory that does not come from [Alloc], before its first use.
func Advise[T element](s []T) { adviseLarge(wholePages(s)) }

// Release gives the pages of a slice that is no longer needed back to the
// system, without waiting for the garbage collector.
func Release[T element](s []T) { discard(wholePages(s[:cap(s)])) }

// wholePages returns the huge pages that lie entirely within s.
func wholePages[T element](s []T) []byte {
	start := unsafe.Pointer(unsafe.SliceData(s))
	bytes := unsafe.Slice((*byte)(start), len(s)*int(unsafe.Sizeof(T(0))))
	skip := int(-uintptr(start) % Huge)
	if len(bytes) < skip+Huge {
		return nil
	}
	return bytes[skip:][:(len(bytes)-skip)/Huge*Huge]
}

// Resize returns n entries of unspecified contents, in the room of *s if that is enough.
func Resize[T element](s *[]T, n int) []T {
	if cap(*s) < n || *s == nil {
		Release(*s)
		*s = Alloc[T](n + n/4)
	}
	return (*s)[:n]
}
