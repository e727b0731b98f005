package kernels

import (
	"math"
	"sort"
)

// Sparse is a matrix by compressed rows: row i has the entries from Start[i] up to
// Start[i+1], in the columns Index. One of F32 and F64 holds them. All others are 0.
//
// The kernels trust Start and Index, since checking them would cost a read.
type Sparse struct {
	Rows, Cols int
	Start      []int64
	Index      []int32
	F32        []float32
	F64        []float64
}

// Value returns the k-th stored entry.
func (a Sparse) Value(k int64) float64 {
	if a.F32 != nil {
		return float64(a.F32[k])
	}
	return a.F64[k]
}

// workBefore counts the rows before i and their entries.
func (a Sparse) workBefore(i int) int64 { return a.Start[i] + int64(i) }

// rowsOf cuts the rows into so many pieces of about equal work, and returns one.
func (a Sparse) rowsOf(piece, pieces int) span {
	border := func(piece int) int {
		work := a.workBefore(a.Rows) * int64(piece) / int64(pieces)
		return sort.Search(a.Rows, func(i int) bool { return a.workBefore(i) >= work })
	}
	return span{From: border(piece), To: border(piece + 1)}
}

// shards is the number of pieces for threads to share, by the matrix alone.
func (a Sparse) shards() int { return int(max(1, min(a.workBefore(a.Rows)/bandEntries, 4*mostTiles))) }

// Multiply sets ry to f(a)·y. The map f applies to the zeros too. [Bands] are faster.
func (m *Machine) Multiply(a Sparse, f Affine, y, ry []float64) {
	Products{Y: y, RY: ry}.check(a.Rows, a.Cols)
	f, total := f.explicit(), 0.0
	for j := 0; f.Shift != 0 && j < len(y); j++ {
		total += y[j]
	}
	count := a.shards()
	m.Each(count, func(shard int) {
		switch r := a.rowsOf(shard, count); {
		case f.Shift != 0:
			multiplyShifted(a, f, r, y, total, ry)
		case a.F32 != nil:
			multiplyRows(a.Start[r.From:], a.Index, a.F32, f.Scale, y, ry[r.From:r.To])
		default:
			multiplyRows(a.Start[r.From:], a.Index, a.F64, f.Scale, y, ry[r.From:r.To])
		}
	})
}

func multiplyRows[T Float](start []int64, index []int32, values []T, scale float64, y, ry []float64) {
	for i := range ry {
		cols := index[start[i]:start[i+1]]
		row, sum := values[start[i]:][:len(cols)], 0.0
		for k, j := range cols {
			sum += float64(row[k]) * scale * y[j]
		}
		ry[i] = sum
	}
}

// multiplyShifted keeps the digits of a full row of payoffs that lie far from 0.
func multiplyShifted(a Sparse, f Affine, rows span, y []float64, total float64, ry []float64) {
	for i := rows.From; i < rows.To; i++ {
		sum, rest := 0.0, total
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			sum, rest = sum+f.Apply(a.Value(k))*y[a.Index[k]], rest-y[a.Index[k]]
		}
		ry[i] = sum
		if a.Start[i+1]-a.Start[i] < int64(a.Cols) {
			ry[i] += f.Apply(0) * rest
		}
	}
}

// Deviation returns xᵀ|f(a) − centre|y, for a y that sums to 1.
func (m *Machine) Deviation(a Sparse, f Affine, x, y []float64, centre float64) (sum float64) {
	count := a.shards()
	sums, ofZero := make([]float64, count), math.Abs(f.Apply(0)-centre)
	m.Each(count, func(shard int) {
		r, own := a.rowsOf(shard, count), 0.0
		for i := r.From; i < r.To; i++ {
			row, rest := 0.0, 1.0
			for k := a.Start[i]; k < a.Start[i+1]; k++ {
				row, rest = row+math.Abs(f.Apply(a.Value(k))-centre)*y[a.Index[k]], rest-y[a.Index[k]]
			}
			if a.Start[i+1]-a.Start[i] < int64(a.Cols) {
				row += ofZero * max(rest, 0)
			}
			own += x[i] * row
		}
		sums[shard] = own
	})
	for _, s := range sums {
		sum += s
	}
	return sum
}
