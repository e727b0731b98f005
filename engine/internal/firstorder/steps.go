package firstorder

import (
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

const (
	// idleShare is how much a payoff counts against a strategy that is out of play, for it may come back.
	idleShare = 0.1
	// leastMass, as a share of the mean, bounds the step of a strategy with hardly any payoff.
	leastMass = 1e-3
)

// ownSteps gives each strategy of a sparse game a step of its own, so that a few hubs do not hold back all the
// others. The step is the inverse of the strategy's mass, the sum of its absolute payoffs (Pock and Chambolle) against those
// in play. A move z then has the squared length Σ mass·z². Each player's masses have a mean of about 1.
type ownSteps struct {
	machine    *kernels.Machine
	lines      [2]kernels.Sparse
	mass, step core.Pair
}

// newOwnSteps returns nil unless the game is held here by its nonzero payoffs.
func newOwnSteps(run *core.Run) *ownSteps {
	lines, held := run.Lines()
	if !held {
		return nil
	}
	s := &ownSteps{machine: run.Machine, lines: lines, mass: core.NewPair(run.Size), step: core.NewPair(run.Size)}
	s.fit(core.Pair{})
	return s
}

// fit takes the strategies in play from z, or all for a zero z.
func (s *ownSteps) fit(z core.Pair) {
	for p, a := range s.lines {
		mass, counts := s.mass[p], s.step[1-p] // the steps are made last
		vec.Over(s.machine, len(counts), func(from, to int) {
			for j := from; j < to; j++ {
				if counts[j] = 1; z[1-p] != nil && z[1-p][j] == 0 {
					counts[j] = idleShare
				}
			}
		})
		vec.Over(s.machine, a.Rows, func(from, to int) {
			if a.F32 != nil {
				weigh(mass[from:to], a.Start[from:], a.Index, a.F32, counts)
			} else {
				weigh(mass[from:to], a.Start[from:], a.Index, a.F64, counts)
			}
		})
	}
	for p, mass := range s.mass {
		total, _ := s.machine.Spans(len(mass), func(a, b int) (_, _ float64) { return vec.Sum(mass[a:b]), 0 })
		mean := total / float64(len(mass))
		vec.Over(s.machine, len(mass), func(from, to int) {
			for i := from; i < to; i++ {
				if mass[i] = max(mass[i]/mean, leastMass); !(mean > 0 && mean <= math.MaxFloat64) {
					mass[i] = 1
				}
				s.step[p][i] = 1 / mass[i]
			}
		})
	}
}

func weigh[T kernels.Float](mass []float64, start []int64, index []int32, values []T, counts []float64) {
	for i := range mass {
		own, sum := values[start[i]:start[i+1]], 0.0
		for k, j := range index[start[i]:start[i+1]] {
			sum += math.Abs(float64(own[k])) * counts[j]
		}
		mass[i] = sum
	}
}

// asGains turns a move of the row player into the gains that call for it.
func (s *ownSteps) asGains(move []float64) {
	if s == nil {
		return
	}
	vec.Over(s.machine, len(move), func(from, to int) {
		for i := from; i < to; i++ {
			move[i] *= s.mass[core.Row][i]
		}
	})
}

// unit is the package's, in the masses' lengths.
func (s *ownSteps) unit(p core.Player, v, z []float64) float64 {
	step := s.step[p]
	sum, weight := s.machine.Spans(len(v), func(a, b int) (sum, weight float64) {
		for i := a; i < b; i++ {
			if z == nil || z[i] != 0 {
				sum, weight = sum+step[i]*v[i], weight+step[i]
			}
		}
		return sum, weight
	})
	mean := sum / weight
	squares, _ := s.machine.Spans(len(v), func(a, b int) (squares, _ float64) {
		for i := a; i < b; i++ {
			if v[i] -= mean; z != nil && z[i] == 0 {
				v[i] = 0
			}
			squares += step[i] * v[i] * v[i]
		}
		return squares, 0
	})
	length := math.Sqrt(squares)
	vec.Over(s.machine, len(v), func(a, b int) {
		for i := a; i < b && length > 0; i++ {
			v[i] *= step[i] / length
		}
	})
	return length
}

// squaredDistance is the package's, in the masses' lengths. A nil ownSteps has masses of 1.
func (s *ownSteps) squaredDistance(m *kernels.Machine, p core.Player, u, v []float64) float64 {
	if s == nil {
		return squaredDistance(m, u, v)
	}
	sum, _ := m.Spans(len(u), func(a, b int) (sum, _ float64) {
		for i := a; i < b; i++ {
			sum += s.mass[p][i] * (u[i] - v[i]) * (u[i] - v[i])
		}
		return sum, 0
	})
	return sum
}

// masses returns a part of a player's, or nil for a nil ownSteps.
func (s *ownSteps) masses(p core.Player, from, to int) []float64 {
	if s == nil {
		return nil
	}
	return s.mass[p][from:to]
}
