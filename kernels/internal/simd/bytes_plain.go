package simd

import "math"

const (
	// ByteZero is the byte that stands for 0.
	ByteZero = 128
	// MostWeight bounds the integers that multiply bytes.
	MostWeight = math.MaxInt16
	// SweepRows is the most rows whose weighted bytes always fit in 32 bits.
	SweepRows = 512
	// StepBytes is the width of a shuffle.
	StepBytes = 16
)

// ByteTier is one implementation of the integer loops.
type ByteTier struct {
	Name  string
	Sweep func(t ByteTile)
	Round func(r ByteRow) (shift, scale float64)
	Pick  func(dst, src []uint8, steps []ByteStep)
}

// PlainBytes defines what the other byte tiers compute.
var PlainBytes = ByteTier{Name: "go", Sweep: plainSweep, Round: plainRound, Pick: plainPick}

// ByteTile is one read of some rows, at most SweepRows of which have a weight.
type ByteTile struct {
	A      []uint8
	Stride int

	// If Y is not nil, Dots gets each row's product with it. It holds the even
	// columns' weights, and then the odd ones'.
	Y    []int16
	YSum int64
	Dots []float64
	// If Rule is not nil, it holds a, b and c for each row, whose weight becomes
	// max(a + b·dot, c), rounded and clipped.
	Rule    []float64
	Weights []int16
	// If Sums is not nil, it gets the sum of the weighted rows.
	Sums, Room []int32
}

// ByteStep copies src[from+order[k]] to dst[to+k], and reads all before it writes.
type ByteStep struct {
	From, To int32
	Order    [StepBytes]uint8
}

func plainPick(dst, src []uint8, steps []ByteStep) {
	for _, s := range steps {
		from, to := [StepBytes]uint8(src[s.From:]), dst[s.To:][:StepBytes]
		for k, at := range s.Order {
			to[k] = from[at%StepBytes]
		}
	}
}

func plainSweep(t ByteTile) {
	clear(t.Sums)
	for r := range len(t.A) / t.Stride {
		row := t.A[r*t.Stride:][:t.Stride]
		if t.Y != nil {
			dot := int64(0)
			for k, even := range t.Y[:t.Stride/2] {
				dot += (int64(row[2*k])-ByteZero)*int64(even) + (int64(row[2*k+1])-ByteZero)*int64(t.Y[t.Stride/2+k])
			}
			t.Dots[r] = float64(dot)
		}
		if t.Rule != nil {
			w := max(t.Rule[3*r]+float64(t.Rule[3*r+1]*t.Dots[r]), t.Rule[3*r+2], -MostWeight)
			t.Weights[r] = int16(math.RoundToEven(min(w, MostWeight)))
		}
		if t.Sums == nil || t.Weights[r] == 0 {
			continue
		}
		sums, w := t.Sums[:len(row)], int32(t.Weights[r])
		for j, b := range row {
			sums[j] += w * (int32(b) - ByteZero)
		}
	}
}

// ByteRow rounds one row of src, or its listed columns, so that
//
//	((entry − colShift)·r.Scale − shift)·colGain ≈ scale·(dst − ByteZero).
//
// The gains' squares sum to 1. They, room and dst are padded to whole cache lines.
type ByteRow struct {
	Src       View
	Row, Next int // Next is worth reading ahead
	Cols      []int32
	Scale     float64
	ColShift  View // one row of src's type
	ColGain   []float32
	Room      []float32
	Dst       []uint8
}

func plainRound(r ByteRow) (shift, scale float64) {
	clear(r.Room)
	for j := range r.ColShift.Stride {
		col := j
		if r.Cols != nil {
			col = int(r.Cols[j])
		}
		r.Room[j] = float32((r.Src.At(r.Row, col)-r.ColShift.At(0, j))*r.Scale) * r.ColGain[j]
		shift += float64(r.Room[j]) * float64(r.ColGain[j])
	}
	for j, gain := range r.ColGain {
		r.Room[j] -= float32(shift) * gain
		scale = max(scale, math.Abs(float64(r.Room[j]))/127)
	}
	for j, v := range r.Room {
		r.Dst[j] = uint8(ByteZero + math.RoundToEven(float64(v)/max(scale, 0x1p-100)))
	}
	return shift, scale
}
