package blas

import (
	"context"
	"unsafe"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"

	"github.com/dgfast/dgfast/kernels/internal/pages"
)

// Dense multiplies matrices, on every tier and from any number of goroutines.
var Dense guardedBLAS

// guardedBLAS calls OpenBLAS where it is usable, and gonum elsewhere. The
// matrices that are only read may be misaligned, as a mapped file's can be.
type guardedBLAS struct{}

type realBLAS interface {
	blas.Float32
	blas.Float64
}

func inBLAS(call func(realBLAS)) {
	Seated(context.Background(), func(usable bool) {
		if usable {
			call(openBLAS{})
		} else {
			call(gonum.Implementation{})
		}
	})
}

func (guardedBLAS) Sgemm(tA, tB blas.Transpose, m, n, k int, alpha float32, a []float32, lda int, b []float32, ldb int, beta float32, c []float32, ldc int) {
	a, lda = aligned(tA, m, k, a, lda)
	b, ldb = aligned(tB, k, n, b, ldb)
	inBLAS(func(with realBLAS) { with.Sgemm(tA, tB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc) })
}

func (guardedBLAS) Dgemm(tA, tB blas.Transpose, m, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	a, lda = aligned(tA, m, k, a, lda)
	b, ldb = aligned(tB, k, n, b, ldb)
	inBLAS(func(with realBLAS) { with.Dgemm(tA, tB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc) })
}

func (guardedBLAS) Ssyrk(ul blas.Uplo, t blas.Transpose, n, k int, alpha float32, a []float32, lda int, beta float32, c []float32, ldc int) {
	a, lda = aligned(t, n, k, a, lda)
	inBLAS(func(with realBLAS) { with.Ssyrk(ul, t, n, k, alpha, a, lda, beta, c, ldc) })
}

func (guardedBLAS) Dsyrk(ul blas.Uplo, t blas.Transpose, n, k int, alpha float64, a []float64, lda int, beta float64, c []float64, ldc int) {
	a, lda = aligned(t, n, k, a, lda)
	inBLAS(func(with realBLAS) { with.Dsyrk(ul, t, n, k, alpha, a, lda, beta, c, ldc) })
}

func (guardedBLAS) Strsm(s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int, alpha float32, a []float32, lda int, b []float32, ldb int) {
	a, lda = alignedTriangle(s, m, n, a, lda)
	inBLAS(func(with realBLAS) { with.Strsm(s, ul, tA, d, m, n, alpha, a, lda, b, ldb) })
}

func (guardedBLAS) Dtrsm(s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int, alpha float64, a []float64, lda int, b []float64, ldb int) {
	a, lda = alignedTriangle(s, m, n, a, lda)
	inBLAS(func(with realBLAS) { with.Dtrsm(s, ul, tA, d, m, n, alpha, a, lda, b, ldb) })
}

func (guardedBLAS) Dgemv(tA blas.Transpose, m, n int, alpha float64, a []float64, lda int, x []float64, incX int, beta float64, y []float64, incY int) {
	a, lda = aligned(blas.NoTrans, m, n, a, lda)
	inBLAS(func(with realBLAS) { with.Dgemv(tA, m, n, alpha, a, lda, x, incX, beta, y, incY) })
}

func (guardedBLAS) Dtrsv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n int, a []float64, lda int, x []float64, incX int) {
	a, lda = aligned(blas.NoTrans, n, n, a, lda)
	inBLAS(func(with realBLAS) { with.Dtrsv(ul, tA, d, n, a, lda, x, incX) })
}

// IsAligned reports whether s starts at a multiple of the size of its entries.
func IsAligned[T Float](s []T) bool {
	return uintptr(unsafe.Pointer(unsafe.SliceData(s)))%unsafe.Sizeof(T(0)) == 0
}

// aligned returns a matrix that is rows×cols after t, copied if it is misaligned.
// The SSE loops of both libraries skip whole entries to reach a 16-byte boundary,
// and fault if that does not get them there.
func aligned[T Float](t blas.Transpose, rows, cols int, a []T, stride int) ([]T, int) {
	if IsAligned(a) || rows == 0 || cols == 0 {
		return a, stride
	}
	if t != blas.NoTrans {
		rows, cols = cols, rows
	}
	packed := pages.Alloc[T](rows * cols)
	for i := range rows {
		copy(packed[i*cols:], a[i*stride:][:cols])
	}
	return packed, cols
}

func alignedTriangle[T Float](s blas.Side, m, n int, a []T, stride int) ([]T, int) {
	if s == blas.Left {
		n = m
	}
	return aligned(blas.NoTrans, n, n, a, stride)
}
