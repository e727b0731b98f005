package markov

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/kernels"
)

// iteration seeks the values of a model: the fixed point of Shapley's operator, which solves each state's game on its successors' values.
type iteration struct {
	*model
	*team
	values []float64
	z      [2][]float64 // the strategies of the last sweep

	// The operator adds the bonus to a state's value, multiplies a negative one by keep[0] and a positive one by keep[1], and cuts it at the ceiling.
	bonus, ceiling float64
	keep           [2]float64

	tolerance float64 // of a state's residual
	oneSided  bool    // the column player has no choice
	plain     bool    // it takes only sweeps, which never overshoot
	limit     int     // of the sweeps over one component
	// observe, if not nil, is called on the caller's goroutine between sweeps, with the most sweeps of a component and the last residual.
	observe func(sweeps int, residual float64)

	// These are in the schedule's order.
	residual, best []float64
	change         [2][]float64
}

func (t *team) newIteration(g *model, values []float64, z [2][]float64) *iteration {
	n := len(values)
	return &iteration{
		model: g, team: t, values: values, z: z, ceiling: math.Inf(1), keep: [2]float64{1, 1}, limit: math.MaxInt,
		residual: make([]float64, n), best: make([]float64, n), change: [2][]float64{make([]float64, n), make([]float64, n)},
	}
}

// run solves the components from the last to the first. It returns the most sweeps that one has taken, and the largest residual left.
func (it *iteration) run(m *kernels.Machine) (sweeps int, residual float64) {
	const taskStates = 256
	var tasks []int32
	unreported := 0
	for level := 0; level+1 < len(it.levels) && m.Err() == nil; level++ {
		first, end := it.levels[level], it.levels[level+1]
		tasks = append(tasks[:0], first)
		for c := first + 1; c <= end; c++ {
			if c == end || it.starts[c]-it.starts[tasks[len(tasks)-1]] >= taskStates {
				tasks = append(tasks, c)
			}
		}
		if len(tasks) == 2 {
			own, left := it.solveSome(m, first, end, it.observe)
			sweeps, residual = max(sweeps, own), max(residual, left)
		} else {
			counts, left := make([]int, len(tasks)-1), make([]float64, len(tasks)-1)
			m.Each(len(counts), func(k int) { counts[k], left[k] = it.solveSome(m, tasks[k], tasks[k+1], nil) })
			sweeps, residual = max(sweeps, slices.Max(counts)), max(residual, slices.Max(left))
		}
		unreported += int(it.starts[end] - it.starts[first])
		if it.observe != nil && unreported >= 16*blockStates {
			it.observe(sweeps, math.Inf(1))
			unreported = 0
		}
	}
	return sweeps, residual
}

func (it *iteration) solveSome(m *kernels.Machine, first, end int32, observe func(int, float64)) (sweeps int, residual float64) {
	t := it.borrow()
	defer it.giveBack(t)
	c := component{iteration: it, machine: m, own: t, report: observe}
	for k := first; k < end; k++ {
		c.from, c.to = int(it.starts[k]), int(it.starts[k+1])
		if s := it.order[c.from]; c.to-c.from == 1 && !slices.Contains(it.Next[it.First[it.cells[s]]:it.First[it.cells[s+1]]], s) {
			it.values[s], sweeps = it.apply(t, int(s), false), max(sweeps, 1)
			it.visits.Add(1)
			continue
		}
		c.solve()
		sweeps, residual = max(sweeps, c.sweeps), max(residual, c.worst)
	}
	return sweeps, residual
}

// apply returns the operator's value at a state, and updates its strategies. It may hold the row player's.
func (it *iteration) apply(t *stage, state int, holdRow bool) float64 {
	t.load(it.model, state, it.values)
	x := it.at(row, it.z[row], state)
	if holdRow {
		t.mixRows(x)
	}
	value := it.bonus + t.solve(x, it.at(col, it.z[col], state), it.tolerance/8)
	return min(value*it.kept(value), it.ceiling)
}

func (it *iteration) kept(value float64) float64 {
	if value > 0 {
		return it.keep[1]
	}
	return it.keep[0]
}
