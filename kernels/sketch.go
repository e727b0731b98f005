package kernels

import (
	"github.com/dgfast/dgfast/kernels/internal/pages"
	"github.com/dgfast/dgfast/kernels/internal/simd"
)

// Sketch returns aᵀ with each entry rounded to one of 256 evenly spaced levels
// within e, which must hold every entry and more than one value. The result
// takes a byte an entry, outside the Go heap, and must not be used after free.
// Scan and GatherRows accept it.
func (m *Machine) Sketch(a Matrix, e Extremes) (sketch Block, free func(), err error) {
	const height, width = 256, 1024
	src := Block{Matrix: a, Map: Affine{Shift: e.Min, Scale: 255 / (e.Max - e.Min)}}
	if src.check(); a.u8 != nil {
		panic("kernels: cannot sketch a sketch")
	}
	dst := Matrix{Rows: a.Cols, Cols: a.Rows}
	if dst.u8, free, err = pages.Map(a.Rows * a.Cols); err != nil {
		return Block{}, nil, err
	}
	// A tile writes to many pages, and the first few tiles would take all the faults.
	m.Each(ceilDiv(len(dst.u8), pages.Huge), func(page int) { dst.u8[page*pages.Huge] = 0 })
	bands := ceilDiv(a.Cols, width)
	m.Each(bands*ceilDiv(a.Rows, height), func(task int) {
		m.tier.Sketch(simd.SketchTile{Src: src.view(), Dst: dst.view(), Rows: piece(task/bands, height, a.Rows), Cols: piece(task%bands, width, a.Cols)})
	})
	return Block{Matrix: dst, Map: Affine{Shift: -e.Min * src.Map.Scale, Scale: 1 / src.Map.Scale}}, free, nil
}
