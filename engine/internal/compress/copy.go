package compress

import (
	"math"
	"sort"

	"github.com/dgfast/dgfast/kernels"
)

// Copy is a matrix as S + UVᵀ, block by block.
type Copy struct {
	order     Order
	clusters  [2][]cluster
	blocks    []block
	tolerance float64
}

// Numbers counts the entries of S, U and V.
func (c *Copy) Numbers() (count float64) {
	for _, b := range c.blocks {
		count += float64(len(b.entries) + b.rank()*b.sides())
	}
	return count
}

// firstAdded returns where each block's factors start among the columns of U and V, and then their number.
func (c *Copy) firstAdded() []int {
	first := make([]int, len(c.blocks)+1)
	for k, b := range c.blocks {
		first[k+1] = first[k] + b.rank()
	}
	return first
}

// Extended is the sparse matrix
//
//	S    U
//	Vᵀ  −I
//
// whose Schur complement is the copy. The first rows and columns are those of the matrix, in its own order.
type Extended struct {
	// Lines holds it by rows, and by columns.
	Lines [2]kernels.Sparse
	size  [2]int
	room  [2][]float64 // for a product with each
}

// Extend lays the copy out.
func (c *Copy) Extend(m *kernels.Machine) Extended {
	e, first := Extended{size: c.order.Size()}, c.firstAdded()
	added := first[len(c.blocks)]
	m.Each(len(e.Lines), func(side int) {
		a := kernels.Sparse{Rows: e.size[side] + added, Cols: e.size[1-side] + added}
		a.Start = make([]int64, a.Rows+1)
		c.eachLine(m, side, first, func(line int, index []int32, _ []float64) { a.Start[line+1] = int64(len(index)) })
		for line := range a.Rows {
			a.Start[line+1] += a.Start[line]
		}
		a.Index, a.F64 = make([]int32, a.Start[a.Rows]), kernels.Alloc[float64](int(a.Start[a.Rows]))
		c.eachLine(m, side, first, func(line int, index []int32, values []float64) {
			copy(a.Index[a.Start[line]:], index)
			copy(a.F64[a.Start[line]:], values)
		})
		e.Lines[side], e.room[side] = a, make([]float64, a.Cols+added)
	})
	return e
}

// lineBuffer collects the entries of a line that are larger than least.
type lineBuffer struct {
	index  []int32
	values []float64
	least  float64
}

func (l *lineBuffer) add(at int, value float64) {
	if math.Abs(value) > l.least {
		l.index, l.values = append(l.index, int32(at)), append(l.values, value)
	}
}

// eachLine hands out the rows of the extended matrix, or its columns, from many threads.
func (c *Copy) eachLine(m *kernels.Machine, side int, first []int, do func(line int, index []int32, values []float64)) {
	const negligible, mostTasks = 1e-6, 256 // of the tolerance
	own, other, clusters := c.order[side], c.order[1-side], c.clusters[side]
	blocksOf := make([][]int, len(clusters))
	for k, b := range c.blocks {
		blocksOf[b.clusters[side].number] = append(blocksOf[b.clusters[side].number], k)
	}
	inGroups := func(count int, each func(k int, l *lineBuffer)) {
		tasks := min(count, mostTasks)
		m.Each(tasks, func(task int) {
			l := lineBuffer{least: min(negligible*c.tolerance, 0.5)}
			for k := task; k < count; k += tasks { // the large ones come first, and are dealt out
				each(k, &l)
			}
		})
	}
	finish := func(line int, l *lineBuffer) {
		do(line, l.index, l.values)
		l.index, l.values = l.index[:0], l.values[:0]
	}
	inGroups(len(clusters), func(leaf int, l *lineBuffer) {
		for at := clusters[leaf].from; at < clusters[leaf].to && clusters[leaf].isLeaf(); at++ {
			for above := leaf; above > 0; above /= 2 {
				for _, k := range blocksOf[above] {
					c.blocks[k].addLine(l, side, at, other, len(other)+first[k])
				}
			}
			finish(own[at], l)
		}
	})
	inGroups(first[len(c.blocks)], func(added int, l *lineBuffer) {
		k := sort.SearchInts(first, added+1) - 1
		b := &c.blocks[k]
		for at, value := range b.factors[1-side][added-first[k]] {
			l.add(other[b.clusters[1-side].from+at], value)
		}
		l.add(len(other)+added, -1)
		finish(len(own)+added, l)
	})
}

// addLine adds the block's part of the line at a place of one side.
func (b *block) addLine(l *lineBuffer, side, at int, other []int, firstAdded int) {
	at -= b.clusters[side].from
	for r, factor := range b.factors[side] {
		l.add(firstAdded+r, factor[at])
	}
	if b.entries == nil {
		return
	}
	strides, across := [2]int{b.clusters[colSide].size(), 1}, b.clusters[1-side]
	for k, j := range other[across.from:across.to] {
		l.add(j, b.entries[at*strides[side]+k*strides[1-side]])
	}
}

// Multiply computes the products of the copy that p asks for, and returns how many numbers it read.
// Each product is for one goroutine at a time.
func (e Extended) Multiply(m *kernels.Machine, p kernels.Products) (read int64) {
	for side, vectors := range [2][2][]float64{rowSide: {p.Y, p.RY}, colSide: {p.X, p.RTX}} {
		if vectors[0] == nil {
			continue
		}
		a, own := e.Lines[side], e.size[side]
		upper, lower := a, a
		upper.Rows, lower.Rows, lower.Start = own, a.Rows-own, a.Start[own:]
		in, sums := e.room[side][:a.Cols], e.room[side][a.Cols:]
		clear(in[copy(in, vectors[0]):])
		if lower.Rows > 0 {
			m.Multiply(lower, kernels.Affine{}, in, sums)
		}
		copy(in[e.size[1-side]:], sums)
		m.Multiply(upper, kernels.Affine{}, in, vectors[1])
		read += int64(len(a.Index))
	}
	return read
}
