package factor

import (
	"math"
	"slices"

	cblas "gonum.org/v1/gonum/blas"

	"github.com/dgfast/dgfast/kernels/internal/blas"
	"github.com/dgfast/dgfast/kernels/internal/pages"
)

// Cholesky sums a matrix I + BᵀB from bands of B's rows, factors it in the
// precision of T, and solves with the factor.
//
// It holds only the lower triangle, keeps its
// room from use to use, and is for one goroutine. On a Machine made by Until, no
// call outlasts the context by more than one product of tiles.
type Cholesky[T blas.Float] struct {
	machine Machine
	n, tile int
	room    []T
	strips  []strip[T]
	blocks  []block
	empty   bool      // no band has been added
	scale   []float64 // gives the factored matrix a diagonal of 1
}

// strip is a few rows of the triangle: a square on the diagonal, and all that
// lies left of it.
type strip[T blas.Float] struct {
	span
	left, square []T
}

// NewCholesky returns a Cholesky that works on m's threads.
func NewCholesky[T blas.Float](m Machine) *Cholesky[T] { return &Cholesky[T]{machine: m} }

// Reset begins a sum of order n.
func (c *Cholesky[T]) Reset(n int) {
	// Larger tiles come nearer a product's peak, and smaller ones feed more threads.
	const least, enough, most, fewestAcross, across = 96, 240, 384, 6, 20
	c.n, c.empty = n, true
	c.tile = min(max(48*ceilDiv(n, 48*fewestAcross), least), max(48*ceilDiv(n, 48*across), enough), most)
	if need := n * (n + c.tile) / 2; cap(c.room) < need {
		c.Free()
		c.room = pages.Alloc[T](need)
	}
	c.strips = c.strips[:0]
	for i, room := 0, c.room; i*c.tile < n; i++ {
		s := strip[T]{span: piece(i, c.tile, n)}
		s.left, s.square, room = room[:s.len()*s.from], room[s.len()*s.from:s.len()*s.to], room[s.len()*s.to:]
		c.strips = append(c.strips, s)
	}
	c.cutBlocks()
}

// Free gives the memory back. Only Reset may follow.
func (c *Cholesky[T]) Free() {
	pages.Release(c.room)
	c.room, c.strips = nil, nil
}

// eachTile calls square for the diagonal tiles from first on, and left for some rows of each tile
// to the left of those. Where tiles are few it cuts them, to keep the threads busy.
func (c *Cholesky[T]) eachTile(first int, square func(s strip[T]), left func(s strip[T], rows span, col strip[T])) {
	const enough, lowest = 48, 120
	strips := c.strips[first:]
	count := len(strips)
	tiles := count * (count - 1) / 2
	cuts := max(1, min(ceilDiv(enough, max(tiles, 1)), c.tile/lowest))
	c.machine.Each(tiles*cuts+count, func(task int) {
		// The first square may have more to do. The others come last, since they take half as long.
		if task == 0 || task > tiles*cuts {
			square(strips[max(0, task-tiles*cuts)])
			return
		}
		task--
		i, j := 1, task/cuts
		for ; j >= i; i++ {
			j -= i
		}
		if rows := piece(task%cuts, ceilDiv(c.tile, cuts), strips[i].len()); rows.len() > 0 {
			left(strips[i], rows, strips[j])
		}
	})
}

// Add adds bandᵀ·band, where band holds whole rows of n entries. Entries below
// 1e-16 should be 0: their products may be subnormal, which is very slow.
func (c *Cholesky[T]) Add(band []T) {
	rows, keep := len(band)/c.n, T(1)
	if c.empty {
		c.empty, keep = false, 0
	}
	c.machine.Each(len(c.blocks)+len(c.strips), func(task int) {
		if task >= len(c.blocks) { // the squares come last, since they take half as long
			s := c.strips[task-len(c.blocks)]
			blas.Syrk(cblas.Trans, s.len(), rows, 1, band[s.from:], c.n, keep, s.square, s.len())
			return
		}
		s, cols := c.strips[c.blocks[task].strip], c.blocks[task].cols
		blas.Gemm(cblas.Trans, cblas.NoTrans, s.len(), cols.len(), rows, 1, band[s.from:], c.n, band[cols.from:], c.n, keep, s.left[cols.from:], s.from)
	})
}

// block is some columns left of a strip's square.
type block struct {
	strip int
	cols  span
}

