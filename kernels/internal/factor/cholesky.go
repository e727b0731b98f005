package factor

import (
	"math"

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
	const least, most, across = 96, 384, 6
	c.n, c.tile, c.empty = n, min(max(48*ceilDiv(n, 48*across), least), most), true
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
}

// Free gives the memory back. Only Reset may follow.
func (c *Cholesky[T]) Free() {
	pages.Release(c.room)
	c.room, c.strips = nil, nil
}

// eachTile calls do for the tiles (i, j) with first ≤ j ≤ i.
func (c *Cholesky[T]) eachTile(first int, do func(row, col strip[T])) {
	strips := c.strips[first:]
	count := len(strips)
	c.machine.Each(count*count, func(task int) {
		if i, j := count-1-task/count, task%count; j <= i {
			do(strips[i], strips[j])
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
	c.eachTile(0, func(row, col strip[T]) {
		if row.from == col.from {
			blas.Syrk(cblas.Trans, row.len(), rows, 1, band[row.from:], c.n, keep, row.square, row.len())
		} else {
			blas.Gemm(cblas.Trans, cblas.NoTrans, row.len(), col.len(), rows, 1, band[row.from:], c.n, band[col.from:], c.n, keep, row.left[col.from:], row.from)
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
	c.machine.Each(len(c.strips), func(task int) {
		s := c.strips[len(c.strips)-1-task]
		for i, own := range c.scale[s.from:s.to] {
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
	for k, pivot := range c.strips {
		width := pivot.len()
		for i := range width {
			pivot.square[i*width+i] += T(shift)
		}
		if c.machine.Err() != nil || !factorSquare(pivot.square, width, width) {
			return false
		}
		c.machine.Each(len(c.strips)-k-1, func(task int) {
			s := c.strips[k+1+task]
			solveRight(s.len(), width, pivot.square, width, s.left[pivot.from:], s.from)
		})
		c.eachTile(k+1, func(row, col strip[T]) {
			a, b := row.left[pivot.from:], col.left[pivot.from:]
			if row.from == col.from {
				blas.Syrk(cblas.NoTrans, row.len(), width, -1, a, row.from, 1, row.square, row.len())
			} else {
				blas.Gemm(cblas.NoTrans, cblas.Trans, row.len(), col.len(), width, -1, a, row.from, b, col.from, 1, row.left[col.from:], row.from)
			}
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

// Solve replaces b by the solution of the factored system. It sums in float64.
func (c *Cholesky[T]) Solve(b []float64) {
	product := make([]float64, c.n)
	multiply(b, c.scale)
	defer multiply(b, c.scale)
	for _, s := range c.strips {
		own := b[s.from:s.to]
		if s.from > 0 {
			c.machine.Products(view(s.left, s.from), s.len(), nil, b[:s.from], product[:s.len()], nil)
			subtract(own, product)
		}
		for i := range own {
			row := s.square[i*len(own):][:i+1]
			own[i] = (own[i] - innerProduct(row[:i], own)) / float64(row[i])
		}
	}
	for k := len(c.strips) - 1; k >= 0; k-- {
		s := c.strips[k]
		own := b[s.from:s.to]
		for i := len(own) - 1; i >= 0; i-- {
			row := s.square[i*len(own):][:i+1]
			x := own[i] / float64(row[i])
			own[i] = x
			for j, a := range row[:i] {
				own[j] -= x * float64(a)
			}
		}
		if s.from > 0 {
			c.machine.Products(view(s.left, s.from), s.len(), own, nil, nil, product[:s.from])
			subtract(b[:s.from], product)
		}
	}
}

func multiply(v, by []float64) {
	for i, a := range by[:len(v)] {
		v[i] *= a
	}
}

func subtract(from, v []float64) {
	for i, a := range v[:len(from)] {
		from[i] -= a
	}
}
