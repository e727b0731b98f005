package game

import "github.com/dgfast/dgfast/kernels"

const (
	// A block of this many payoffs repays a dear call, and stays in the L2 cache until it is summed.
	defaultBlockSize = 1 << 16
	// blockWidth keeps a block's rows long, since vectorised code pays for each row that it starts.
	blockWidth = 8192
	// A sweep has at most so many shards down the rows, and so many in all.
	shardsDown, shardsInAll = 64, 256
)

// tiling cuts the payoffs of some rows and columns into blocks, by their counts alone.
type tiling struct {
	rows, cols   []int
	down, across int // the numbers of blocks
}

func (g *blockGame) tile(rows, cols []int) tiling {
	if len(rows) == 0 || len(cols) == 0 {
		return tiling{rows: rows, cols: cols}
	}
	widest := min(g.blockSize, max(blockWidth, g.blockSize/len(rows)))
	across := (len(cols)-1)/widest + 1
	height := g.blockSize / ((len(cols)-1)/across + 1)
	return tiling{rows: rows, cols: cols, down: (len(rows)-1)/height + 1, across: across}
}

// evenPart returns the ends of the k-th of so many nearly equal parts of [0, n).
func evenPart(k, parts, n int) (from, to int) { return k * n / parts, (k + 1) * n / parts }

// readBlock makes block (r, c) in buf, and returns the places in t's lists at which it starts.
func (g *blockGame) readBlock(m *kernels.Machine, t tiling, r, c int, buf *kernels.Buffer) (a kernels.Matrix, top, left int, err error) {
	top, bottom := evenPart(r, t.down, len(t.rows))
	left, right := evenPart(c, t.across, len(t.cols))
	a = buf.Matrix(bottom-top, right-left, 8)
	return a, top, left, g.Cells(m, t.rows[top:bottom], t.cols[left:right], a.F64)
}

// eachBlock hands all the blocks of t to use, on m's threads.
func (g *blockGame) eachBlock(m *kernels.Machine, t tiling, use func(a kernels.Matrix, top, left int)) error {
	return m.Try(t.down*t.across, func(task int) error {
		buf := strips.Get().(*kernels.Buffer)
		defer strips.Put(buf)
		a, top, left, err := g.readBlock(m, t, task/t.across, task%t.across, buf)
		if err == nil {
			use(a, top, left)
		}
		return err
	})
}

func (g *blockGame) Rows(m *kernels.Machine, which []int, buf *kernels.Buffer) (kernels.Block, error) {
	lines := buf.Matrix(len(which), g.cols, 8)
	err := g.eachBlock(m, g.tile(which, upTo(g.cols)), func(a kernels.Matrix, top, left int) {
		for r := range a.Rows {
			copy(lines.F64[(top+r)*g.cols+left:], a.F64[r*a.Cols:][:a.Cols])
		}
	})
	return kernels.Block{Matrix: lines}, err
}

func (g *blockGame) Cols(m *kernels.Machine, which []int, buf *kernels.Buffer) (kernels.Block, error) {
	lines := buf.Matrix(len(which), g.rows, 8)
	err := g.eachBlock(m, g.tile(upTo(g.rows), which), func(a kernels.Matrix, top, left int) {
		for c := range a.Cols {
			line := lines.F64[(left+c)*g.rows+top:][:a.Rows]
			for r := range line {
				line[r] = a.F64[r*a.Cols+c]
			}
		}
	})
	return kernels.Block{Matrix: lines}, err
}

func (g *blockGame) Survey(m *kernels.Machine) (Survey, error) {
	if !smallFunc(g.rows, g.cols) {
		return Probe(m, g)
	}
	return surveyBy(g.sweepAll, m, g.rows, g.cols)
}

