package firstorder

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// metric is the geometry of PDHG's steps. A move z has the squared length Σ mass·z², so each
// strategy's step is in proportion to the inverse of its mass.
type metric struct {
	machine    *kernels.Machine
	mass, step core.Pair
	lines      []kernels.Sparse // each player's payoffs; nil if all masses are 1
}

func euclidean(m *kernels.Machine, size [2]int) *metric {
	ones := slices.Repeat([]float64{1}, max(size[core.Row], size[core.Col]))
	both := core.Pair{ones[:size[core.Row]], ones[:size[core.Col]]}
	return &metric{machine: m, mass: both, step: both}
}

// diagonal is the preconditioner of Pock and Chambolle, so that a few strategies with large payoffs
// do not shorten the steps of all others. It is nil unless the game is held here by its nonzero payoffs.
func diagonal(run *core.Run) *metric {
	lines, held := run.Lines()
	if !held {
		return nil
	}
	g := &metric{machine: run.Machine, lines: lines[:], mass: core.NewPair(run.Size), step: core.NewPair(run.Size)}
	g.fit(core.Pair{})
	return g
}

// fit sets each mass to the sum of the strategy's absolute payoffs against the support of z, or against
// all strategies for a zero z. It scales each player's masses to a mean of about 1.
func (g *metric) fit(z core.Pair) {
	const unusedShare = 0.1 // of a payoff against a strategy outside the support, which may come back
	const leastMass = 1e-3  // bounds the step of a strategy with hardly any payoff
	for p, a := range g.lines {
		mass, shares := g.mass[p], g.step[1-p] // the steps are made last
		vec.Over(g.machine, len(shares), func(from, to int) {
			for j := from; j < to; j++ {
				shares[j] = 1
				if z[1-p] != nil && z[1-p][j] == 0 {
					shares[j] = unusedShare
				}
			}
		})
		vec.Over(g.machine, a.Rows, func(from, to int) {
			if a.F32 != nil {
				sumAbsolute(mass[from:to], a.Start[from:], a.Index, a.F32, shares)
			} else {
				sumAbsolute(mass[from:to], a.Start[from:], a.Index, a.F64, shares)
			}
		})
	}
	for p, mass := range g.mass[:len(g.lines)] {
		total, _ := g.machine.Spans(len(mass), func(a, b int) (_, _ float64) { return vec.Sum(mass[a:b]), 0 })
		mean := total / float64(len(mass))
		vec.Over(g.machine, len(mass), func(from, to int) {
			for i := from; i < to; i++ {
				mass[i] = max(mass[i]/mean, leastMass)
				if !(mean > 0 && mean <= math.MaxFloat64) {
					mass[i] = 1
				}
				g.step[p][i] = 1 / mass[i]
			}
		})
	}
}

func sumAbsolute[T kernels.Float](sums []float64, start []int64, index []int32, values []T, shares []float64) {
	for i := range sums {
		own, sum := values[start[i]:start[i+1]], 0.0
		for k, j := range index[start[i]:start[i+1]] {
			sum += math.Abs(float64(own[k])) * shares[j]
		}
		sums[i] = sum
	}
}

// steepest turns p's gains v into the move of length 1 that gains most, and returns that gain.
// The move sums to 0, and keeps to the support of z unless z is nil.
func (g *metric) steepest(p core.Player, v, z []float64) float64 {
	step := g.step[p]
	sum, weight := g.machine.Spans(len(v), func(a, b int) (sum, weight float64) {
		for i := a; i < b; i++ {
			if z == nil || z[i] != 0 {
				sum, weight = sum+step[i]*v[i], weight+step[i]
			}
		}
		return sum, weight
	})
	mean := sum / weight
	squares, _ := g.machine.Spans(len(v), func(a, b int) (squares, _ float64) {
		for i := a; i < b; i++ {
			v[i] -= mean
			if z != nil && z[i] == 0 {
				v[i] = 0
			}
			squares += step[i] * v[i] * v[i]
		}
		return squares, 0
	})
	length := math.Sqrt(squares)
	vec.Over(g.machine, len(v), func(a, b int) {
		for i := a; i < b && length > 0; i++ {
			v[i] = step[i] * v[i] / length
		}
	})
	return length
}

// compare returns the squared distance between two of p's strategies, and the size of the first one's support.
func (g *metric) compare(p core.Player, u, v []float64) (squares, support float64) {
	return g.machine.Spans(len(u), func(a, b int) (squares, _ float64) {
		for i := a; i < b; i++ {
			squares += g.mass[p][i] * (u[i] - v[i]) * (u[i] - v[i])
		}
		return squares, float64(vec.Support(u[a:b]))
	})
}
