package kernels

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/kernels/internal/pages"
	"github.com/dgfast/dgfast/kernels/internal/simd"
)

const (
	tileCols    = 24576   // y and Rᵀx for this many columns stay in the L2 cache
	flatRows    = 4096    // fewer rows are also shared among threads by their columns,
	flatCols    = 8192    // this many at a time
	groupRows   = 12      // a multiple of the rows that any tier reads together
	tileRows    = 128     // fewer rows would not repay a tile's partial Rᵀx
	tileEntries = 1 << 16 // less work would not repay handing it to a thread
	mostTiles   = 256     // enough for 128 cores, with partial sums still small
	stripRows   = 1024    // more rows give tiles enough
	wave        = 64      // a multiple of so many tasks leaves few threads idle in the last round

	// leastEntries repay one more task, in a fork that is made anyway.
	leastEntries = tileEntries / 4

	// GatherCost is the price of an entry read down a column, in entries read
	// along a row: it brings in a cache line of its own, without read-ahead.
	GatherCost = 24
)

// Products names the inputs and outputs of a scan: RY = R·Y and RTX = Rᵀ·X.
// Leave X or Y nil to skip its product.
type Products struct{ X, Y, RY, RTX []float64 }

// Transposed returns the same request for Rᵀ.
func (p Products) Transposed() Products { return Products{X: p.Y, Y: p.X, RY: p.RTX, RTX: p.RY} }

func (p Products) check(rows, cols int) {
	if p.X != nil && (len(p.X) != rows || len(p.RTX) != cols) || p.Y != nil && (len(p.Y) != cols || len(p.RY) != rows) {
		panic("kernels: vector length does not match the matrix")
	}
}

// Extremes is the least and the greatest of some entries.
type Extremes struct{ Min, Max float64 }

// NoExtremes is the Extremes of no entries.
func NoExtremes() Extremes { return Extremes{Min: math.Inf(1), Max: math.Inf(-1)} }

// Union returns the Extremes of both sets of entries.
func (e Extremes) Union(o Extremes) Extremes {
	return Extremes{Min: min(e.Min, o.Min), Max: max(e.Max, o.Max)}
}

type span = simd.Span

// piece returns the i-th of the spans of the given length that cover [0, n).
func piece(i, length, n int) span { return span{From: i * length, To: min((i+1)*length, n)} }

// tile returns the piece of a scan whose vectors p holds.
func (b *Block) tile(p Products, rows, cols span, e *Extremes) simd.Tile {
	return simd.Tile{View: b.view(), X: p.X, Y: p.Y, RY: p.RY, RTX: p.RTX, Rows: rows, Cols: cols, Extremes: (*simd.Extremes)(e)}
}

// Scan computes the products that p asks for and returns how many entries it
// read. With dense X and Y it reads b once for both. It skips the rows where X
// is zero and, if Y is sparse enough, the columns where Y is.
func (m *Machine) Scan(b Block, p Products) (read int64) {
	b.check()
	rows, cols := b.Size()
	p.check(rows, cols)
	s := borrow()
	defer s.giveBack()
	if p.Y != nil {
		if b.Matrix.u8 != nil || !s.nonzeros(p.Y, cols/GatherCost) {
			m.scanTiles(b, p, nil, s)
			return int64(rows) * int64(cols)
		}
		m.combineColumns(b, s.index, s.weights, p.RY)
		read = int64(rows) * int64(len(s.index))
	}
	if p.X != nil {
		s.nonzeros(p.X, rows)
		for k, r := range s.index {
			s.index[k] = b.row(r)
		}
		b.Index = s.index
		if len(b.Index) == 0 {
			clear(p.RTX)
			return read
		}
		if used := len(b.Index); used <= stripRows && used*cols >= 2*tileEntries {
			m.scanStrips(b, s.weights, p.RTX)
		} else {
			m.scanTiles(b, Products{X: s.weights, RTX: p.RTX}, nil, s)
		}
		read += int64(len(s.index)) * int64(cols)
	}
	return read
}

// ScanExtremes computes both products in one read of every entry of a, and
// finds the extremes on the way. A NaN entry shows in the products only.
func (m *Machine) ScanExtremes(a Matrix, p Products) Extremes {
	b := Block{Matrix: a}
	b.check()
	if p.check(b.Size()); p.X == nil || p.Y == nil {
		panic("kernels: ScanExtremes needs X and Y")
	}
	s := borrow()
	defer s.giveBack()
	e := NoExtremes()
	m.scanTiles(b, p, &e, s)
	return e
}

// Accumulate is a scan on the calling thread that adds Rᵀx to RTX, for callers
// that produce a matrix a few rows at a time and shard the work themselves. If
// e is not nil it is widened to the entries, which needs X, Y and no map.
func (m *Machine) Accumulate(b Block, p Products, e *Extremes) {
	b.check()
	rows, cols := b.Size()
	if p.check(rows, cols); e != nil && (p.X == nil || p.Y == nil || b.Map != Affine{}) {
		panic("kernels: finding extremes needs X, Y and no map")
	}
	m.tier.Scan(b.tile(p, span{From: 0, To: rows}, span{From: 0, To: cols}, e))
}

// nonzeros lists v's nonzero entries, unless there are more than most.
func (s *scratch) nonzeros(v []float64, most int) bool {
	if cap(s.index) <= most {
		s.index = make([]int, most+1)
	}
	index, weights, n := s.index[:most+1], pages.Resize(&s.weights, most+1), 0
	for i, w := range v {
		index[n], weights[n] = i, w
		if w != 0 {
			n++
		}
		if n > most {
			return false
		}
	}
	s.index, s.weights = index[:n], weights[:n]
	return true
}

