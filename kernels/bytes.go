package kernels

import (
	"math"

	"github.com/dgfast/dgfast/kernels/internal/pages"
	"github.com/dgfast/dgfast/kernels/internal/simd"
)

// Bytes is a matrix at one byte an entry, for steering. Each row and each column
// has a shift and a scale of its own, so an entry's error is about 1/500 of how
// much its row varies, in its column's units.
//
// Its products round their vectors to 16 bits and sum in integers. It is for one
// goroutine, and must be freed.
type Bytes struct {
	rows, cols, stride int
	data               []uint8
	free               func()

	// Entry (i, j) is rowShift[i] + colShift[j] + rowScale[i]·colScale[j]·(byte − simd.ByteZero).
	rowShift, rowScale []float64
	colShift, colScale []float64
	colGain            []float32 // 1/colScale
	source             Affine    // the map of the rows that fill it
	sourceShift        Matrix    // colShift before that map, in those rows' type
	picks              []int32   // the source's columns; nil means all

	y, weights []int16
	rule       []float64
	sums       []int32 // of each tile
}

// NewBytes is [Machine.NewBytes] for one thread.
func NewBytes(rows int, cols []int, sample Block) (*Bytes, error) {
	m, _ := New("go", 1)
	return m.NewBytes(rows, cols, sample)
}

// NewBytes returns room for the listed columns of some rows, or for all columns if
// cols is nil. It takes the columns' shifts and scales from a sample of the rows.
func (m *Machine) NewBytes(rows int, cols []int, sample Block) (*Bytes, error) {
	sample.check()
	checkIndex(cols, sample.Matrix.Cols)
	b := &Bytes{rows: rows, cols: sample.Matrix.Cols, free: func() {}}
	if cols != nil {
		b.cols, b.picks = len(cols), make([]int32, len(cols))
		for c, j := range cols {
			b.picks[c] = int32(j)
		}
	}
	b.stride = pages.CacheLine * ceilDiv(b.cols, pages.CacheLine)
	if size := rows * b.stride; size < pages.Huge {
		b.data = make([]uint8, size)
	} else {
		var err error
		if b.data, b.free, err = pages.Map(size); err != nil {
			return nil, err
		}
	}
	b.rowShift, b.rowScale = make([]float64, rows), make([]float64, rows)
	b.y, b.weights = make([]int16, b.stride), make([]int16, rows)
	b.fitColumns(m, sample)
	b.source, b.sourceShift = sample.Map.explicit(), new(Buffer).Matrix(1, b.cols, sample.Matrix.EntryBytes())
	for j, shift := range b.colShift {
		shift = shift/b.source.Scale + b.source.Shift
		if b.sourceShift.F32 != nil {
			b.sourceShift.F32[j] = float32(shift)
		} else {
			b.sourceShift.F64[j] = shift
		}
		b.colShift[j] = b.source.Apply(b.sourceShift.At(0, j))
	}
	return b, nil
}

// Free gives the memory back.
func (b *Bytes) Free() {
	b.free()
	b.data, b.free = nil, func() {}
}

// fitColumns estimates each column's mean and deviation. It weighs the rows by
// their own deviations, or the largest would drown those in smaller units.
func (b *Bytes) fitColumns(m *Machine, sample Block) {
	// A column that looks flat in the sample may not be, and must not take its rows' scales.
	const flattest = 1.0 / 64
	count, _ := sample.Size()
	b.colShift, b.colScale, b.colGain = make([]float64, b.cols), make([]float64, b.cols), make([]float32, b.stride)
	means, variances := make([]float64, count), make([]float64, count)
	m.Each(count, func(r int) {
		s := borrow()
		defer s.giveBack()
		line := pages.Resize(&s.floats, b.cols)
		b.readLine(line, sample, r, 0)
		mean, variance := 0.0, 0.0
		for _, a := range line {
			mean += a
		}
		mean /= float64(b.cols)
		for _, a := range line {
			variance += (a - mean) * (a - mean)
		}
		means[r], variances[r] = mean, variance
	})
	total := 0.0
	for r, variance := range variances {
		if variance > 0x1p-400 {
			total += 1 / variance
		} else {
			variances[r] = 0
		}
	}
	const together = 256
	m.Each(ceilDiv(b.cols, together), func(task int) {
		c := piece(task, together, b.cols)
		line, shift, scale := make([]float64, c.Len()), b.colShift[c.From:c.To], b.colScale[c.From:c.To]
		for r, mean := range means {
			if variances[r] == 0 {
				continue
			}
			b.readLine(line, sample, r, c.From)
			for j, a := range line {
				weighted := (a - mean) / variances[r]
				shift[j] += weighted
				scale[j] += weighted * (a - mean)
			}
		}
	})
	typical := 0.0
	for j := range b.colShift {
		b.colShift[j] /= max(total, 0x1p-400)
		b.colScale[j] = math.Sqrt(max(0, b.colScale[j]-total*b.colShift[j]*b.colShift[j]))
		typical += b.colScale[j] / float64(b.cols)
	}
	squares := 0.0
	for j, s := range b.colScale {
		b.colScale[j] = flattest + s/max(typical, 0x1p-400)
		squares += 1 / (b.colScale[j] * b.colScale[j])
	}
	for j := range b.colScale {
		b.colScale[j] *= math.Sqrt(squares)
		b.colGain[j] = float32(1 / b.colScale[j])
	}
}

func (b *Bytes) readLine(line []float64, from Block, r, first int) {
	for c := range line {
		if b.picks == nil {
			line[c] = from.At(r, first+c)
		} else {
			line[c] = from.At(r, int(b.picks[first+c]))
		}
	}
}

// Fill rounds the rows of src into b, from row first on. They have the length,
// the type and the map of the sample's.
func (b *Bytes) Fill(m *Machine, first int, src Block) {
	src.check()
	rows, cols := src.Size()
	fits := b.picks == nil && cols == b.cols || b.picks != nil && b.cols > 0
	for _, j := range b.picks {
		fits = fits && int(j) < cols
	}
	if !fits || first < 0 || first+rows > b.rows || src.Matrix.EntryBytes() != b.sourceShift.EntryBytes() || src.Map.explicit() != b.source {
		panic("kernels: the rows do not fit the bytes")
	}
	// A task fills whole pages, so that threads do not wait for each other's faults.
	height := max(1, min(ceilDiv(pages.Huge, b.stride), ceilDiv(rows, 2*m.team.Width())))
	m.Each(ceilDiv(rows, height), func(task int) {
		s := borrow()
		defer s.giveBack()
		part := piece(task, height, rows)
		for r := part.From; r < part.To; r++ {
			b.rowShift[first+r], b.rowScale[first+r] = m.tier.Bytes.Round(simd.ByteRow{
				Src: src.Matrix.view(), Row: src.row(r), Next: src.row(min(r+1, rows-1)), Cols: b.picks, Scale: b.source.Scale,
				ColShift: b.sourceShift.view(), ColGain: b.colGain, Room: pages.Resize(&s.buffer.f32, b.stride),
				Dst: b.data[(first+r)*b.stride:][:b.stride],
			})
		}
	})
}

// At returns entry (i, j).
func (b *Bytes) At(i, j int) float64 {
	return b.rowShift[i] + b.colShift[j] + b.rowScale[i]*b.colScale[j]*(float64(b.data[i*b.stride+j])-simd.ByteZero)
}
