//go:build !cgo || noblas

package kernels

import "gonum.org/v1/gonum/blas/gonum"

// dense multiplies matrices.
var dense gonum.Implementation

func blasTiers() []*tier { return nil }
