package game

import (
	"slices"
	"sync"

	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/internal/resident"
	"github.com/dgfast/dgfast/kernels"
)

// tiling cuts some of the payoffs of a game that is not stored into blocks, by their counts alone.
type tiling struct {
	rows, cols   int
	down, across int // the numbers of blocks
	shardsDown   int // the most shards down the rows
	// fill makes the block that starts at (top, left) in a.
	fill       func(m *kernels.Machine, a kernels.Matrix, top, left int) error
	entryBytes int
}

// tiler returns the tiling of the listed rows and columns of a game, and whether it is that of their transpose.
// A nil list means all.
type tiler func(rows, cols []int) (t tiling, flipped bool)

// blocks holds the room for one block on each thread.
var blocks = sync.Pool{New: func() any { return new(kernels.Buffer) }}

// evenPart returns the ends of the k-th of so many nearly equal parts of [0, n).
func evenPart(k, parts, n int) (from, to int) { return k * n / parts, (k + 1) * n / parts }

// each cuts the blocks into a grid of down×across shards, which m's threads share. It hands use the blocks of
// each shard (r, c) in order, with the places at which they start.
func (t tiling) each(m *kernels.Machine, down, across int, use func(r, c int, a kernels.Matrix, top, left int)) error {
	return m.Try(down*across, func(task int) error {
		buf := blocks.Get().(*kernels.Buffer)
		defer blocks.Put(buf)
		r, c := task/across, task%across
		for i, end := evenPart(r, down, t.down); i < end && m.Err() == nil; i++ {
			top, bottom := evenPart(i, t.down, t.rows)
			for j, end := evenPart(c, across, t.across); j < end; j++ {
				left, right := evenPart(j, t.across, t.cols)
				a := buf.Matrix(bottom-top, right-left, t.entryBytes)
				if err := t.fill(m, a, top, left); err != nil {
					return err
				}
				use(r, c, a, top, left)
			}
		}
		return nil
	})
}

// sweep computes the products of p, whose vectors follow the lists, in one read. Each shard has
// its own sums, which are added in order. If e is not nil, it is widened to the entries.
func (tile tiler) sweep(m *kernels.Machine, rows, cols []int, f kernels.Affine, p kernels.Products, e *kernels.Extremes) (int64, error) {
	const mostShards, partialEntries = 256, 1 << 23
	t, flipped := tile(rows, cols)
	if flipped {
		p = p.Transposed()
	}
	if t.down == 0 {
		clear(p.RY)
		clear(p.RTX)
		return 0, m.Err()
	}
	room := resident.Scratch(partialEntries, 8)
	down := max(1, min(t.down, t.shardsDown, room/max(1, len(p.RTX))))
	across := max(1, min(t.across, mostShards/down, room/max(1, len(p.RY))))
	rtx, ry := make([]float64, down*len(p.RTX)), make([]float64, across*len(p.RY))
	blockRY := make([]float64, len(ry)) // a block's Ry replaces what is there
	seen := slices.Repeat([]kernels.Extremes{kernels.NoExtremes()}, down*across)
	err := t.each(m, down, across, func(r, c int, a kernels.Matrix, top, left int) {
		var part kernels.Products
		var extremes *kernels.Extremes
		if p.X != nil {
			part.X, part.RTX = p.X[top:][:a.Rows], rtx[r*t.cols+left:][:a.Cols]
		}
		if p.Y != nil {
			part.Y, part.RY = p.Y[left:][:a.Cols], blockRY[c*t.rows+top:][:a.Rows]
		}
		if e != nil {
			extremes = &seen[r*across+c]
		}
		m.Accumulate(kernels.Block{Matrix: a, Map: f}, part, extremes)
		for i, sum := range part.RY {
			ry[c*t.rows+top+i] += sum
		}
	})
	if err != nil {
		return 0, err
	}
	if p.X != nil {
		addShards(m, rtx, p.RTX)
	}
	if p.Y != nil {
		addShards(m, ry, p.RY)
	}
	for k := 0; e != nil && k < len(seen); k++ {
		*e = e.Union(seen[k])
	}
	return int64(t.rows) * int64(t.cols), m.Err()
}

// addShards sets sum to the total of the vectors that follow each other in partial.
func addShards(m *kernels.Machine, partial, sum []float64) {
	ones := slices.Repeat([]float64{1}, len(partial)/len(sum))
	m.Scan(kernels.Block{Matrix: kernels.MatrixOf(len(ones), len(sum), partial)}, kernels.Products{X: ones, RTX: sum})
}

// survey reads every payoff once.
func (tile tiler) survey(m *kernels.Machine, rows, cols int) (Survey, error) {
	p, e := uniformProducts(m, rows, cols), kernels.NoExtremes()
	read, err := tile.sweep(m, nil, nil, kernels.Affine{}, p, &e)
	return Survey{Min: e.Min, Max: e.Max, Exact: true, RowMeans: p.RY, ColMeans: p.RTX, Read: read}, err
}

// scan makes only the rows that X uses and the columns that Y uses, unless that
// is more than making every entry once.
func (tile tiler) scan(m *kernels.Machine, f kernels.Affine, p kernels.Products) (read int64, err error) {
	rows, x := nonzeroWeights(p.X)
	cols, y := nonzeroWeights(p.Y)
	if p.X != nil && p.Y != nil && float64(len(x))/float64(len(p.X))+float64(len(y))/float64(len(p.Y)) > 1 {
		return tile.sweep(m, nil, nil, f, p, nil)
	}
	if p.X != nil {
		if read, err = tile.sweep(m, rows, nil, f, kernels.Products{X: x, RTX: p.RTX}, nil); err != nil {
			return 0, err
		}
	}
	if p.Y == nil {
		return read, nil
	}
	more, err := tile.sweep(m, nil, cols, f, kernels.Products{Y: y, RY: p.RY}, nil)
	return read + more, err
}

// nonzeroWeights lists v's nonzero entries. Neither list is nil.
func nonzeroWeights(v []float64) (index []int, weights []float64) {
	index, weights = []int{}, []float64{}
	for i, w := range v {
		if w != 0 {
			index, weights = append(index, i), append(weights, w)
		}
	}
	return index, weights
}

// orAll returns a list, or 0, …, n−1 if it is nil.
func orAll(index []int, n int) []int {
	if index == nil {
		return vec.Indices(n)
	}
	return index
}
