package kernels

import (
	"github.com/dgfast/dgfast/kernels/internal/pages"
	"github.com/dgfast/dgfast/kernels/internal/simd"
)

const (
	bandRows    = 1 << 15 // their sums take 256 kB, and stay in the L2 cache
	bandEntries = 1 << 14 // fewer would not repay handing them to a thread
)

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

// NewBands is [Machine.Bands] for one thread.
func NewBands(a, transposed Sparse) *Bands {
	m, _ := New("go", 1)
	return m.Bands(a, transposed)
}

// Bands copies a, given also its transpose, into bands enough for m's threads. A row adds up its
// entries from left to right in any band, so the cuts never change a product.
func (m *Machine) Bands(a, transposed Sparse) *Bands {
	count, width := len(a.Index), 1
	if count >= 2*bandEntries {
		width = m.team.Width()
	}
	b := &Bands{rows: a.Rows, cols: a.Cols, bands: cutBands(a, width), col: pages.Alloc[int32](count), row: pages.Alloc[uint16](count)}
	if transposed.F32 != nil {
		b.values.F32 = fillBands(m, b, transposed, transposed.F32, width)
	} else {
		b.values.F64 = fillBands(m, b, transposed, transposed.F64, width)
	}
	return b
}

// cutBands gives each thread as many bands as the next, and no more than it must: each reads the whole vector.
func cutBands(a Sparse, threads int) (bands []band) {
	const fewestBands = 16 // a later Machine may have more threads
	wanted := threads * ceilDiv(max(fewestBands, ceilDiv(a.Rows, bandRows)), threads)
	wanted = max(1, min(wanted, len(a.Index)/bandEntries))
	if wanted > threads {
		wanted -= wanted % threads
	}
	for piece := range wanted {
		rows := a.rowsOf(piece, wanted)
		for part, parts := 0, ceilDiv(rows.Len(), bandRows); part < parts; part++ {
			from, to := rows.From+rows.Len()*part/parts, rows.From+rows.Len()*(part+1)/parts
			bands = append(bands, band{span{From: from, To: to}, span{From: int(a.Start[from]), To: int(a.Start[to])}})
		}
	}
	return bands
}

// fillBands deals the entries into the bands. Each thread takes some neighbouring columns.
func fillBands[T Float](m *Machine, b *Bands, transposed Sparse, values []T, threads int) []T {
	bandOf := make([]int32, b.rows)
	m.Each(len(b.bands), func(task int) {
		rows := b.bands[task].rows
		for i := rows.From; i < rows.To; i++ {
			bandOf[i] = int32(task)
		}
	})
	places := b.places(m, transposed, bandOf, max(1, min(threads, len(values)/bandEntries)))
	sorted := Alloc[T](len(values))
	m.Each(len(places), func(piece int) {
		cols, next := transposed.rowsOf(piece, len(places)), places[piece]
		for j := cols.From; j < cols.To; j++ {
			for k := transposed.Start[j]; k < transposed.Start[j+1]; k++ {
				i := int(transposed.Index[k])
				at := &next[bandOf[i]]
				b.col[*at], b.row[*at], sorted[*at] = int32(j), uint16(i-b.bands[bandOf[i]].rows.From), values[k]
				*at++
			}
		}
	})
	return sorted
}

// places finds, for each piece of the columns, where its entries start in each band.
func (b *Bands) places(m *Machine, transposed Sparse, bandOf []int32, pieces int) [][]int {
	places := make([][]int, pieces)
	for piece := range places {
		places[piece] = make([]int, len(b.bands), len(b.bands)+pages.CacheLine/8) // no two share a line
	}
	m.Each(pieces-1, func(piece int) {
		cols, counts := transposed.rowsOf(piece, pieces), places[piece+1]
		for _, i := range transposed.Index[transposed.Start[cols.From]:transposed.Start[cols.To]] {
			counts[bandOf[i]]++
		}
	})
	for k, band := range b.bands {
		at := band.entries.From
		for _, next := range places {
			at += next[k]
			next[k] = at
		}
	}
	return places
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
