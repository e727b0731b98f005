package simd

import "math"

// Plain runs anywhere, and is the definition that the other tiers are
// tested against.
var Plain = Tier{
	Name:     "go",
	Scan:     plainScan,
	Gather:   plainGather,
	Sketch:   plainSketch,
	AtLeast:  plainAtLeast,
	Largest:  plainLargest,
	Excess:   plainExcess,
	Random:   plainRandom,
	Checksum: plainChecksum,
	Multiply: plainMultiply,
	Exchange: plainExchange,
	Blend:    plainBlend,
	Regret:   plainRegret,
	Bytes:    &PlainBytes,

	WeightedExcess: plainWeightedExcess,
}

func plainScan(t Tile) {
	switch t.EntryBytes() {
	case 1:
		scanRows(t, t.U8)
	case 4:
		scanRows(t, t.F32)
	default:
		scanRows(t, t.F64)
	}
}

func scanRows[T Entry](t Tile, data []T) {
	f := t.View
	for r := range t.Rows.Len() {
		row := data[t.Row(t.Rows.From+r)*t.Stride:][t.Cols.From:t.Cols.To]
		if t.Y != nil {
			sum := 0.0
			for j, y := range t.Y[:len(row)] {
				sum += f.apply(float64(row[j])) * y
			}
			t.RY[r] = sum
		}
		if t.X != nil {
			x, rtx := t.X[r], t.RTX[:len(row)]
			for j, a := range row {
				rtx[j] += f.apply(float64(a)) * x
			}
		}
		if t.Extremes != nil {
			Widen(t.Extremes, row)
		}
	}
}

// Widen extends e, the least and the greatest so far, to values.
func Widen[T Entry](e *Extremes, values []T) {
	for _, a := range values {
		if float64(a) < e.Min {
			e.Min = float64(a)
		}
		if float64(a) > e.Max {
			e.Max = float64(a)
		}
	}
}

func plainGather(g GatherTile) {
	if g.Dst.F32 != nil {
		gatherEntries(g, g.Dst.F32, g.Src.F32)
	} else {
		gatherEntries(g, g.Dst.F64, g.Src.F64)
	}
}

func gatherEntries[T Entry](g GatherTile, dst, src []T) {
	for r := range g.Rows.Len() {
		row := src[g.Src.Row(g.Rows.From+r)*g.Src.Stride:]
		for c, j := range g.Cols {
			dst[(g.FirstRow+c)*g.Dst.Stride+g.FirstCol+r] = row[j]
		}
	}
}

func plainSketch(t SketchTile) {
	for i := t.Rows.From; i < t.Rows.To; i++ {
		for j := t.Cols.From; j < t.Cols.To; j++ {
			t.Dst.U8[j*t.Dst.Stride+i] = uint8(math.RoundToEven(t.Src.At(i, j)))
		}
	}
}

func plainAtLeast(values []float64, floor float64, index []int) int {
	n := 0
	for i, v := range values {
		if v >= floor {
			index[n] = i
			n++
		}
	}
	return n
}

func plainLargest(values []float64) float64 {
	largest := math.Inf(-1)
	for _, v := range values {
		if v > largest {
			largest = v
		}
	}
	return largest
}

// plainExcess sums and counts the positive differences value − level.
func plainExcess(values []float64, level float64) (sum float64, count int) {
	for _, v := range values {
		if v > level {
			sum += v - level
			count++
		}
	}
	return sum, count
}

func plainWeightedExcess(values, weights []float64, level float64) (sum, weight float64) {
	for i, v := range values {
		if v > level {
			sum, weight = sum+weights[i]*(v-level), weight+weights[i]
		}
	}
	return sum, weight
}

func plainChecksum(words []uint32) (sum uint32) {
	for _, w := range words {
		sum ^= w
	}
	return sum
}

func plainMultiply(b Band, scale float64, y, sums []float64) {
	if b.Values.F32 != nil {
		multiplyBand(b.Col, b.Row, b.Values.F32, scale, y, sums)
	} else {
		multiplyBand(b.Col, b.Row, b.Values.F64, scale, y, sums)
	}
}

func multiplyBand[T Entry](col []int32, row []uint16, values []T, scale float64, y, sums []float64) {
	row, values = row[:len(col)], values[:len(col)]
	for k, j := range col {
		sums[row[k]] += float64(values[k]) * scale * y[j]
	}
}

func plainBlend(z, towards []float64, share float64) {
	for i, t := range towards[:len(z)] {
		z[i] = (1-share)*z[i] + share*t
	}
}

func plainExchange(a []float64, rows, cols, row, col int, norms []float64, byColumn bool) {
	pivotRow := a[row*cols:][:cols]
	inverse := 1 / pivotRow[col]
	for j := range pivotRow {
		pivotRow[j] *= inverse
	}
	pivotRow[col] = inverse
	clear(norms)
	for r := range rows {
		line := a[r*cols:][:cols]
		if factor := line[col]; r != row {
			line[col] = 0
			for j, p := range pivotRow {
				line[j] -= factor * p
			}
		}
		if byColumn {
			for j, x := range line {
				norms[j] += x * x
			}
			continue
		}
		sum := 0.0
		for _, x := range line {
			sum += x * x
		}
		norms[r] = sum
	}
}
