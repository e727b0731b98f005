//go:build !linux

package cores

import "runtime"

// Own returns the allowance of this process.
func Own() Allowance { return unbound(runtime.NumCPU()) }
