package firstorder

import (
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/kernels"
)

// power is a power iteration that resumes where it stopped.
type power struct {
	machine *kernels.Machine
	vector  core.Pair
	steps   *ownSteps // nil for the plain norm
}

func newPower(m *kernels.Machine, size [2]int) power {
	return power{machine: m, vector: core.NewPoint(size).Strategy}
}

// norm returns a lower bound on the centred norm of the game on the supports of z, or on all
// strategies for a zero z. It also returns where such bounds are heading: on a dense spectrum
// the k-th falls short by about c/k. Elsewhere they settle sooner, and little is added.
func (w power) norm(products Products, z core.Pair, rounds int) (norm, limit float64, err error) {
	// A fixed scatter of small values covers what the last vector did not.
	x := w.vector[core.Row]
	w.machine.Spans(len(x), func(a, b int) (_, _ float64) {
		for i := a; i < b; i++ {
			_, scatter := math.Modf(float64(i) * float64(i) * math.Phi)
			x[i] += 0.1 * scatter / math.Sqrt(float64(len(x)))
		}
		return 0, 0
	})
	w.steps.asGains(x)
	w.unit(core.Row, z[core.Row])
	for half := range 2 * rounds {
		p := core.Players[half%2]
		if err := products(p, w.vector[p], w.vector[p.Other()]); err != nil {
			return 0, 0, err
		}
		before := norm
		norm = w.unit(p.Other(), z[p.Other()])
		limit = norm + float64(half)*max(0, norm-before)
	}
	return norm, limit, nil
}

// unit turns a player's vector of gains into the move of length 1 that gains most, and returns that gain.
func (w power) unit(p core.Player, z []float64) float64 {
	if w.steps != nil {
		return w.steps.unit(p, w.vector[p], z)
	}
	return unit(w.machine, w.vector[p], z)
}

// centre makes v sum to 0 on the support of z, and vanish off it. A nil z has
// full support. It returns the squared length that v then has.
func centre(m *kernels.Machine, v, z []float64) float64 {
	sum, count := m.Spans(len(v), func(a, b int) (sum, count float64) {
		for i := a; i < b; i++ {
			if z == nil || z[i] != 0 {
				sum, count = sum+v[i], count+1
			}
		}
		return sum, count
	})
	mean := sum / count
	squares, _ := m.Spans(len(v), func(a, b int) (squares, _ float64) {
		for i := a; i < b; i++ {
			if v[i] -= mean; z != nil && z[i] == 0 {
				v[i] = 0
			}
			squares += v[i] * v[i]
		}
		return squares, 0
	})
	return squares
}

// unit centres v and scales it to a length of 1. It returns the length it had.
func unit(m *kernels.Machine, v, z []float64) float64 {
	length := math.Sqrt(centre(m, v, z))
	m.Spans(len(v), func(a, b int) (_, _ float64) {
		for i := a; i < b && length > 0; i++ {
			v[i] /= length
		}
		return 0, 0
	})
	return length
}
