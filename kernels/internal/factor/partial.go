package factor

import (
	"math"

	cblas "gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"github.com/dgfast/dgfast/kernels/internal/blas"
	"github.com/dgfast/dgfast/kernels/internal/pages"
)

// Partial inverts I + BᵀB roughly, as D + FFᵀ. F is a partial Cholesky factor of BᵀB on chosen pivots, and D is 1 plus
// the diagonal of what F leaves. F grows in rounds, each of which takes all of B's rows once.
// It is for one goroutine.
type Partial struct {
	machine Machine
	n       int

	diagonal, left []float64   // of BᵀB, and of BᵀB − FFᵀ
	blocks         []Matrix    // F's columns, round by round
	rooms          [][]float64 // theirs, kept from use to use

	pivots        []int
	sum           []float64 // their columns of BᵀB
	empty         bool      // no band has been added in this round
	picked        []float64 // a band's entries at the pivots
	small         *Cholesky[float64]
	inverse, band []float64 // of D; room for some rows of F
}

// partialTile is the rows of F in a task.
const partialTile = 160

// NewPartial returns a Partial that works on m's threads.
func NewPartial(m Machine) *Partial {
	return &Partial{machine: m, small: NewCholesky[float64](m)}
}

// Reset begins a factor of order n.
func (f *Partial) Reset(n int) {
	f.n, f.blocks = n, f.blocks[:0]
	clear(pages.Resize(&f.diagonal, n))
	f.diagonal, f.left, f.inverse = f.diagonal[:n], pages.Resize(&f.left, n), pages.Resize(&f.inverse, n)
}

// Free gives the memory back. Only Reset may follow.
func (f *Partial) Free() {
	for _, room := range f.rooms {
		pages.Release(room)
	}
	f.small.Free()
	f.blocks, f.rooms = nil, nil
}

// Rank is the number of F's columns.
func (f *Partial) Rank() (rank int) {
	for _, b := range f.blocks {
		rank += b.Cols
	}
	return rank
}

// Diagonals returns those of BᵀB and of what F leaves, after a round.
func (f *Partial) Diagonals() (whole, left []float64) { return f.diagonal, f.left }

// Fall returns the trace that F leaves, as a share of what the first half of its columns leave.
func (f *Partial) Fall() float64 {
	later, left, skip := make([]float64, ceilDiv(f.n, partialTile)), 0.0, f.Rank()/2
	for _, b := range f.blocks {
		from := min(skip, b.Cols)
		skip -= from
		f.eachTile(func(rows span) {
			for j := rows.from; j < rows.to; j++ {
				row := b.F64[j*b.Cols:][from:b.Cols]
				later[rows.from/partialTile] += inner(row, row)
			}
		})
	}
	for _, a := range f.left {
		left += 1 + a
	}
	return left / (left + floats.Sum(later))
}

// Begin opens a round on distinct pivots.
func (f *Partial) Begin(pivots []int) {
	if len(f.blocks) == len(f.rooms) {
		f.rooms = append(f.rooms, nil)
	}
	f.pivots, f.empty, f.sum = pivots, true, pages.Resize(&f.rooms[len(f.blocks)], f.n*len(pivots))
}

func (f *Partial) eachTile(do func(rows span)) {
	f.machine.Each(ceilDiv(f.n, partialTile), func(task int) { do(piece(task, partialTile, f.n)) })
}

// Add takes some whole rows of B.
func (f *Partial) Add(band []float64) {
	const together = 32
	n, width, rows, keep := f.n, len(f.pivots), len(band)/f.n, 1.0
	if f.empty {
		f.empty, keep = false, 0
	}
	picked := pages.Resize(&f.picked, rows*width)
	f.machine.Each(ceilDiv(rows, together), func(task int) {
		for r, own := task*together, piece(task, together, rows); r < own.to; r++ {
			for k, j := range f.pivots {
				picked[r*width+k] = band[r*n+j]
			}
		}
	})
	f.eachTile(func(cols span) {
		blas.Gemm(cblas.Trans, cblas.NoTrans, cols.len(), width, rows, 1, band[cols.from:], n, picked, width, keep, f.sum[cols.from*width:], width)
		for r := 0; r < rows && len(f.blocks) == 0; r++ {
			addSquares(f.diagonal[cols.from:cols.to], band[r*n+cols.from:])
		}
	})
}

