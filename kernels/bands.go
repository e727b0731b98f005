package kernels

import (
	"github.com/dgfast/dgfast/kernels/internal/simd"
)

// bandRows sums take 256 kB, and stay in the L2 cache.
const bandRows = 1 << 15

// Bands is a sparse matrix cut into bands of rows, each with its entries in the order of their
// columns. A product then reads its vector from left to right, where compressed rows would miss
// the cache at nearly every entry, and jumps about only among a band's sums.
type Bands struct {
	rows, cols int
	bands      []band
	col        []int32
	row        []uint16 // within the band
	values     Matrix
}

type band struct{ rows, entries span }

// BandBytes is the memory of a's Bands.
func BandBytes(a Sparse) float64 {
	return float64(len(a.Index)) * float64(6+Matrix{F32: a.F32}.EntryBytes())
}

// NewBands copies a, given also its transpose.
func NewBands(a, transposed Sparse) *Bands {
	const fewestBands = 16 // for the threads to share
	count := len(a.Index)
	b := &Bands{rows: a.Rows, cols: a.Cols, col: make([]int32, count), row: make([]uint16, count)}
	bandOf, next := make([]int32, a.Rows), []int(nil)
	for from, to := 0, 0; from < a.Rows; from = to {
		for ; to < a.Rows && to-from < bandRows && a.Start[to]-a.Start[from] <= int64(max(count/fewestBands, tileEntries)); to++ {
			bandOf[to] = int32(len(b.bands))
		}
		b.bands, next = append(b.bands, band{span{From: from, To: to}, span{From: int(a.Start[from]), To: int(a.Start[to])}}), append(next, int(a.Start[from]))
	}
	if transposed.F32 != nil {
		b.values.F32 = fillBands(b, transposed, transposed.F32, bandOf, next)
	} else {
		b.values.F64 = fillBands(b, transposed, transposed.F64, bandOf, next)
	}
	return b
}

func fillBands[T Float](b *Bands, transposed Sparse, values []T, bandOf []int32, next []int) []T {
	sorted := Alloc[T](len(values))
	for j := range transposed.Rows {
		for k := transposed.Start[j]; k < transposed.Start[j+1]; k++ {
			i := int(transposed.Index[k])
			at := &next[bandOf[i]]
			b.col[*at], b.row[*at], sorted[*at] = int32(j), uint16(i-b.bands[bandOf[i]].rows.From), values[k]
			*at++
		}
	}
	return sorted
}

// Multiply sets ry to scale·R·y.
func (b *Bands) Multiply(m *Machine, scale float64, y, ry []float64) {
	Products{Y: y, RY: ry}.check(b.rows, b.cols)
	m.Each(len(b.bands), func(task int) {
		r, e := b.bands[task].rows, b.bands[task].entries
		if clear(ry[r.From:r.To]); e.Len() > 0 {
			m.tier.Multiply(b.entries(e), scale, y, ry[r.From:r.To])
		}
	})
}

func (b *Bands) entries(e span) simd.Band {
	band := simd.Band{Col: b.col[e.From:e.To], Row: b.row[e.From:e.To]}
	if b.values.F32 != nil {
		band.Values.F32 = b.values.F32[e.From:e.To]
	} else {
		band.Values.F64 = b.values.F64[e.From:e.To]
	}
	return band
}
