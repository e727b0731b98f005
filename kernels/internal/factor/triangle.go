package factor

import (
	"math"

	cblas "gonum.org/v1/gonum/blas"

	"github.com/dgfast/dgfast/kernels/internal/blas"
)

// factorSquare factors a tile in place, by halves.
func factorSquare[T blas.Float](a []T, n, stride int) bool {
	const plain = 24
	if n > plain {
		h := 8 * ceilDiv(n, 16)
		if !factorSquare(a, h, stride) {
			return false
		}
		solveRight(n-h, h, a, stride, a[h*stride:], stride)
		blas.Syrk(cblas.NoTrans, n-h, h, -1, a[h*stride:], stride, 1, a[h*stride+h:], stride)
		return factorSquare(a[h*stride+h:], n-h, stride)
	}
	for i := range n {
		row := a[i*stride:][:i+1]
		for j := range row {
			sum := float64(row[j]) - innerProduct(row[:j], a[j*stride:])
			switch {
			case j < i:
				row[j] = T(sum / float64(a[j*stride+j]))
			case sum > 0:
				row[i] = T(math.Sqrt(sum))
			default:
				return false
			}
		}
		flush(row[:i])
	}
	return true
}

// solveRight replaces b by b·L⁻ᵀ. By halves, most of the work is a product, which
// runs several times as fast as a triangular solve.
func solveRight[T blas.Float](rows, n int, l []T, strideL int, b []T, strideB int) {
	const plain = 48
	if n <= plain {
		blas.Trsm(rows, n, l, strideL, b, strideB)
		for i := range rows {
			flush(b[i*strideB:][:n])
		}
		return
	}
	h := 16 * ceilDiv(n, 32)
	solveRight(rows, h, l, strideL, b, strideB)
	blas.Gemm(cblas.NoTrans, cblas.Trans, rows, n-h, h, -1, b, strideB, l[h*strideL:], strideL, 1, b[h:], strideB)
	solveRight(rows, n-h, l[h*strideL+h:], strideL, b[h:], strideB)
}

// flush zeroes entries of a factor whose products would be subnormal.
func flush[T blas.Float](v []T) {
	tiny := 1e-100
	if blas.IsSingle[T]() {
		tiny = 1e-15
	}
	for i, a := range v {
		if math.Abs(float64(a)) < tiny {
			v[i] = 0
		}
	}
}

func innerProduct[A, B blas.Float](a []A, b []B) float64 {
	var even, odd float64
	b = b[:len(a)]
	i := 1
	for ; i < len(a); i += 2 {
		even += float64(a[i-1]) * float64(b[i-1])
		odd += float64(a[i]) * float64(b[i])
	}
	if i == len(a) {
		even += float64(a[i-1]) * float64(b[i-1])
	}
	return even + odd
}
