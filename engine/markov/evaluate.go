package markov

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
)

// chainBlock holds, for a block of states, where the last sweep's strategies lead within the component, discounted.
type chainBlock struct {
	ends []int32 // of each state's moves, from the last state to the first
	// A move's target is twice its place from the component's first, plus 1 if a step reaches that place earlier in the same block.
	targets []uint32
	chances []float64
}

// Up to fewSteps, plain steps cost less than elimination. Up to mostSteps, they do better than a Krylov method.
const fewSteps, mostSteps = 8, 128

// evaluate returns, by place, how the values change if the last sweep's strategies are played for about so many
// steps. That is d = r + P·r + P²·r + …, for the residual r and the chain P.
func (c *component) evaluate(horizon float64) []float64 {
	if horizon < 2 {
		return c.residual
	}
	residual, d, next := c.residual[c.from:c.to], c.change[0][c.from:c.to], c.change[1][c.from:c.to]
	if horizon > fewSteps && c.eliminate(1-1/horizon, d) {
		return c.change[0]
	}
	if horizon > mostSteps && math.Pow(c.Discount, mostSteps) > 0.5 { // otherwise those steps see most of the future
		c.minimiseResidual(1-1/horizon, d, next)
		return c.change[0]
	}
	c.takeSteps(horizon, residual, d, next)
	return c.change[0]
}

// takeSteps plays the chain step by step, and leaves the sum in d. In a chain that mixes well, each step soon adds a fixed
// share of what the last has added. The rest is then a geometric series.
func (c *component) takeSteps(horizon float64, residual, d, next []float64) {
	steps := int(min(horizon, mostSteps)) / 2 * 2
	c.step(1, residual, residual, next, gaussSeidel)
	c.step(1, residual, next, d, gaussSeidel)
	for k := 2; k < steps && c.machine.Err() == nil; k += 2 {
		looks := k%fewSteps == 0
		if looks {
			c.before = slices.Grow(c.before[:0], len(d))[:len(d)]
			c.all.Copy(c.before, d)
		}
		c.step(1, residual, d, next, gaussSeidel)
		c.step(1, residual, next, d, gaussSeidel)
		if looks && c.extrapolate(c.before, next, d, horizon-float64(k+2)) {
			return
		}
	}
}

// extrapolate takes the sums after three steps in a row. If their changes are in proportion, it adds so many more steps to the last.
func (c *component) extrapolate(first, second, third []float64, steps float64) bool {
	const closely = 0.01
	older, cross := c.all.Spans(len(third), func(from, to int) (older, cross float64) {
		for i := from; i < to; i++ {
			older, cross = older+(second[i]-first[i])*(second[i]-first[i]), cross+(second[i]-first[i])*(third[i]-second[i])
		}
		return older, cross
	})
	ratio := cross / older
	misfit, _ := c.all.Spans(len(third), func(from, to int) (misfit, _ float64) {
		for i := from; i < to; i++ {
			off := third[i] - second[i] - ratio*(second[i]-first[i])
			misfit += off * off
		}
		return misfit, 0
	})
	if !(ratio >= 0 && ratio < 1 && math.Sqrt(misfit/older) <= closely*(1-ratio)) {
		return false
	}
	tail := ratio * (1 - math.Pow(ratio, steps)) / (1 - ratio)
	vec.Over(c.all, len(third), func(from, to int) {
		for i := from; i < to; i++ {
			third[i] += tail * (third[i] - second[i])
		}
	})
	return true
}

// keep copies a block that has been built, and empties that.
func (b *chainBlock) keep(built *chainBlock) {
	b.ends, b.targets, b.chances = refill(b.ends, built.ends), refill(b.targets, built.targets), refill(b.chances, built.chances)
	built.ends, built.targets, built.chances = built.ends[:0], built.targets[:0], built.chances[:0]
}