// Scan makes only the rows that X uses and the columns that Y uses, unless that
// is more than making every entry once.
func (g *blockGame) Scan(m *kernels.Machine, f kernels.Affine, p kernels.Products) (read int64, err error) {
	if bothDense(p) {
		return g.sweepAll(m, f, p, nil)
	}
	if p.X != nil {
		rows, x := nonzeroWeights(p.X)
		if read, err = g.sweep(m, g.tile(rows, upTo(g.cols)), f, kernels.Products{X: x, RTX: p.RTX}, nil); err != nil {
			return 0, err
		}
	}
	if p.Y == nil {
		return read, nil
	}
	cols, y := nonzeroWeights(p.Y)
	more, err := g.sweep(m, g.tile(upTo(g.rows), cols), f, kernels.Products{Y: y, RY: p.RY}, nil)
	return read + more, err
}

func nonzeroWeights(v []float64) (index []int, weights []float64) {
	index = support(v)
	weights = make([]float64, len(index))
	for k, i := range index {
		weights[k] = v[i]
	}
	return index, weights
}

func (g *blockGame) sweepAll(m *kernels.Machine, f kernels.Affine, p kernels.Products, e *kernels.Extremes) (int64, error) {
	return g.sweep(m, g.tile(upTo(g.rows), upTo(g.cols)), f, p, e)
}

// sweep computes products with the payoffs of t, whose lists p's vectors follow. The
// blocks are grouped into a grid of shards, and the shards' sums are added in order.
// If e is not nil, it is widened to the entries.
func (g *blockGame) sweep(m *kernels.Machine, t tiling, f kernels.Affine, p kernels.Products, e *kernels.Extremes) (int64, error) {
	if t.down == 0 {
		clear(p.RY)
		clear(p.RTX)
		return 0, m.Err()
	}
	down := max(1, min(t.down, shardsDown, partialEntries/max(1, len(p.RTX))))
	across := max(1, min(t.across, shardsInAll/down, partialEntries/max(1, len(p.RY))))
	rtx, ry := make([]float64, down*len(p.RTX)), make([]float64, across*len(p.RY))
	seen := make([]kernels.Extremes, down*across)
	err := m.Try(down*across, func(task int) error {
		r, c := task/across, task%across
		s := blockShard{tiling: t, f: f, p: p}
		s.top, s.bottom = evenPart(r, down, t.down)
		s.left, s.right = evenPart(c, across, t.across)
		s.p.RTX, s.p.RY = rtx[r*len(p.RTX):], ry[c*len(p.RY):]
		if e != nil {
			seen[task] = kernels.NoExtremes()
			s.seen = &seen[task]
		}
		return g.sweepShard(m, s)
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
	if e != nil {
		for _, part := range seen {
			*e = e.Union(part)
		}
	}
	return int64(len(t.rows)) * int64(len(t.cols)), m.Err()
}

// blockShard is one task of a sweep.
type blockShard struct {
	tiling
	top, bottom, left, right int // in blocks

	f    kernels.Affine
	p    kernels.Products  // the shard adds to RY and RTX
	seen *kernels.Extremes // nil if they are not wanted
}

func (g *blockGame) sweepShard(m *kernels.Machine, s blockShard) error {
	buf := strips.Get().(*kernels.Buffer)
	defer strips.Put(buf)
	var ry []float64
	if s.p.Y != nil {
		ry = make([]float64, len(s.rows)/s.down+1)
	}
	for r := s.top; r < s.bottom; r++ {
		for c := s.left; c < s.right; c++ {
			a, top, left, err := g.readBlock(m, s.tiling, r, c, buf)
			if err != nil {
				return err
			}
			var part kernels.Products
			if s.p.X != nil {
				part.X, part.RTX = s.p.X[top:][:a.Rows], s.p.RTX[left:][:a.Cols]
			}
			if s.p.Y != nil {
				part.Y, part.RY = s.p.Y[left:][:a.Cols], ry[:a.Rows]
			}
			m.Accumulate(kernels.Block{Matrix: a, Map: s.f}, part, s.seen)
			for i, sum := range part.RY {
				s.p.RY[top+i] += sum
			}
		}
	}
	return nil
}
