package factor

import (
	"math"

	cblas "gonum.org/v1/gonum/blas"

	"github.com/dgfast/dgfast/kernels/internal/blas"
	"github.com/dgfast/dgfast/kernels/internal/simd"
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

// solveRows is how many rows of a triangle are solved by plain loops, between two scans.
const solveRows = 24

// forward replaces b by L⁻¹b, for the lower triangle L of a square. It needs as much room as b takes.
func forward[T blas.Float](tier *simd.Tier, square []T, b, room []float64) {
	n := len(b)
	for k := range ceilDiv(n, solveRows) {
		r := piece(k, solveRows, n)
		if k > 0 {
			tier.Scan(simd.Tile{View: view(square, n), Y: b[:r.from], RY: room[:r.len()], Rows: simd.Span{From: r.from, To: r.to}, Cols: simd.Span{To: r.from}})
			subtract(b[r.from:r.to], room)
		}
		for i := r.from; i < r.to; i++ {
			b[i] = (b[i] - innerProduct(square[i*n+r.from:i*n+i], b[r.from:])) / float64(square[i*n+i])
		}
	}
}

// backward is forward for Lᵀ.
func backward[T blas.Float](tier *simd.Tier, square []T, b, room []float64) {
	n := len(b)
	for k := ceilDiv(n, solveRows) - 1; k >= 0; k-- {
		r := piece(k, solveRows, n)
		for i := r.to - 1; i >= r.from; i-- {
			x, rest := b[i]/float64(square[i*n+i]), b[r.from:i]
			b[i], room[i-r.from] = x, -x
			for j, a := range square[i*n+r.from:][:len(rest)] {
				rest[j] -= x * float64(a)
			}
		}
		if k > 0 {
			tier.Scan(simd.Tile{View: view(square, n), X: room[:r.len()], RTX: b[:r.from], Rows: simd.Span{From: r.from, To: r.to}, Cols: simd.Span{To: r.from}})
		}
	}
}
