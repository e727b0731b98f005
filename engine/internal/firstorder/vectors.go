package firstorder

import (
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// These are core's loops over vectors, shared among a Machine's threads.

// ClonePoint returns a copy that shares nothing with z.
func ClonePoint(m *kernels.Machine, z core.Point) core.Point {
	c := core.NewPoint(z.Strategy.Size())
	copyPoint(m, c, z)
	return c
}

func copyPoint(m *kernels.Machine, to, from core.Point) {
	for _, p := range core.Players {
		m.Copy(to.Strategy[p], from.Strategy[p])
		m.Copy(to.Loss[p], from.Loss[p])
	}
}

// Supports counts the strategies that each player uses.
func Supports(m *kernels.Machine, z core.Pair) (size [2]int) {
	for p, weights := range z {
		count, _ := m.Spans(len(weights), func(a, b int) (_, _ float64) { return float64(vec.Support(weights[a:b])), 0 })
		size[p] = int(count)
	}
	return size
}

func squaredDistance(m *kernels.Machine, u, v []float64) float64 {
	sum, _ := m.Spans(len(u), func(a, b int) (sum, _ float64) {
		u := u[a:b]
		for i, x := range v[a:b] {
			sum += (u[i] - x) * (u[i] - x)
		}
		return sum, 0
	})
	return sum
}