// cutBlocks cuts the strips for Add. Where tiles would leave most of 64 threads idle in the
// last round, it makes the blocks wider.
func (c *Cholesky[T]) cutBlocks() {
	const wave = 64
	count := len(c.strips)
	tiles, share := count*(count-1)/2, 1.0
	if work := tiles + count/2; work > wave {
		share = float64(work-work%wave-count/2) / float64(tiles)
	}
	c.blocks = c.blocks[:0]
	for i := 1; i < count; i++ {
		width := 16 * ceilDiv(c.strips[i].from, 16*max(1, int(float64(i)*share+0.25)))
		for j := range ceilDiv(c.strips[i].from, width) {
			c.blocks = append(c.blocks, block{i, piece(j, width, c.strips[i].from)})
		}
	}
	slices.SortStableFunc(c.blocks, func(a, b block) int {
		return b.cols.len()*c.strips[b.strip].len() - a.cols.len()*c.strips[a.strip].len()
	})
}

// eachBand calls do for a few rows at a time of the strips from first on, the longest rows first.
func (c *Cholesky[T]) eachBand(first int, do func(s strip[T], rows span)) {
	const lowest = 80
	cuts := max(1, c.tile/lowest)
	c.machine.Each((len(c.strips)-first)*cuts, func(task int) {
		s := c.strips[len(c.strips)-1-task/cuts]
		if rows := piece(task%cuts, ceilDiv(c.tile, cuts), s.len()); rows.len() > 0 {
			do(s, rows)
		}
	})
}

// Diagonal returns entry (i, i) of the sum, which Add must have begun.
func (c *Cholesky[T]) Diagonal(i int) float64 {
	s := c.strips[i/c.tile]
	return 1 + float64(s.square[(i-s.from)*(s.len()+1)])
}

// equilibrate scales the sum to a diagonal of 1.
func (c *Cholesky[T]) equilibrate() {
	c.scale = pages.Resize(&c.scale, c.n)
	for i := range c.scale {
		c.scale[i] = 1 / math.Sqrt(c.Diagonal(i))
	}
	c.eachBand(0, func(s strip[T], rows span) {
		for i := rows.from; i < rows.to; i++ {
			own := c.scale[s.from+i]
			scaleRow(s.left[i*s.from:][:s.from], own, c.scale)
			scaleRow(s.square[i*s.len():][:i], own, c.scale[s.from:])
			s.square[i*s.len()+i] = 1
		}
	})
}

func scaleRow[T blas.Float](row []T, own float64, others []float64) {
	const grain = 0x1p-20 // added and taken away, it turns far smaller numbers into 0
	for j, other := range others[:len(row)] {
		row[j] = T(float64(row[j])*own*other + grain - grain)
	}
}

// Factor factors the sum. Rounding disturbs it by about T's precision times the
// length of its longest row, so the diagonal gets margin times that. Factor
// reports false if the sum is not positive definite even so.
func (c *Cholesky[T]) Factor(margin float64) bool {
	c.equilibrate()
	shift := margin * c.longestRow() * 0x1p-53
	if blas.IsSingle[T]() {
		shift *= 0x1p29
	}
	definite := false
	factorPivot := func(s strip[T]) {
		for i := range s.len() {
			s.square[i*s.len()+i] += T(shift)
		}
		definite = factorSquare(s.square, s.len(), s.len())
	}
	for k, pivot := range c.strips {
		if k == 0 {
			factorPivot(pivot)
		}
		if c.machine.Err() != nil || !definite {
			return false
		}
		width := pivot.len()
		c.eachBand(k+1, func(s strip[T], r span) {
			solveRight(r.len(), width, pivot.square, width, s.left[r.from*s.from+pivot.from:], s.from)
		})
		c.eachTile(k+1, func(s strip[T]) {
			blas.Syrk(cblas.NoTrans, s.len(), width, -1, s.left[pivot.from:], s.from, 1, s.square, s.len())
			if s.from == pivot.to { // the next pivot, while the other tiles are updated
				factorPivot(s)
			}
		}, func(s strip[T], r span, col strip[T]) {
			rows := s.left[r.from*s.from:]
			blas.Gemm(cblas.NoTrans, cblas.Trans, r.len(), col.len(), width, -1, rows[pivot.from:], s.from, col.left[pivot.from:], col.from, 1, rows[col.from:], s.from)
		})
	}
	return c.machine.Err() == nil
}

// longestRow estimates that length from the triangle's last few rows, which are
// nearly whole, and from one in each strip.
func (c *Cholesky[T]) longestRow() float64 {
	const last = 8
	longest := 0.0
	for _, s := range c.strips {
		for i := max(0, s.len()-last); i < s.len(); i++ {
			sum := 0.0
			for _, part := range [][]T{s.left[i*s.from:][:s.from], s.square[i*s.len():][:i+1]} {
				for _, a := range part {
					sum += float64(a) * float64(a)
				}
			}
			longest = max(longest, sum)
		}
	}
	return math.Sqrt(longest)
}
