//go:build !cgo || noblas

package blas

import (
	"context"

	"gonum.org/v1/gonum/blas/gonum"
)

type openBLAS = gonum.Implementation

// Linked reports whether the build has OpenBLAS.
const Linked = false

// Seated makes the call at once, and tells it to keep out of OpenBLAS.
func Seated(_ context.Context, call func(usable bool)) { call(false) }
