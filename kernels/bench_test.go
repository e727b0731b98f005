package kernels

import (
	"fmt"
	"slices"
	"sync"
	"testing"

	"github.com/dgfast/dgfast/kernels/internal/simd"
)

const benchSize = 20000

func randomMatrix(n int) Matrix {
	m, _ := New("", 0)
	a := MatrixOf(n, n, Alloc[float32](n*n))
	rows, cols := Keys(1, 0, n), Keys(1, 1, n)
	m.Each(n, func(i int) { m.FillUniform(a.F32[i*n:][:n], rows[i], cols) })
	return a
}

var benchMatrix = sync.OnceValue(func() Matrix { return randomMatrix(benchSize) })

func denseProducts(n int) Products {
	u := slices.Repeat([]float64{1 / float64(n)}, n)
	return Products{X: u, Y: u, RY: make([]float64, n), RTX: make([]float64, n)}
}

func eachTier(b *testing.B, bytes int, run func(m *Machine)) {
	for _, name := range Tiers() {
		b.Run(name, func(b *testing.B) {
			m, _ := New(name, 0)
			b.SetBytes(int64(bytes))
			for b.Loop() {
				run(m)
			}
		})
	}
}

func BenchmarkFusedScan(b *testing.B) {
	a, p := benchMatrix(), denseProducts(benchSize)
	eachTier(b, 4*len(a.F32), func(m *Machine) { m.Scan(Block{Matrix: a}, p) })
}

func BenchmarkScanExtremes(b *testing.B) {
	a, p := benchMatrix(), denseProducts(benchSize)
	eachTier(b, 4*len(a.F32), func(m *Machine) { m.ScanExtremes(a, p) })
}

func BenchmarkPlainRead(b *testing.B) {
	a := benchMatrix()
	eachTier(b, 4*len(a.F32), func(m *Machine) { m.Checksum(a) })
}

func BenchmarkSmallScan(b *testing.B) {
	for _, n := range []int{500, 1000, 2000} {
		a, p := randomMatrix(n), denseProducts(n)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			eachTier(b, 4*n*n, func(m *Machine) { m.Scan(Block{Matrix: a}, p) })
		})
	}
}

func BenchmarkGather100Columns(b *testing.B) {
	a, cols := benchMatrix(), make([]int, 100)
	dst := new(Buffer).Matrix(len(cols), benchSize, 4)
	state := uint32(1)
	eachTier(b, 4*len(dst.F32), func(m *Machine) {
		for c := range cols {
			state = simd.Mix(state + simd.Golden)
			cols[c] = int(state % benchSize)
		}
		slices.Sort(cols)
		m.GatherColumns(dst, a, cols)
	})
}

func BenchmarkSketch(b *testing.B) {
	a := benchMatrix()
	eachTier(b, 4*len(a.F32), func(m *Machine) {
		_, free, err := m.Sketch(a, Extremes{Min: 0, Max: 1})
		if err != nil {
			b.Fatal(err)
		}
		free()
	})
}

func BenchmarkTop100(b *testing.B) {
	values := make([]float64, benchSize)
	for i := range values {
		values[i] = float64(simd.Mix(uint32(i)))
	}
	selectors := map[*Machine]*Selector{}
	eachTier(b, 8*benchSize, func(m *Machine) {
		if selectors[m] == nil {
			selectors[m] = m.NewSelector()
		}
		selectors[m].TopK(values, 100)
	})
}

func BenchmarkCholesky(b *testing.B) {
	const n, rows = 4000, 512
	m, _ := New("", 0)
	c, band := NewCholesky[float64](m), make([]float64, n*rows)
	for i := range band {
		band[i] = float64(i*i%1009) / 1009
	}
	for b.Loop() {
		c.Reset(n)
		for range n / rows {
			c.Add(band)
		}
		if !c.Factor(1) {
			b.Fatal("not positive definite")
		}
	}
}
