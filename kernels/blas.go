package kernels

import (
	"context"

	"github.com/dgfast/dgfast/kernels/internal/blas"
)

// WithBLAS runs C code that calls OpenBLAS or its LAPACK, on the caller's thread
// alone and once a work buffer is free. If ctx ends first, call is not made.
// Calls must not nest.
//
// If usable is false, call must keep out of OpenBLAS: the build lacks it, or the
// process's memory caps leave no room for a buffer, for which it would wait for
// ever. That verdict never changes within a process.
func WithBLAS(ctx context.Context, call func(usable bool)) { blas.Seated(ctx, call) }
