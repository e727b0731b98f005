package blas

import (
	"unsafe"

	"gonum.org/v1/gonum/blas"
)

// Float is the element type of a matrix.
type Float interface{ float32 | float64 }

// IsSingle reports whether T is float32.
func IsSingle[T Float]() bool { return T(1)+T(0x1p-30) == 1 }

// Singles returns s, whose entries must be float32, by that type.
func Singles[T Float](s []T) []float32 {
	return unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(s))), len(s))
}

// Doubles is Singles for float64.
func Doubles[T Float](s []T) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(s))), len(s))
}

// Gemm sets the m×n matrix c to alpha·op(a)·op(b) + beta·c.
func Gemm[T Float](opA, opB blas.Transpose, m, n, k int, alpha T, a []T, lda int, b []T, ldb int, beta T, c []T, ldc int) {
	if IsSingle[T]() {
		Dense.Sgemm(opA, opB, m, n, k, float32(alpha), Singles(a), lda, Singles(b), ldb, float32(beta), Singles(c), ldc)
	} else {
		Dense.Dgemm(opA, opB, m, n, k, float64(alpha), Doubles(a), lda, Doubles(b), ldb, float64(beta), Doubles(c), ldc)
	}
}

// Syrk sets the lower triangle of c to alpha·op(a)·op(a)ᵀ + beta·c.
func Syrk[T Float](op blas.Transpose, n, k int, alpha T, a []T, lda int, beta T, c []T, ldc int) {
	if IsSingle[T]() {
		Dense.Ssyrk(blas.Lower, op, n, k, float32(alpha), Singles(a), lda, float32(beta), Singles(c), ldc)
	} else {
		Dense.Dsyrk(blas.Lower, op, n, k, float64(alpha), Doubles(a), lda, float64(beta), Doubles(c), ldc)
	}
}

// Trsm replaces the m×n matrix b by b·l⁻ᵀ, for a lower triangle l.
func Trsm[T Float](m, n int, l []T, ldl int, b []T, ldb int) {
	if IsSingle[T]() {
		Dense.Strsm(blas.Right, blas.Lower, blas.Trans, blas.NonUnit, m, n, 1, Singles(l), ldl, Singles(b), ldb)
	} else {
		Dense.Dtrsm(blas.Right, blas.Lower, blas.Trans, blas.NonUnit, m, n, 1, Doubles(l), ldl, Doubles(b), ldb)
	}
}
