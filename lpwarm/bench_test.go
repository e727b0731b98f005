package lpwarm

import (
	"fmt"
	"testing"

	"github.com/dgfast/dgfast/kernels"
)

func uniformRows(m *kernels.Machine, seed uint64, rows, cols int) kernels.Matrix {
	a := kernels.MatrixOf(rows, cols, make([]float32, rows*cols))
	keys := kernels.Keys(seed, 1, cols)
	for i, base := range kernels.Keys(seed, 0, rows) {
		m.FillUniform(a.F32[i*cols:][:cols], base, keys)
	}
	return a
}

func benchmarkLP(b *testing.B, rows, cols int, p Problem) {
	machine, _ := kernels.New("", 1)
	var matrices [4]kernels.Matrix
	for seed := range matrices {
		matrices[seed] = uniformRows(machine, uint64(seed), rows, cols)
	}
	m := New(machine)
	defer m.Close()
	for i := 0; b.Loop(); i++ {
		p.A = kernels.Block{Matrix: matrices[i%len(matrices)]}
		if s, err := m.Solve(b.Context(), p); err != nil || s.Upper-s.Lower > 1e-9 {
			b.Fatal(s.Upper-s.Lower, err)
		}
	}
	s := m.Stats()
	b.ReportMetric(float64(s.Pivots)/float64(s.Solves), "pivots/op")
	b.ReportMetric(float64(s.Rounds)/float64(s.Solves), "rounds/op")
}

// BenchmarkDirection solves direction LPs that share no rows, to optimality.
func BenchmarkDirection(b *testing.B) {
	for _, k := range []int{30, 50, 100} {
		b.Run(fmt.Sprintf("k=%d", k), func(b *testing.B) { benchmarkLP(b, k, 20000, Problem{}) })
	}
	b.Run("k=100,cold", func(b *testing.B) { benchmarkLP(b, 100, 20000, Problem{Cold: true}) })
	b.Run("k=100,all-columns", func(b *testing.B) { benchmarkLP(b, 100, 20000, Problem{AllColumns: true}) })
}

func BenchmarkSquare(b *testing.B) { benchmarkLP(b, 500, 500, Problem{AllColumns: true}) }
