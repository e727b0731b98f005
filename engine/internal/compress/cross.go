package compress

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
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
	c := crosses{matrix: a, block: block, all: core.All(block.Size())}
	if err := c.takeSamples(); err != nil {
		return f, false, err
	}
	most := min(mostRank, len(block[rowSide])/3, len(block[colSide])/3)
	col, first := c.worst()
	for left := first; left > tolerance; {
		if c.rank() == most || behindSchedule(c.rank(), left/first, tolerance/first) {
			return f, false, nil
		}
		if err := c.subtractCross(col); err != nil {
			return f, false, err
		}
		col, left = c.worst()
		if left > tolerance {
			continue
		}
		if err := c.sampleBetweenCrosses(); err != nil {
			return f, false, err
		}
		col, left = c.worst()
	}
	return c.factors, true, nil
}

// behindSchedule reports whether the share that is left falls too slowly to reach the wanted one by mostRank.
func behindSchedule(rank int, left, wanted float64) bool {
	const grace = 8 // steps that need not gain
	return rank >= grace && left > math.Pow(wanted, float64(rank-grace+1)/(mostRank-grace))
}

// takeSamples reads the block's edges, which any discontinuity through it must cross, and one inner row and column.
// A discontinuity may touch only a corner, so it also reads a grid that is finest at the corners.
func (c *crosses) takeSamples() error {
	var grid Order
	for side, places := range c.all {
		n := len(places)
		grid[side] = towardsEnds(n)
		for _, at := range []int{0, scattered(side, 0, n), n - 1} {
			line := c.all
			line[side] = []int{at}
			if err := c.sampleGrid(line); err != nil {
				return err
			}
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

// sampleBetweenCrosses reads a grid of the lines next to the crossed ones, and halfway between them. Where a
// discontinuity runs through the block, a cross removes it only on its own lines, so the error is largest between them.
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

// towardsEnds returns places below n whose spacing grows with their distance from the nearer end.
func towardsEnds(n int) (places []int) {
	for at := 0; 2*at < n; at += 1 + at/3 {
		places = append(places, at, n-1-at)
	}
	slices.Sort(places)
	return slices.Compact(places)
}

// worst returns the column and the size of the largest sampled entry that is left.
func (c *crosses) worst() (col int, size float64) {
	for _, s := range c.samples {
		if k, own := largest(s.left); own > size {
			col, size = s.places[colSide][k%len(s.places[colSide])], own
		}
	}
	return col, size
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

// subtractCross subtracts the product of column j and the row through that column's largest entry.
func (c *crosses) subtractCross(j int) error {
	u, err := c.line(colSide, j)
	if err != nil {
		return err
	}
	i, _ := largest(u)
	v, err := c.line(rowSide, i)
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

// Noise estimates the least tolerance at which a compresses in the given order. In a small tile, ten crosses leave
// nothing of a smooth function, so what they leave is rounding. A matrix without smooth blocks is all noise.
// It also returns the span of the entries that it has seen.
func Noise(a Matrix, o Order) (noise, span float64, err error) {
	// A large block's crosses leave a few times as much as a tile's.
	const tiles, side, steps, growth = 9, 32, 10, 4
	left, low, high := make([]float64, tiles), math.Inf(1), math.Inf(-1)
	for k := range left {
		var tile Order
		for s, places := range o {
			size := min(side, len(places))
			tile[s] = places[scattered(s, k, len(places)-size+1):][:size]
		}
		entries, err := a.entries(tile)
		if err != nil {
			return 0, 0, err
		}
		low, high = min(low, slices.Min(entries)), max(high, slices.Max(entries))
		left[k] = leftAfter(steps, entries, len(tile[colSide]))
	}
	slices.Sort(left)
	return growth * left[tiles*2/3], high - low, nil // a few tiles may lie on a curve
}

// leftAfter eliminates with complete pivoting, and returns the least size that the largest entry has had.
func leftAfter(steps int, entries []float64, width int) float64 {
	at, least := largest(entries)
	for ; steps > 0 && least > 0; steps-- {
		pivotRow, j := slices.Clone(entries[at-at%width:][:width]), at%width
		for row := range slices.Chunk(entries, width) {
			vec.AddScaled(row, -row[j]/pivotRow[j], pivotRow)
		}
		var size float64
		at, size = largest(entries)
		least = min(least, size)
	}
	return least
}
