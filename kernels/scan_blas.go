package kernels

import (
	cblas "gonum.org/v1/gonum/blas"

	"github.com/dgfast/dgfast/kernels/internal/blas"
	"github.com/dgfast/dgfast/kernels/internal/pages"
	"github.com/dgfast/dgfast/kernels/internal/simd"
)

// panelEntries keeps a panel in the L2 cache between its two products.
const panelEntries = 1 << 15

func blasTiers() []*simd.Tier {
	if !blas.Linked {
		return nil
	}
	t := simd.Plain
	t.Name, t.Scan = blasTier, blasScan
	return []*simd.Tier{&t}
}

// blasScan calls dgemv on panels of rows. sgemv would sum in float32, so
// float32 entries are widened first.
func blasScan(t simd.Tile) {
	s := borrow()
	defer s.giveBack()
	width := t.Cols.Len()
	if width == 0 {
		clear(t.RY)
		return
	}
	height := max(4, panelEntries/width)
	for p := range ceilDiv(t.Rows.Len(), height) {
		r := piece(p, height, t.Rows.Len())
		panel, stride := panel(&t, span{From: t.Rows.From + r.From, To: t.Rows.From + r.To}, s)
		if t.Y != nil {
			clear(t.RY[r.From:r.To]) // β = 0 does not clear a NaN in every OpenBLAS
			blas.Dense.Dgemv(cblas.NoTrans, r.Len(), width, 1, panel, stride, t.Y, 1, 1, t.RY[r.From:r.To], 1)
		}
		if t.X != nil {
			blas.Dense.Dgemv(cblas.Trans, r.Len(), width, 1, panel, stride, t.X[r.From:r.To], 1, 1, t.RTX, 1)
		}
		for i := 0; t.Extremes != nil && i < r.Len(); i++ {
			simd.Widen(t.Extremes, panel[i*stride:][:width])
		}
	}
}

// panel returns the tile's mapped entries in some rows as float64, in place
// where they are stored that way and aligned.
func panel(t *simd.Tile, rows span, s *scratch) (entries []float64, stride int) {
	a, f, width := &t.View, Affine{Shift: t.Shift, Scale: t.Scale}, t.Cols.Len()
	if a.EntryBytes() == 8 && t.Index == nil && f.Scale == 0 && blas.IsAligned(a.F64) {
		return a.F64[rows.From*a.Stride+t.Cols.From:], a.Stride
	}
	entries = pages.Resize(&s.floats, rows.Len()*width)
	for r := range rows.Len() {
		start := t.Row(rows.From+r)*a.Stride + t.Cols.From
		switch a.EntryBytes() {
		case 1:
			convert(entries[r*width:], a.U8[start:][:width], f)
		case 4:
			convert(entries[r*width:], a.F32[start:][:width], f)
		default:
			convert(entries[r*width:], a.F64[start:][:width], f)
		}
	}
	return entries, width
}

func convert[T simd.Entry](dst []float64, src []T, f Affine) {
	dst = dst[:len(src)]
	for j, a := range src {
		dst[j] = f.Apply(float64(a))
	}
}

const blasTier = "blas"
