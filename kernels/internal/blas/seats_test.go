//go:build cgo && !noblas

package blas

import (
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/netlib/blas/netlib"

	"github.com/dgfast/dgfast/kernels/internal/pages"
)

func TestOpenBLASGetsItsThreadsBack(t *testing.T) {
	if blasBuild != pthreadBuild {
		t.Skip("this build of OpenBLAS has no setting for the whole process")
	}
	defer setBLASThreads(blasThreads())
	setBLASThreads(3)
	inside := 0
	Seated(t.Context(), func(bool) { inside = blasThreads() })
	if inside != 1 || blasThreads() != 3 {
		t.Errorf("%d threads inside, and %d after", inside, blasThreads())
	}
}

// BenchmarkTwoGemv is the rival of kernels' BenchmarkFusedScan: OpenBLAS at its best, on
// all cores and with float32 sums.
func BenchmarkTwoGemv(b *testing.B) {
	const n = 20000
	a := pages.Alloc[float32](n * n)
	for i := range a {
		a[i] = float32(i % 7)
	}
	defer setBLASThreads(blasThreads())
	setBLASThreads(runtime.GOMAXPROCS(0))
	in, out := slices.Repeat([]float32{1.0 / n}, n), make([]float32, n)
	var impl netlib.Implementation
	b.SetBytes(4 * n * n)
	for b.Loop() {
		impl.Sgemv(blas.NoTrans, n, n, 1, a, n, in, 1, 0, out, 1)
		impl.Sgemv(blas.Trans, n, n, 1, a, n, in, 1, 0, out, 1)
	}
}
