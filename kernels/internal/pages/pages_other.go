//go:build !linux

package pages

func adviseLarge([]byte) {}

func discard([]byte) {}

// Map returns zero bytes outside the Go heap, and the function that frees them.
func Map(size int) ([]byte, func(), error) { return make([]byte, size), func() {}, nil }
