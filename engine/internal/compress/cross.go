package compress

import (
	"cmp"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
)

// mostRank is the highest rank of a block. Beyond it, quartering keeps fewer numbers.
const mostRank = 40

// factors holds a block as the sum over k of factors[rowSide][k] times the transpose of factors[colSide][k].
type factors [2][][]float64

func (f factors) rank() int { return len(f[rowSide]) }

// crosses is a cross approximation of a block (Bebendorf). Each step reads the row and the column through a large entry
// of what is left, and subtracts their product. Samples of the block show how much is left, and where.
type crosses struct {
	matrix Matrix
	block  Order
	factors
	crossed [2][]int // the places of the steps' rows and columns, on which nothing is left

	all     Order // every place of the block
	samples []sample
}

// sample is what is left of the entries at some places of the block: a line or a grid.
type sample struct {
	places Order
	left   []float64
}

// lowRank returns factors that miss no sampled entry of the block by more than the tolerance, if they
// are far smaller than the block.
func lowRank(a Matrix, block Order, tolerance float64) (f factors, ok bool, err error) {
	c := crosses{matrix: a, block: block, all: GivenOrder([2]int{len(block[rowSide]), len(block[colSide])})}
	if err := c.takeSamples(); err != nil {
		return f, false, err
	}
	most := min(mostRank, len(block[rowSide])/3, len(block[colSide])/3)
	at, first := c.worst()
	for left := first; left > tolerance; {
		if c.rank() == most || behindSchedule(c.rank(), left/first, tolerance/first) {
			return f, false, nil
		}
		if err := c.subtractCross(at); err != nil {
			return f, false, err
		}
		if at, left = c.worst(); left > tolerance {
			continue
		}
		if err := cmp.Or(c.replaceCrossedSamples(), c.sampleBetweenCrosses()); err != nil {
			return f, false, err
		}
		at, left = c.worst()
	}
	return c.factors, true, nil
}

// behindSchedule reports whether the share that is left falls too slowly to reach the wanted one by mostRank.
func behindSchedule(rank int, left, wanted float64) bool {
	const grace = 8 // steps that need not gain
	return rank >= grace && left > math.Pow(wanted, float64(rank-grace+1)/(mostRank-grace))
}

// takeSamples reads the block's edges, which any curve through it must cross, and a line of each side within. A
// curve that only touches the block does so at a corner, so it also reads a grid that is finest there.
func (c *crosses) takeSamples() error {
	var grid Order
	for side, places := range c.all {
		n := len(places)
		grid[side] = towardsEnds(n)
		for _, at := range []int{0, scattered(side, 0, n), n - 1} {
			s, err := c.sampleLine(side, at)
			if err != nil {
				return err
			}
			c.samples = append(c.samples, s)
		}
	}
	return c.sampleGrid(grid)
}

func (c *crosses) sampleGrid(grid Order) error {
	left, err := c.matrix.part(c.block).entries(grid)
	s := sample{grid, left}
	for k := range c.rank() {
		s.subtract(c.factors[rowSide][k], c.factors[colSide][k])
	}
	c.samples = append(c.samples, s)
	return err
}

// sampleBetweenCrosses reads a grid of the lines next to the crossed ones, and halfway between them. Crosses through a
// curve take away only their own lines, and what they leave of it lies there.
func (c *crosses) sampleBetweenCrosses() error {
	var grid Order
	for side, crossed := range c.crossed {
		before := -1
		for _, at := range append(slices.Sorted(slices.Values(crossed)), len(c.all[side])) {
			if at-before > 1 {
				grid[side] = append(grid[side], before+1, (before+at)/2, at-1)
			}
			before = at
		}
		grid[side] = slices.Compact(grid[side])
	}
	return c.sampleGrid(grid)
}

func (c *crosses) sampleLine(side, at int) (s sample, err error) {
	s.places = c.all
	s.places[side] = []int{at}
	s.left, err = c.line(side, at)
	return s, err
}

// replaceCrossedSamples moves each sampled line that a step has taken to the next one towards the middle. Nothing is
// left on such a line, whatever is left beside it.
func (c *crosses) replaceCrossedSamples() (err error) {
	for k, s := range c.samples {
		for side, places := range s.places {
			if len(places) != 1 || len(s.places[1-side]) < len(c.all[1-side]) || !slices.Contains(c.crossed[side], places[0]) {
				continue
			}
			at, inwards := places[0], 1
			if 2*at >= len(c.all[side]) {
				inwards = -1
			}
			for slices.Contains(c.crossed[side], at) { // at most a third are
				at += inwards
			}
			if c.samples[k], err = c.sampleLine(side, at); err != nil {
				return err
			}
		}
	}
	return nil
}

// towardsEnds returns places below n whose spacing grows with their distance from the nearer end.
func towardsEnds(n int) (places []int) {
	for at := 0; 2*at < n; at += 1 + at/3 {
		places = append(places, at, n-1-at)
	}
	slices.Sort(places)
	return slices.Compact(places)
}

// worst returns the place in the block and the size of the largest sampled entry that is left.
func (c *crosses) worst() (at [2]int, size float64) {
	for _, s := range c.samples {
		if k, own := largest(s.left); own > size {
			width := len(s.places[colSide])
			at, size = [2]int{s.places[rowSide][k/width], s.places[colSide][k%width]}, own
		}
	}
	return at, size
}

// line returns what is left of one row, or of one column.
func (c *crosses) line(side, at int) ([]float64, error) {
	wanted := c.block
	wanted[side] = wanted[side][at : at+1]
	left, err := c.matrix.entries(wanted)
	for k, own := range c.factors[side] {
		vec.AddScaled(left, -own[at], c.factors[1-side][k])
	}
	return left, err
}

// subtractCross takes the column through the given place, and the row through that column's largest entry. If
// this row holds a far larger one, it moves to that column, or the cross would magnify errors.
func (c *crosses) subtractCross(at [2]int) error {
	const farLarger = 2
	j := at[colSide]
	u, err := c.line(colSide, j)
	if err != nil {
		return err
	}
	i, pivot := largest(u)
	v, err := c.line(rowSide, i)
	if better, size := largest(v); err == nil && size > farLarger*pivot {
		j = better
		u, err = c.line(colSide, j)
	}
	if err != nil {
		return err
	}
	root := math.Sqrt(max(math.Abs(u[i]), math.SmallestNonzeroFloat64))
	vec.Scale(v, 1/math.Copysign(root, u[i]))
	vec.Scale(u, 1/root)
	c.factors = factors{append(c.factors[rowSide], u), append(c.factors[colSide], v)}
	c.crossed = [2][]int{append(c.crossed[rowSide], i), append(c.crossed[colSide], j)}
	for _, s := range c.samples {
		s.subtract(u, v)
	}
	return nil
}

func (s sample) subtract(u, v []float64) {
	cols := s.places[colSide]
	for r, i := range s.places[rowSide] {
		left, factor := s.left[r*len(cols):][:len(cols)], u[i]
		for k, j := range cols {
			left[k] -= factor * v[j]
		}
	}
}
