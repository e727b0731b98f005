package game

import (
	"math/bits"
	"sort"

	"github.com/dgfast/dgfast/kernels"
)

const (
	pieceEntries = 1 << 14 // fewer would not repay handing them to a thread
	mostPieces   = 256
)

// pieces cuts the numbers below its value evenly, for threads to share.
type pieces int

func (n pieces) count() int { return max(1, min(int(n)/pieceEntries, mostPieces)) }

func (n pieces) at(piece int) (from, to int) { return evenPart(piece, n.count(), int(n)) }

// each hands the pieces to m's threads.
func (n pieces) each(m *kernels.Machine, do func(piece, from, to int)) {
	m.Each(n.count(), func(piece int) {
		from, to := n.at(piece)
		do(piece, from, to)
	})
}

// rowFinder sets rows[k] to the row of entry first+k of some list.
type rowFinder func(first int, rows []int64)

// listedRows is the rowFinder of a list that gives each entry's row.
func listedRows[I Index](index []I) rowFinder {
	return func(first int, rows []int64) {
		for k, i := range index[first:][:len(rows)] {
			rows[k] = int64(i)
		}
	}
}

// compressedRows is the rowFinder of compressed rows with the given offsets.
func compressedRows[I Index](start []I) rowFinder {
	return func(first int, rows []int64) {
		i := sort.Search(len(start), func(i int) bool { return int(start[i]) > first }) - 1
		for k := range rows {
			for int(start[i+1]) <= first+k {
				i++
			}
			rows[k] = int64(i)
		}
	}
}

// each hands do the rows of the entries from, …, to−1, a few at a time, until it fails.
func (find rowFinder) each(from, to int, do func(first int, rows []int64) error) error {
	const batch = 512
	rows := make([]int64, min(batch, to-from))
	for ; from < to; from += len(rows) {
		rows = rows[:min(len(rows), to-from)]
		find(from, rows)
		if err := do(from, rows); err != nil {
			return err
		}
	}
	return nil
}

// listing holds the payoffs of a sparse game, in any order.
type listing[I Index, T kernels.Float] struct {
	rows, cols int
	findRows   rowFinder
	colIndex   []I
	payoffs    []T
}

// sorter sorts entries by column, and keeps the order of those that share one. A count for each
// thread and column would take too much memory, so it first deals the entries into buckets of
// neighbouring columns, and then sorts each bucket on its own, mostly within the cache.
//
// It reuses its room, so no list may be longer than the first. Its results mean nothing once m has an error.
type sorter struct {
	m      *kernels.Machine
	spare  kernels.Sparse // only its Index and F64
	within []uint16       // each dealt entry's column within its bucket
}

// take returns room for so many entries. A game may keep it, so it is never much too large.
func (s *sorter) take(count int) (index []int32, values []float64) {
	room := s.spare
	s.spare = (kernels.Sparse{})
	if room.Index == nil || cap(room.Index) > 2*count {
		kernels.Release(room.F64)
		return make([]int32, count), kernels.Alloc[float64](count)
	}
	return room.Index[:count], room.F64[:count]
}

func (s *sorter) free() { kernels.Release(s.spare.F64) }

// transpose takes and returns float64 entries. The result's rows are sorted. Unless a is kept, its room is reused.
func (s *sorter) transpose(a kernels.Sparse, kept bool) kernels.Sparse {
	d := deal(s, listing[int32, float64]{a.Rows, a.Cols, compressedRows(a.Start), a.Index, a.F64})
	if !kept {
		s.spare = a
	}
	return s.finish(d)
}

// dealt is a transpose whose Start has an offset only for each bucket of 2^shift rows.
type dealt struct {
	kernels.Sparse
	shift int
}

// bucketShift gives a short list a bucket for each column if it can, which leaves nothing to finish.
func bucketShift(list pieces, cols int) int {
	const withinBits, bucketBits = 16, 8
	colBits := bits.Len(uint(max(cols-1, 0)))
	if list.count() == 1 && colBits <= withinBits {
		return 0
	}
	return min(max(colBits-bucketBits, 0), withinBits)
}

func deal[I Index, T kernels.Float](s *sorter, e listing[I, T]) dealt {
	list := pieces(len(e.payoffs))
	shift := bucketShift(list, e.cols)
	buckets, places := (e.cols+1<<shift-1)>>shift, make([][]int64, list.count())
	list.each(s.m, func(piece, from, to int) {
		counts := make([]int64, buckets)
		for _, j := range e.colIndex[from:to] {
			counts[j>>shift]++
		}
		places[piece] = counts
	})
	if s.m.Err() != nil {
		return dealt{}
	}
	t := kernels.Sparse{Rows: e.cols, Cols: e.rows, Start: make([]int64, buckets+1)}
	var at int64
	for bucket := range buckets {
		for _, next := range places {
			next[bucket], at = at, at+next[bucket]
		}
		t.Start[bucket+1] = at
	}
	t.Index, t.F64 = s.take(len(e.payoffs))
	if shift > 0 && s.within == nil {
		s.within = make([]uint16, len(e.payoffs))
	}
	list.each(s.m, func(piece, from, to int) {
		_ = e.findRows.each(from, to, func(first int, rows []int64) error {
			next, index, values, within := places[piece], t.Index, t.F64, s.within
			cols, payoffs := e.colIndex[first:][:len(rows)], e.payoffs[first:][:len(rows)]
			for k, j := range cols {
				at := next[j>>shift]
				next[j>>shift]++
				index[at], values[at] = int32(rows[k]), float64(payoffs[k])
				if shift > 0 {
					within[at] = uint16(j & (1<<shift - 1))
				}
			}
			return nil
		})
	})
	return dealt{t, shift}
}

// finish sorts each bucket.
func (s *sorter) finish(d dealt) kernels.Sparse {
	if d.shift == 0 {
		return d.Sparse
	}
	t := kernels.Sparse{Rows: d.Rows, Cols: d.Cols, Start: make([]int64, d.Rows+1)}
	t.Index, t.F64 = s.take(len(d.Index))
	s.m.Each(len(d.Start)-1, func(bucket int) {
		from, to := d.Start[bucket], d.Start[bucket+1]
		within, index, values := s.within[from:to], d.Index[from:to], d.F64[from:to]
		next := t.Start[1:][bucket<<d.shift : min((bucket+1)<<d.shift, t.Rows)] // it ends as the rows' ends
		for _, i := range within {
			next[i]++
		}
		for i, count := range next {
			next[i], from = from, from+count
		}
		for k, i := range within {
			t.Index[next[i]], t.F64[next[i]] = index[k], values[k]
			next[i]++
		}
	})
	s.spare = d.Sparse
	return t
}