func addSquares(sums []float64, v []float64) {
	for j, a := range v[:len(sums)] {
		sums[j] += a * a
	}
}

// rounding is the share of a diagonal entry below which the sums mean nothing.
const rounding = 0x1p-48

// Eliminate closes the round.
func (f *Partial) Eliminate() {
	round, width := len(f.blocks), len(f.pivots)
	if round == 0 {
		copy(f.left, f.diagonal)
	}
	own := f.sum
	atPivots := make([][]float64, round)
	for k, b := range f.blocks {
		for _, j := range f.pivots {
			atPivots[k] = append(atPivots[k], b.F64[j*b.Cols:][:b.Cols]...)
		}
	}
	f.eachTile(func(rows span) {
		tile := own[rows.from*width : rows.to*width]
		for k, b := range f.blocks {
			blas.Gemm(cblas.NoTrans, cblas.Trans, rows.len(), width, b.Cols, -1, b.F64[rows.from*b.Cols:], b.Cols, atPivots[k], b.Cols, 1, tile, width)
		}
	})
	triangle := f.factorPivots(own)
	f.eachTile(func(rows span) {
		solveRight(rows.len(), width, triangle, width, own[rows.from*width:], width)
		for j := rows.from; j < rows.to; j++ {
			row := own[j*width:][:width]
			f.left[j] = max(f.left[j]-inner(row, row), 0)
		}
	})
	f.blocks = append(f.blocks, Matrix{Rows: f.n, Cols: width, F64: own})
}

// factorPivots returns the Cholesky factor of the pivots' own rows of a round. A pivot of which the others
// leave only rounding gets a column of about 0.
func (f *Partial) factorPivots(round []float64) []float64 {
	width := len(f.pivots)
	l := make([]float64, width*width)
	for i, pivot := range f.pivots {
		row, noise := l[i*width:][:i+1], rounding*f.diagonal[pivot]
		for j := range i {
			row[j] = (round[pivot*width+j] - inner(row[:j], l[j*width:])) / l[j*width+j]
		}
		if rest := round[pivot*width+i] - inner(row[:i], row); rest > noise {
			row[i] = math.Sqrt(rest + noise)
		} else {
			row[i] = 1e64
		}
	}
	return l
}

func inner(u, v []float64) float64 {
	var even, odd float64
	v = v[:len(u)]
	for k := 1; k < len(u); k += 2 {
		even, odd = even+u[k-1]*v[k-1], odd+u[k]*v[k]
	}
	if len(u)%2 == 1 {
		even += u[len(u)-1] * v[len(u)-1]
	}
	return even + odd
}

// Factor prepares Solve, after any round. It reports false if rounding has defeated it.
func (f *Partial) Factor() bool {
	const bandRows, together, margin = 2048, 32, 1
	for j, left := range f.left {
		f.inverse[j] = 1 / (1 + left + rounding*f.diagonal[j])
	}
	rank := f.Rank()
	f.small.Reset(rank)
	for first := 0; first < f.n; first += bandRows {
		rows := min(bandRows, f.n-first)
		band := pages.Resize(&f.band, rows*rank)
		f.machine.Each(ceilDiv(rows, together), func(task int) {
			for r, own := task*together, piece(task, together, rows); r < own.to; r++ {
				to, root := band[r*rank:], math.Sqrt(f.inverse[first+r])
				for _, b := range f.blocks {
					for k, a := range b.F64[(first+r)*b.Cols:][:b.Cols] {
						to[k] = a * root
					}
					to = to[b.Cols:]
				}
			}
		})
		f.small.Add(band)
	}
	return f.machine.Err() == nil && f.small.Factor(margin)
}

// Solve replaces b by (D + FFᵀ)⁻¹b, by Woodbury's identity.
func (f *Partial) Solve(b []float64) {
	along, product := make([]float64, f.Rank()), make([]float64, f.n)
	multiply(b, f.inverse)
	rest := along
	for _, own := range f.blocks {
		f.machine.Products(view(own.F64, own.Cols), f.n, b, nil, nil, rest[:own.Cols])
		rest = rest[own.Cols:]
	}
	f.small.Solve(along)
	for _, own := range f.blocks {
		f.machine.Products(view(own.F64, own.Cols), f.n, nil, along[:own.Cols], product, nil)
		multiply(product, f.inverse)
		subtract(b, product)
		along = along[own.Cols:]
	}
}
