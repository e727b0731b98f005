package simd

import "unsafe"

// Tier is one implementation of the loops.
type Tier struct {
	Name     string
	Scan     func(t Tile)
	Gather   func(g GatherTile)
	Sketch   func(t SketchTile)
	AtLeast  func(values []float64, floor float64, index []int) int
	Largest  func(values []float64) float64
	Excess   func(values []float64, level float64) (sum float64, count int)
	Random   func(dst []float32, keys []uint32, base uint32, gaussian bool)
	Checksum func(words []uint32) uint32
	Multiply func(b Band, scale float64, y, sums []float64)
	Exchange func(a []float64, rows, cols, row, col int, norms []float64, byColumn bool)
	Blend    func(z, towards []float64, share float64)
	Regret   func(pass Pass, bundles []Bundle, r *Regrets, v []float64, kept float64)
	Bytes    *ByteTier

	WeightedExcess func(values, weights []float64, level float64) (sum, weight float64)
}

// Entry is the element type of a matrix.
type Entry interface{ float32 | float64 | uint8 }

// Span is the half-open range [From, To).
type Span struct{ From, To int }

// Len counts its members.
func (s Span) Len() int { return s.To - s.From }

// View is rows of a row-major matrix, whose entries one of F32, F64 and U8 holds.
type View struct {
	F32          []float32
	F64          []float64
	U8           []uint8
	Stride       int
	Index        []int   // the rows in view, in order; nil means all
	Shift, Scale float64 // an entry a counts as (a − Shift)·Scale; a Scale of 0 means a
}

// EntryBytes is the size of one entry.
func (v *View) EntryBytes() int {
	switch {
	case v.F32 != nil:
		return 4
	case v.U8 != nil:
		return 1
	}
	return 8
}

// Row returns the matrix's row that is row r of the view.
func (v *View) Row(r int) int {
	if v.Index != nil {
		return v.Index[r]
	}
	return r
}

// At returns the mapped entry (r, j).
func (v *View) At(r, j int) float64 {
	switch at := v.Row(r)*v.Stride + j; {
	case v.F32 != nil:
		return v.apply(float64(v.F32[at]))
	case v.U8 != nil:
		return v.apply(float64(v.U8[at]))
	default:
		return v.apply(v.F64[at])
	}
}

func (v *View) apply(a float64) float64 {
	if v.Scale == 0 {
		return a
	}
	return (a - v.Shift) * v.Scale
}

// pointer returns the address of the entry at a row-major offset.
func (v *View) pointer(offset int) unsafe.Pointer {
	switch {
	case v.F32 != nil:
		return unsafe.Pointer(unsafe.SliceData(v.F32[offset:]))
	case v.U8 != nil:
		return unsafe.Pointer(unsafe.SliceData(v.U8[offset:]))
	}
	return unsafe.Pointer(unsafe.SliceData(v.F64[offset:]))
}

// Extremes is the least and the greatest of some entries.
type Extremes struct{ Min, Max float64 }

// Tile is one piece of a scan. Its vectors cover only its own rows and columns. If Y is
// not nil, RY is set to R·Y, and if X is not nil, Rᵀ·X is added to RTX.
type Tile struct {
	View
	X, Y, RY, RTX []float64
	Rows, Cols    Span
	Extremes      *Extremes // if not nil, widened to the entries; needs X and Y
}

// GatherTile copies Src[r, Cols[c]] to Dst[FirstRow+c, FirstCol+r−Rows.From] for the
// rows r of the view. It does not apply the view's map.
type GatherTile struct {
	Src, Dst           View
	Rows               Span
	Cols               []int
	FirstRow, FirstCol int
}

// SketchTile rounds the mapped entries (i, j) of Src to bytes at Dst[j, i].
type SketchTile struct {
	Src, Dst   View
	Rows, Cols Span
}

// Band is some entries of a sparse matrix, at least one, with their places.
type Band struct {
	Col    []int32
	Row    []uint16
	Values View
}
