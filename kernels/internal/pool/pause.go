//go:build amd64 || arm64

package pool

// pause tells the CPU that this thread only waits, so that its sibling gets the core.
func pause()
