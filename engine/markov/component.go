package markov

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// component is the places from, …, to−1 of the schedule, whose other successors are solved.
type component struct {
	*iteration
	machine  *kernels.Machine
	own      *stage
	from, to int
	report   func(sweeps int, residual float64)

	sweeps               int
	worst, squares, size float64 // of the last sweep: the largest residual, the sum of their squares, and the largest value
	chain                []chainBlock
	factor               factor
	before               []float64 // room for a third vector of the chain
	fills                bool      // elimination has cost too much
}

// longest is the horizon that stands for playing for ever.
const longest = 1e14

// solve alternates sweeps with steps that play the sweep's strategies for some time, which is far cheaper. That horizon doubles while
// the next residual is about what those strategies foretell, and is quartered when it rises. Without end it is Newton's method, which can cycle. So if the residual
// stops falling, solve goes back to the best values and turns to methods that always converge.
func (c *component) solve() {
	// Without elimination the fallback is far slower, so it waits longer. With it, only rounding can defeat so many steps.
	const slowFallback, mostPatience = 4, 1000
	c.sweeps, c.fills = 0, false
	horizon, last, foretold, least, mark := 1.0, math.Inf(1), 0.0, math.Inf(1), math.Inf(1)
	idle, patience := 0, 30
	for !c.sweep(false) {
		idle++
		if c.worst < mark/2 {
			mark, idle = c.worst, 0
		}
		if c.worst <= least {
			least = c.worst
			c.each(func(at int) { c.best[at] = c.values[c.order[at]] })
		}
		switch {
		case c.plain:
		case idle > patience && (!c.fills || idle > slowFallback*patience):
			c.each(func(at int) { c.values[c.order[at]] = c.best[at] })
			if c.improve(patience) || c.sweepPlainly(patience) || !c.fills && patience > mostPatience {
				return
			}
			horizon, least, mark, patience = 1, math.Inf(1), math.Inf(1), 2*patience
			continue
		case c.oneSided && !c.fills && horizon > fewSteps: // with exact steps, policy iteration needs no damping
			horizon = longest
		case horizon == 1 || c.squares < 4*foretold: // the strategies have held, so a longer step would have gained more
			horizon = min(2*horizon, longest)
		case c.squares >= last:
			horizon = max(1, horizon/4)
		case !c.fills && horizon > fewSteps: // elimination costs the same for any horizon
			horizon = min(2*horizon, longest)
		}
		last, foretold = c.squares, c.advance(horizon)
	}
}

// advance changes the values. It returns the squared residual that they would have if no strategy changed.
func (c *component) advance(horizon float64) (squares float64) {
	change := c.evaluate(horizon)
	if horizon >= 2 {
		d, left := change[c.from:c.to], c.change[1][c.from:c.to]
		c.step(1, c.residual[c.from:c.to], d, left, jacobi)
		squares, _ = c.all.Spans(len(d), func(from, to int) (sum, _ float64) {
			for i := from; i < to; i++ {
				sum += (left[i] - d[i]) * (left[i] - d[i])
			}
			return sum, 0
		})
	}
	c.each(func(at int) { c.values[c.order[at]] = min(c.values[c.order[at]]+change[at], c.ceiling) })
	return squares
}

// improve takes steps of Hoffman and Karp, if elimination can solve the chain. Each finds what the row strategy secures against a best
// response, which only rises. It reports whether the work has ended.
func (c *component) improve(steps int) (ended bool) {
	const mostResponses, closely = 50, 1e-3
	for range steps {
		if c.sweep(false) {
			return true
		}
		for round, outer := 0, c.worst; round < mostResponses && !c.fills && c.worst > closely*outer; round++ {
			c.advance(longest)
			if c.sweep(true) {
				break
			}
		}
		if c.fills || c.spent() {
			return c.spent()
		}
	}
	return false
}

// sweepPlainly takes Shapley's sweeps, under which the residual never rises. It reports whether the work has ended, which it has
// if only rounding can have kept the residual level.
func (c *component) sweepPlainly(sweeps int) (ended bool) {
	first := math.Inf(1)
	for k := range sweeps {
		if c.sweep(false) {
			return true
		}
		if k == 0 {
			first = c.worst
		}
		c.advance(1)
	}
	return c.worst >= first && (c.Discount < 1 || sweeps > 4*(c.to-c.from))
}

func (c *component) spent() bool { return c.sweeps >= c.limit || c.machine.Err() != nil }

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

// sweep finds the strategies and the residual of each state, and their chain while its cells are in cache.
// It reports whether that is small enough, or a limit has been reached.
func (c *component) sweep(holdRow bool) (ended bool) {
	sums := make([][3]float64, c.blocks())
	c.chain = slices.Grow(c.chain[:0], len(sums))[:len(sums)]
	c.machine.Each(len(sums), func(b int) {
		t := c.own
		if len(sums) > 1 {
			t = c.borrow()
			defer c.giveBack(t)
		}
		var own [3]float64
		from, to := c.block(b)
		for at := to - 1; at >= from; at-- {
			s := int(c.order[at])
			rest := c.apply(t, s, holdRow) - c.values[s]
			c.residual[at], own = rest, [3]float64{max(own[0], math.Abs(rest)), own[1] + rest*rest, max(own[2], math.Abs(c.values[s]))}
			c.addMoves(t, s, at, to)
		}
		c.chain[b].keep(&t.chain)
		sums[b] = own
	})
	c.worst, c.squares, c.size = 0, 0, 0
	for _, own := range sums {
		c.worst, c.squares, c.size = max(c.worst, own[0]), c.squares+own[1], max(c.size, own[2])
	}
	c.sweeps++
	c.visits.Add(int64(c.to - c.from))
	if c.report != nil {
		c.report(c.sweeps, c.worst)
	}
	return !(c.worst > max(c.tolerance, noise*c.size)) || c.spent()
}