// refill copies from into room. New room is half as large again, since a chain grows from sweep to sweep.
func refill[T int32 | uint32 | float64](room, from []T) []T {
	if cap(room) < len(from) {
		room = make([]T, 0, len(from)*3/2)
	}
	return append(room[:0], from...)
}

// addMoves adds a state to the stage's chain.
func (c *component) addMoves(t *stage, state, at, blockEnd int) {
	x, y, b := c.at(row, c.z[row], state), c.at(col, c.z[col], state), &t.chain
	t.findSupports(x, y)
	value := c.values[state] + c.residual[at]
	factor := c.Discount * c.kept(value)
	if value >= c.ceiling { // its successors no longer matter
		t.support[row] = t.support[row][:0]
	}
	for _, i := range t.support[row] {
		for _, j := range t.support[col] {
			cell := c.cells[state] + int64(i*len(y)+j)
			for k := c.First[cell]; k < c.First[cell+1]; k++ {
				to := int(c.place[c.Next[k]])
				if to < c.from || to >= c.to {
					continue
				}
				target := 2 * uint32(to-c.from)
				if to > at && to < blockEnd {
					target++
				}
				b.targets, b.chances = append(b.targets, target), append(b.chances, factor*x[i]*y[j]*c.Chances[k])
			}
		}
	}
	b.ends = append(b.ends, int32(len(b.targets)))
}

// A step of Jacobi reads only old entries. One of Gauss and Seidel reads those of its own block that it has just written.
const jacobi, gaussSeidel = 0, 1

// step sets out to right + damping·P·in, from the last state to the first. right may be nil.
func (c *component) step(damping float64, right, in, out []float64, order uint32) {
	c.all.Each(len(c.chain), func(b int) {
		_, at := c.block(b)
		at -= c.from
		sources, targets, k := [2][]float64{in, out}, c.chain[b].targets, int32(0)
		chances := c.chain[b].chances[:len(targets)]
		for _, end := range c.chain[b].ends {
			sum := 0.0
			for ; k < end; k++ {
				sum += chances[k] * sources[targets[k]&order&1][targets[k]/2]
			}
			at--
			out[at] = damping * sum
			if right != nil {
				out[at] += right[at]
			}
		}
	})
}

// minimiseResidual finds the fixed point d of the damped step, by generalised conjugate residuals. Its work does not grow with the horizon.
func (c *component) minimiseResidual(damping float64, d, left []float64) {
	const rounds, enough, mostNumbers = 64, 1e-3, 1 << 23
	m, n := c.all, len(d)
	add := func(v []float64, factor float64, other []float64) {
		vec.Over(m, n, func(from, to int) { vec.AddScaled(v[from:to], factor, other[from:to]) })
	}
	clear(d)
	c.step(damping, c.residual[c.from:c.to], d, left, gaussSeidel)
	goal, kept := enough*enough*vec.Inner(m, left, left), min(max(mostNumbers/n, 4), 32, n)
	var moves, images [][]float64 // the images are orthogonal
	var squares []float64
	for k := 0; k < rounds && vec.Inner(m, left, left) > goal && c.machine.Err() == nil; k++ {
		own := k % kept
		if own == len(moves) {
			moves, images, squares = append(moves, make([]float64, n)), append(images, make([]float64, n)), append(squares, 0)
		}
		move, image := moves[own], images[own]
		m.Copy(move, left)
		c.step(damping, nil, move, image, gaussSeidel)
		add(image, -1, move) // its sign is turned
		for l := range own {
			along := vec.Inner(m, images[l], image) / squares[l]
			add(image, -along, images[l])
			add(move, -along, moves[l])
		}
		squares[own] = vec.Inner(m, image, image)
		length := vec.Inner(m, image, left) / squares[own]
		if length == 0 || math.IsNaN(length) || math.IsInf(length, 0) {
			break
		}
		add(left, -length, image)
		add(d, -length, move)
	}
	add(d, 1, left) // one more plain step, so that it never does less than a sweep
}
