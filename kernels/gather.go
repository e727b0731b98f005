package kernels

import (
	"unsafe"

	"github.com/dgfast/dgfast/kernels/internal/simd"
)

// A gather tile's source and destination lines fit the L2 cache together.
const (
	gatherRows = 256
	gatherCols = 256
)

// GatherColumns copies column cols[c] of a into row c of dst, which has a's
// entry type. With all columns it transposes a.
func (m *Machine) GatherColumns(dst, a Matrix, cols []int) {
	src := Block{Matrix: a}
	src.check()
	Block{Matrix: dst}.check()
	checkIndex(cols, a.Cols)
	if dst.Rows != len(cols) || dst.Cols != a.Rows || dst.EntryBytes() != a.EntryBytes() || a.u8 != nil {
		panic("kernels: destination does not match the gathered columns")
	}
	// Consecutive tasks write to distant pages, so that threads do not wait for
	// each other's page faults in a fresh destination.
	bands := ceilDiv(len(cols), gatherCols)
	m.Each(bands*ceilDiv(a.Rows, gatherRows), func(task int) {
		r, c := piece(task/bands, gatherRows, a.Rows), piece(task%bands, gatherCols, len(cols))
		m.tier.Gather(simd.GatherTile{Src: src.view(), Rows: r, Cols: cols[c.From:c.To], Dst: dst.view(), FirstRow: c.From, FirstCol: r.From})
	})
}

// combineColumns sets ry to the sum of weights[c] times column cols[c] of b.
func (m *Machine) combineColumns(b Block, cols []int, weights, ry []float64) {
	clear(ry)
	if len(cols) == 0 {
		return
	}
	height := max(gatherRows, 16*ceilDiv(tileEntries/GatherCost, 16*len(cols)))
	if tasks := ceilDiv(len(ry), height); tasks > wave {
		height = 16 * ceilDiv(len(ry), 16*wave*ceilDiv(tasks, wave))
	}
	m.Each(ceilDiv(len(ry), height), func(task int) {
		s := borrow()
		defer s.giveBack()
		r := piece(task, height, len(ry))
		for band := range ceilDiv(len(cols), gatherCols) {
			c := piece(band, gatherCols, len(cols))
			lines := s.buffer.Matrix(c.Len(), r.Len(), b.Matrix.EntryBytes())
			m.tier.Gather(simd.GatherTile{Src: b.view(), Rows: r, Cols: cols[c.From:c.To], Dst: lines.view()})
			m.Accumulate(Block{Matrix: lines, Map: b.Map}, Products{X: weights[c.From:c.To], RTX: ry[r.From:r.To]}, nil)
		}
	})
}

// GatherRows copies the mapped entries (r, cols[c]) of b to dst[r·len(cols)+c].
func GatherRows[T Float](m *Machine, dst []T, b Block, cols []int) {
	rows, width := b.Size()
	if len(cols) == 0 {
		return
	}
	b.Map = b.Map.explicit()
	height := ceilDiv(tileEntries, len(cols))
	m.Each(ceilDiv(rows, height), func(task int) {
		part := piece(task, height, rows)
		for r := part.From; r < part.To; r++ {
			out, start := dst[r*len(cols):][:len(cols)], b.row(r)*width
			switch b.Matrix.EntryBytes() {
			case 1:
				pick(out, b.Matrix.u8[start:][:width], cols, b.Map)
			case 4:
				pick(out, b.Matrix.F32[start:][:width], cols, b.Map)
			default:
				pick(out, b.Matrix.F64[start:][:width], cols, b.Map)
			}
		}
	})
}

func pick[D Float, S simd.Entry](dst []D, row []S, cols []int, f Affine) {
	dst = dst[:len(cols)]
	for c, j := range cols {
		dst[c] = D((float64(row[j]) - f.Shift) * f.Scale)
	}
}

// Checksum returns the exclusive or of a's 32-bit words. It does the least that
// reads every byte, and so is the yardstick for the speed of a scan.
func (m *Machine) Checksum(a Matrix) uint32 {
	Block{Matrix: a}.check()
	first := unsafe.Pointer(unsafe.SliceData(a.F64))
	if a.F32 != nil {
		first = unsafe.Pointer(unsafe.SliceData(a.F32))
	} else if a.u8 != nil {
		first = unsafe.Pointer(unsafe.SliceData(a.u8))
	}
	words := unsafe.Slice((*uint32)(first), a.Rows*a.Cols*a.EntryBytes()/4)
	length := max(tileEntries, 16*ceilDiv(len(words), 16*mostTiles))
	sums := make([]uint32, ceilDiv(len(words), length))
	m.Each(len(sums), func(task int) {
		part := piece(task, length, len(words))
		sums[task] = m.tier.Checksum(words[part.From:part.To])
	})
	return simd.Plain.Checksum(sums)
}
