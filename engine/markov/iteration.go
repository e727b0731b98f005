package markov

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/dgfast/dgfast/engine/internal/vec"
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
	c := component{iteration: it, machine: m, own: t}
	for k := first; k < end; k++ {
		c.from, c.to = int(it.starts[k]), int(it.starts[k+1])
		if s := it.order[c.from]; c.to-c.from == 1 && !slices.Contains(it.Next[it.First[it.cells[s]]:it.First[it.cells[s+1]]], s) {
			it.values[s], sweeps = it.apply(t, int(s)), max(sweeps, 1)
			it.visits.Add(1)
			continue
		}
		own, left := c.solve(observe)
		sweeps, residual = max(sweeps, own), max(residual, left)
	}
	return sweeps, residual
}

// apply returns the operator's value at a state, and updates its strategies.
func (it *iteration) apply(t *stage, state int) float64 {
	t.load(it.model, state, it.values)
	value := it.bonus + t.solve(it.at(row, it.z[row], state), it.at(col, it.z[col], state), it.tolerance/8)
	return min(value*it.kept(value), it.ceiling)
}

func (it *iteration) kept(value float64) float64 {
	if value > 0 {
		return it.keep[1]
	}
	return it.keep[0]
}

// component is the places from, …, to−1 of the schedule, whose other successors are solved.
type component struct {
	*iteration
	machine  *kernels.Machine
	own      *stage
	from, to int
	chain    []chainBlock
}

// solve alternates sweeps with steps that play the sweep's strategies for some time, which is far cheaper. That time doubles while
// the residual falls, and is quartered when it rises. Without end it is Newton's method, which can cycle. So if the residual
// stops falling, it goes back to the best values and takes plain sweeps, which always converge, for twice as long each time.
func (c *component) solve(observe func(int, float64)) (sweeps int, worst float64) {
	const longest = 1e13
	horizon, last, least := 1.0, math.Inf(1), math.Inf(1)
	idle, patience, plain := 0, 40, 0
	for {
		var squares, size float64
		worst, squares, size = c.sweep()
		sweeps++
		if observe != nil {
			observe(sweeps, worst)
		}
		if !(worst > max(c.tolerance, noise*size)) || sweeps >= c.limit || c.machine.Err() != nil {
			return sweeps, worst
		}
		idle++
		if worst < least*min(math.Pow(c.Discount, float64(idle)), 0.99) || plain == 1 && worst < least {
			least, idle = worst, 0
			c.each(func(at int) { c.best[at] = c.values[c.order[at]] })
		}
		switch {
		case plain == 1 && idle > 0 && (c.Discount < 1 || patience > 4*(c.to-c.from)):
			return sweeps, worst // only rounding can hold plain sweeps back so long
		case plain > 0:
			plain--
		case idle > patience:
			c.each(func(at int) { c.values[c.order[at]] = c.best[at] })
			horizon, plain, patience = 1, patience, 2*patience
			continue
		case squares < last || horizon == 1:
			horizon = min(2*horizon, longest)
		default:
			horizon = max(1, horizon/4)
		}
		last = squares
		change := c.evaluate(horizon)
		c.each(func(at int) { c.values[c.order[at]] = min(c.values[c.order[at]]+change[at], c.ceiling) })
	}
}

// noise is the share of the values below which a residual is rounding.
const noise = 32 * vec.Resolution

func (c *component) blocks() int { return blocksOf(c.to - c.from) }

func (c *component) block(b int) (from, to int) {
	return c.from + b*blockStates, min(c.to, c.from+(b+1)*blockStates)
}

// each calls do for every place. It is not cut short.
func (c *component) each(do func(at int)) {
	c.all.Each(c.blocks(), func(b int) {
		for at, end := c.block(b); at < end; at++ {
			do(at)
		}
	})
}

// sweep finds the strategies and the residual of each state. It returns the largest residual, the sum of their squares, and the largest value.
func (c *component) sweep() (worst, squares, size float64) {
	sums := make([][3]float64, c.blocks())
	c.machine.Each(len(sums), func(b int) {
		t := c.own
		if len(sums) > 1 {
			t = c.borrow()
			defer c.giveBack(t)
		}
		var own [3]float64
		for at, end := c.block(b); at < end; at++ {
			s := int(c.order[at])
			rest := c.apply(t, s) - c.values[s]
			c.residual[at], own = rest, [3]float64{max(own[0], math.Abs(rest)), own[1] + rest*rest, max(own[2], math.Abs(c.values[s]))}
		}
		sums[b] = own
	})
	for _, own := range sums {
		worst, squares, size = max(worst, own[0]), squares+own[1], max(size, own[2])
	}
	c.visits.Add(int64(c.to - c.from))
	return worst, squares, size
}

// team is what the iterations of one solve share.
type team struct {
	*schedule
	all    *kernels.Machine // it ignores cancellation
	cold   bool
	visits atomic.Int64 // states solved
	stages stagePool
}
