package pages

import (
	"fmt"
	"syscall"
)

// Advice is a hint: a kernel that refuses it costs speed and nothing else.
func advise(pages []byte, advice int) {
	if len(pages) > 0 {
		_ = syscall.Madvise(pages, advice)
	}
}

func adviseLarge(pages []byte) {
	advise(pages, syscall.MADV_HUGEPAGE)
	if len(pages) >= Huge && spread() != nil {
		_ = spread().interleave(pages)
	}
}

func discard(pages []byte) { advise(pages, syscall.MADV_DONTNEED) }

// Map returns zero bytes outside the Go heap, and the function that frees them.
func Map(size int) ([]byte, func(), error) {
	bytes, err := syscall.Mmap(-1, 0, size, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_PRIVATE|syscall.MAP_ANON)
	if err != nil {
		return nil, nil, fmt.Errorf("allocating %d bytes: %w", size, err)
	}
	adviseLarge(bytes)
	return bytes, func() { _ = syscall.Munmap(bytes) }, nil
}
