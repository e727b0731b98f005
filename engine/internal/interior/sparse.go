package interior

import (
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/ldl"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// sparseSystem finds directions from a factor of the whole Newton system. Rounding may leave its
// slacks off their gains, and the next step mends that.
type sparseSystem struct {
	*Analysis
	shortfall
	machine *kernels.Machine
	factor  *ldl.Factor

	at       state
	gap      float64   // that its slacks allow
	diagonal []float64 // the true one, which is 0 at the bounds
	padded   []float64 // the factor's
	accurate bool      // a solve with this factor has needed no refinement

	right, solution, residual, trial []float64
}

func newSparseSystem(a *Analysis, start state, loss core.Pair) (*sparseSystem, error) {
	if err := a.settle(); err != nil {
		return nil, err
	}
	factor, err := a.order.Factor(a.game.Reader())
	s := &sparseSystem{Analysis: a, machine: a.game.Machine, factor: factor, shortfall: newShortfall(a.game)}
	for _, v := range []*[]float64{&s.diagonal, &s.padded, &s.right, &s.solution, &s.residual, &s.trial} {
		*v = make([]float64, a.matrix.Size())
	}
	s.anchor(start, loss)
	return s, err
}

func (s *sparseSystem) close() { s.factor.Free() }

// correctors repay themselves where a factorisation costs many solves.
func (s *sparseSystem) correctors() int {
	const most, productsPerSolve = 4, 50 // for each entry of the factor
	return int(min(most, 1+s.order.Work/s.order.Entries/productsPerSolve))
}

func (s *sparseSystem) anchor(at state, loss core.Pair) { s.measure(s.game, at, loss) }

// prepare factors the system of a new iterate.
func (s *sparseSystem) prepare(at state) error {
	s.at, s.gap, s.accurate = at, at.complementarity(s.machine), false
	for p, z := range at.strategy {
		vec.Over(s.machine, len(z), func(from, to int) {
			for i := from; i < to; i++ {
				d := at.slack[p][i] / z[i]
				s.diagonal[s.weights[p]+i], s.trial[s.weights[p]+i] = sign[p]*d, 1/d
			}
		})
	}
	s.pad(s.trial)
	return s.factor.Compute(s.padded)
}

// pad raises the diagonal until no entry a between two of its numbers p and q has pq < ε·a². A pivot p
// adds a²/p to q, and so then leaves some digits of q in any order. The rule is the same in any units.
// It takes the reciprocals of the diagonal's sizes.
func (s *sparseSystem) pad(inverse []float64) {
	const epsilon = 1e-14
	m, weights := s.matrix, s.bounds[core.Row]
	largest := func(i int) (most float64) {
		for e := m.Start[i]; e < m.Start[i+1]; e++ {
			if j := int(m.Index[e]); j < weights {
				if added := m.Values[e] * m.Values[e] * inverse[j]; added > most {
					most = added
				}
			}
		}
		return most
	}
	vec.Over(s.machine, weights, func(from, to int) {
		for i := from; i < to; i++ {
			s.padded[i] = s.diagonal[i] * math.Sqrt(max(1, epsilon*largest(i)*inverse[i]))
		}
	})
	vec.Over(s.machine, weights, func(from, to int) {
		for i := from; i < to; i++ {
			inverse[i] = 1 / math.Abs(s.padded[i])
		}
	})
	// The other unknowns have no diagonal. A player's added strategies have its sign, and its bounds the other.
	vec.OverRows(s.machine, m.Start[weights:], func(row int) {
		i, own := weights+row, sign[core.Col]
		if i >= s.bounds[core.Col] && i < s.added[core.Col] {
			own = sign[core.Row]
		}
		s.padded[i] = own * epsilon * largest(i)
	})
}

// direction sets d to the change with s∘dz + z∘ds = want. If it mends, it also makes up what the slacks lack.
func (s *sparseSystem) direction(d state, want core.Pair, mends bool) error {
	for p, z := range s.at.strategy {
		vec.Over(s.machine, len(z), func(from, to int) {
			right, want, missed := s.right[s.weights[p]:][from:to], want[p][from:to], s.missed[p][from:to]
			for i, weight := range z[from:to] {
				right[i] = sign[p] * want[i] / weight
				if mends {
					right[i] -= sign[p] * missed[i]
				}
			}
		})
	}
	clear(s.right[s.bounds[core.Row]:])
	for p, unmet := range s.unmet {
		if mends {
			vec.AddScaled(s.right[s.bounds[p]:][:len(unmet)], sign[p], unmet)
		}
	}
	if err := s.solve(); err != nil {
		return err
	}
	for p, z := range s.at.strategy {
		vec.Over(s.machine, len(z), func(from, to int) {
			want, slack, dz, ds := want[p][from:to], s.at.slack[p][from:to], d.strategy[p][from:to], d.slack[p][from:to]
			copy(dz, s.solution[s.weights[p]+from:])
			for i, weight := range z[from:to] {
				ds[i] = (want[i] - slack[i]*dz[i]) / weight
			}
		})
	}
	return nil
}

// solve refines the padded factor's solution on the true system, for as long as that helps.
func (s *sparseSystem) solve() error {
	const negligible, gain, rounds = 1e-3, 0.7, 5
	if err := s.factor.Solve(s.solution, s.right); err != nil || s.accurate {
		return err
	}
	worst := s.misfit(s.solution)
	s.accurate = worst <= negligible*inexact
	for round := 0; round < rounds && worst > inexact; round++ {
		if err := s.factor.Solve(s.trial, s.residual); err != nil {
			return err
		}
		vec.Over(s.machine, len(s.trial), func(from, to int) { vec.AddScaled(s.trial[from:to], 1, s.solution[from:to]) })
		before := worst
		worst = s.misfit(s.trial)
		if worst < before {
			s.solution, s.trial = s.trial, s.solution
		}
		if !(worst < gain*before) {
			break
		}
	}
	if worst > inexact {
		return s.minimiseResidual()
	}
	return nil
}

// misfit sets the residual of a solution, and returns the largest error that this leaves in a slack, as a
// share of it, or in a constraint, as a share of the gap.
func (s *sparseSystem) misfit(x []float64) float64 {
	return vec.LargestOverRows(s.machine, s.matrix.Start, func(from, to int) (worst float64) {
		for i := from; i < to; i++ {
			s.residual[i] = s.right[i] - s.product(i, x)
			if rest, unit := math.Abs(s.residual[i]), s.unit(i); !(rest <= worst*unit) {
				worst = max(worst, rest/unit)
			}
		}
		return worst
	})
}

// product is that of x with a row of the true system.
func (s *sparseSystem) product(i int, x []float64) float64 {
	m := &s.matrix
	sum, values := s.diagonal[i]*x[i], m.Values[m.Start[i]:m.Start[i+1]]
	for e, j := range m.Index[m.Start[i]:m.Start[i+1]] {
		sum += values[e] * x[j]
	}
	return sum
}

// unit is what a row's residual is measured against.
func (s *sparseSystem) unit(i int) float64 {
	switch {
	case i < s.weights[core.Col]:
		return s.at.slack[core.Row][i]
	case i < s.bounds[core.Row]:
		return s.at.slack[core.Col][i-s.weights[core.Col]]
	}
	return s.gap
}
