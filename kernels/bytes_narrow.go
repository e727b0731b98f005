package kernels

import (
	"slices"

	"github.com/dgfast/dgfast/kernels/internal/pages"
	"github.com/dgfast/dgfast/kernels/internal/simd"
)

// Narrow keeps only the listed rows and columns, each in increasing order. It works in place,
// and gives back the pages that fall free. Fill must not follow.
func (b *Bytes) Narrow(m *Machine, rows, cols []int) {
	checkIndex(rows, b.rows)
	checkIndex(cols, b.cols)
	if len(rows) == 0 || len(cols) == 0 || !increasing(rows) || !increasing(cols) {
		panic("kernels: a list of rows or columns is empty or out of order")
	}
	stride := pages.CacheLine * ceilDiv(len(cols), pages.CacheLine)
	steps, covered := planSteps(cols, stride)
	height := max(1, tileEntries/b.stride)
	// Rows move side by side in waves, each of which lands wholly before the first row that it reads.
	// A row alone may overlap itself, since each byte moves to the left.
	for from := 0; from < len(rows); {
		count := min(max(rows[from]*b.stride/stride-from, 1), len(rows)-from)
		m.Each(ceilDiv(count, height), func(task int) {
			part := piece(task, height, count)
			for r := from + part.From; r < from+part.To; r++ {
				dst, src := b.data[r*stride:][:stride], b.data[rows[r]*b.stride:][:b.stride]
				m.tier.Bytes.Pick(dst, src, steps)
				for c := covered; c < len(cols); c++ {
					dst[c] = src[cols[c]]
				}
			}
		})
		from += count
	}
	pages.Release(b.data[len(rows)*stride : len(b.data) : len(b.data)])
	b.rows, b.cols, b.stride, b.data = len(rows), len(cols), stride, b.data[:len(rows)*stride]
	b.rowShift, b.rowScale = picked(b.rowShift, rows), picked(b.rowScale, rows)
	b.colShift, b.colScale = picked(b.colShift, cols), picked(b.colScale, cols)
	b.y, b.weights = make([]int16, stride), make([]int16, len(rows))
}

func increasing(index []int) bool {
	return slices.IsSorted(index) && len(slices.Compact(slices.Clone(index))) == len(index)
}

func picked(v []float64, index []int) []float64 {
	for k, i := range index {
		v[k] = v[i]
	}
	return v[:len(index)]
}

// planSteps picks the first columns, as far as a step's whole width stays within the new row.
// A step reads an aligned piece, so it overwrites nothing that a later one needs.
func planSteps(cols []int, stride int) (steps []simd.ByteStep, covered int) {
	for covered < len(cols) && covered+simd.StepBytes <= stride {
		from := cols[covered] / simd.StepBytes * simd.StepBytes
		s := simd.ByteStep{From: int32(from), To: int32(covered)}
		for k := 0; covered < len(cols) && cols[covered] < from+simd.StepBytes; k, covered = k+1, covered+1 {
			s.Order[k] = uint8(cols[covered] - from)
		}
		steps = append(steps, s)
	}
	return steps, covered
}