// scanTiles cuts b into a grid of tiles. The cuts that affect a sum depend on its shape alone.
func (m *Machine) scanTiles(b Block, p Products, extremes *Extremes, s *scratch) {
	rows, cols := b.Size()
	if rows == 0 || cols == 0 || p.X == nil && p.Y == nil {
		clear(p.RY)
		clear(p.RTX)
		return
	}
	widest := tileCols
	if rows < flatRows {
		widest = flatCols
	}
	width := 16 * ceilDiv(cols, 16*ceilDiv(cols, widest))
	across, lowest := ceilDiv(cols, width), max(tileRows, tileEntries/width)
	if p.X == nil && rows*cols >= 2*tileEntries { // there is no partial Rᵀx, and the fork is paid for
		lowest = max(groupRows, leastEntries/width)
	}
	down := max(1, min(rows/lowest, mostTiles/across))
	if tiles := down * across; tiles > wave {
		down = max(1, (tiles-tiles%wave)/across)
	}
	height := groupRows * ceilDiv(rows, groupRows*down)
	down = ceilDiv(rows, height)
	if p.Y == nil && down > 1 {
		width = min(width, m.stripWidth(height, cols, down))
	}
	if down*across == 1 {
		m.scanOneTile(b, p, extremes)
	} else {
		m.scanGrid(b, p, extremes, s, height, width)
	}
}

// stripWidth cuts so many bands of rows into enough tasks for the threads. Cuts between columns
// change no digit of Rᵀx.
func (m *Machine) stripWidth(rows, cols, bands int) int {
	const narrowest = 256 // columns that repay a row's read-ahead
	threads := wave / 4
	if m.tier.Name != blasTier { // a library's sums may depend on the cuts
		threads = m.team.Width()
	}
	strips := max(1, min(ceilDiv(threads, bands), cols/narrowest, rows*cols/leastEntries))
	return 16 * ceilDiv(cols, 16*strips)
}

// scanStrips finds Rᵀx of a few rows without partial sums. It overwrites the weights.
func (m *Machine) scanStrips(b Block, weights, rtx []float64) {
	rows, cols := b.Size()
	width := min(m.stripWidth(rows, cols, 1), 16*ceilDiv(cols, 16*ceilDiv(cols, flatCols)))
	var outer float64
	b.Map, outer = b.Map.split()
	for r := range weights {
		weights[r] *= outer
	}
	m.Each(ceilDiv(cols, width), func(task int) {
		c := piece(task, width, cols)
		clear(rtx[c.From:c.To])
		m.tier.Scan(b.tile(Products{X: weights, RTX: rtx[c.From:c.To]}, span{From: 0, To: rows}, c, nil))
	})
}

// scanOneTile needs no partial sums and no tasks, which would cost a small game
// more than its scan.
func (m *Machine) scanOneTile(b Block, p Products, extremes *Extremes) {
	rows, cols := b.Size()
	var outer float64
	b.Map, outer = b.Map.split()
	if p.X == nil {
		p.RTX = nil
	} else if p.Y == nil {
		p.RY = nil
	}
	clear(p.RTX)
	m.tier.Scan(b.tile(p, span{From: 0, To: rows}, span{From: 0, To: cols}, extremes))
	for _, product := range [2][]float64{p.RY, p.RTX} {
		for i := range product {
			product[i] *= outer
		}
	}
}

func (m *Machine) scanGrid(b Block, p Products, extremes *Extremes, s *scratch, height, width int) {
	rows, cols := b.Size()
	down, across := ceilDiv(rows, height), ceilDiv(cols, width)
	var outer float64
	b.Map, outer = b.Map.split()
	room := pages.Resize(&s.floats, across*rows+down*cols)
	partialRY, partialRTX := room[:across*rows], room[across*rows:]
	var found []Extremes
	if extremes != nil {
		found = make([]Extremes, down*across)
	}
	m.Each(down*across, func(task int) {
		i, j := task/across, task%across
		t := b.tile(Products{}, piece(i, height, rows), piece(j, width, cols), nil)
		if p.Y != nil {
			t.Y, t.RY = p.Y[t.Cols.From:t.Cols.To], partialRY[j*rows:][t.Rows.From:t.Rows.To]
		}
		if p.X != nil {
			t.X, t.RTX = p.X[t.Rows.From:t.Rows.To], partialRTX[i*cols:][t.Cols.From:t.Cols.To]
			clear(t.RTX)
		}
		if found != nil {
			found[task] = NoExtremes()
			t.Extremes = (*simd.Extremes)(&found[task])
		}
		m.tier.Scan(t)
	})
	if p.Y != nil {
		m.sumParts(p.RY, partialRY, outer)
	}
	if p.X != nil {
		m.sumParts(p.RTX, partialRTX, outer)
	}
	for _, e := range found {
		*extremes = extremes.Union(e)
	}
}

// sumParts sets dst to factor times the sum, in order, of the vectors in parts.
func (m *Machine) sumParts(dst, parts []float64, factor float64) {
	n := len(dst)
	count := len(parts) / n
	b := Block{Matrix: MatrixOf(count, n, parts)}
	weights := slices.Repeat([]float64{factor}, count)
	width := 16 * ceilDiv(tileEntries, 16*count)
	m.Each(ceilDiv(n, width), func(task int) {
		c := piece(task, width, n)
		clear(dst[c.From:c.To])
		m.tier.Scan(b.tile(Products{X: weights, RTX: dst[c.From:c.To]}, span{From: 0, To: count}, c, nil))
	})
}
