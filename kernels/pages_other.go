//go:build !linux

package kernels

func adviseHuge([]byte) {}

func discard([]byte) {}

func mapMemory(size int) ([]byte, func(), error) { return make([]byte, size), func() {}, nil }
