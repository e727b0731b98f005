package kernels

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/kernels/internal/pages"
	"github.com/dgfast/dgfast/kernels/internal/simd"
)

// Chain asks for two products in one read, where X follows from RY row by row:
//
//	RY = R·Y,  X = max(Base + Gain·RY, Floor),  RTX = Rᵀ·X.
//
// X is an output. It is also clipped, but never within ±Reach, and it is rounded
// to about Reach/32767 before it is summed.
type Chain struct {
	Products
	Base, Floor []float64
	Gain, Reach float64
}

// Scan computes the products that p asks for, and returns how many entries it read.
// Without a Y, it skips the rows where X is zero.
func (b *Bytes) Scan(m *Machine, p Products) (read int64) {
	p.check(b.rows, b.cols)
	t, rows := simd.ByteTile{}, 0
	var yUnit, xUnit float64
	if p.Y != nil {
		yUnit, t.YSum = b.roundY(m, p.Y)
	}
	if p.X != nil {
		xUnit, rows = b.roundX(m, p.X)
	}
	if p.Y != nil {
		t.Y, t.Dots, rows = b.y, p.RY, b.rows
	}
	tiles := b.sweep(m, t, rows, p.X != nil)
	if p.Y != nil {
		sum, shift := innerSums(m, p.Y, b.colShift)
		m.Spans(b.rows, func(from, to int) (_, _ float64) {
			dots, rowShift, rowScale := p.RY[from:to], b.rowShift[from:to], b.rowScale[from:to]
			for i, dot := range dots {
				dots[i] = rowShift[i]*sum + shift + rowScale[i]*yUnit*dot
			}
			return 0, 0
		})
	}
	if p.X != nil {
		sum, shift := innerSums(m, p.X, b.rowShift)
		b.finishRTX(m, p.RTX, tiles, xUnit, sum, shift)
	}
	return int64(rows) * int64(b.cols)
}

// Chain computes c, and returns how many entries it read.
func (b *Bytes) Chain(m *Machine, c Chain) (read int64) {
	if c.check(b.rows, b.cols); c.X == nil || c.Y == nil || len(c.Base) != b.rows || len(c.Floor) != b.rows {
		panic("kernels: the chain does not match the matrix")
	}
	yUnit, ySum := b.roundY(m, c.Y)
	sum, shift := innerSums(m, c.Y, b.colShift)
	xUnit := max(c.Reach*m.Max(b.rowScale)/simd.MostWeight, 0x1p-900)
	rule, inverse := pages.Resize(&b.rule, 3*b.rows), 1/xUnit
	m.Spans(b.rows, func(from, to int) (_, _ float64) {
		base, floor, rowShift, gain := c.Base[from:to], c.Floor[from:to], b.rowShift[from:to], c.Gain
		for i, scale := range b.rowScale[from:to] {
			toWeight, own := scale*inverse, rule[3*(from+i):][:3]
			own[0], own[1], own[2] = (base[i]+gain*(rowShift[i]*sum+shift))*toWeight, gain*scale*yUnit*toWeight, floor[i]*toWeight
		}
		return 0, 0
	})
	tiles := b.sweep(m, simd.ByteTile{Y: b.y, YSum: ySum, Dots: c.RY, Rule: rule}, b.rows, true)
	xSum, xShift := m.Spans(b.rows, func(from, to int) (xSum, xShift float64) {
		base, floor, rowShift, gain := c.Base[from:to], c.Floor[from:to], b.rowShift[from:to], c.Gain
		ry, x, weights := c.RY[from:to], c.X[from:to], b.weights[from:to]
		for i, scale := range b.rowScale[from:to] {
			ry[i] = rowShift[i]*sum + shift + scale*yUnit*ry[i]
			x[i] = max(base[i]+gain*ry[i], floor[i])
			if weights[i] == simd.MostWeight || weights[i] == -simd.MostWeight {
				x[i] = float64(weights[i]) * xUnit / scale
			}
			xSum, xShift = xSum+x[i], xShift+x[i]*rowShift[i]
		}
		return xSum, xShift
	})
	b.finishRTX(m, c.RTX, tiles, xUnit, xSum, xShift)
	return int64(b.rows) * int64(b.cols)
}

// rounder, added and taken away, leaves the nearest integer.
const rounder = 0x1.8p52

// weightUnit returns the unit in which the largest of v∘scale is simd.MostWeight.
func weightUnit(m *Machine, v, scale []float64) float64 {
	largest, _ := m.reduce(len(v), func(from, to int) (_, _ float64) {
		largest, scale := 0x1p-900, scale[from:to]
		for i, a := range v[from:to] {
			a = math.Abs(a * scale[i])
			if a > largest {
				largest = a
			}
		}
		return largest, 0
	}, larger)
	return largest / simd.MostWeight
}

func (b *Bytes) roundY(m *Machine, y []float64) (unit float64, sum int64) {
	unit = weightUnit(m, y, b.colScale)
	total, _ := m.Spans(len(y), func(from, to int) (_, _ float64) {
		rounded, scale, half, inverse, sum := b.y, b.colScale[:to], b.stride>>1, 1/unit, 0
		for j := from; j < to; j++ {
			w := int16(float64(y[j]*scale[j]*inverse) + rounder - rounder)
			rounded[j&1*half+j>>1], sum = w, sum+int(w)
		}
		return float64(sum), 0
	})
	return unit, int64(total)
}

func (b *Bytes) roundX(m *Machine, x []float64) (unit float64, nonzeros int) {
	unit = weightUnit(m, x, b.rowScale)
	total, _ := m.Spans(len(x), func(from, to int) (_, _ float64) {
		weights, scale, inverse, nonzeros := b.weights[from:to], b.rowScale[from:to], 1/unit, 0
		for i, a := range x[from:to] {
			w := int16(float64(a*scale[i]*inverse) + rounder - rounder)
			weights[i] = w
			if w != 0 {
				nonzeros++
			}
		}
		return float64(nonzeros), 0
	})
	return unit, int(total)
}

func innerSums(m *Machine, v, by []float64) (sum, product float64) {
	return m.Spans(len(v), func(from, to int) (sum, product float64) {
		v := v[from:to]
		for i, a := range by[from:to] {
			sum, product = sum+v[i], product+v[i]*a
		}
		return sum, product
	})
}

// finishRTX turns the tiles' integer sums into the product, given Σx and x's product with the rows' shifts.
func (b *Bytes) finishRTX(m *Machine, rtx []float64, tiles int, unit, sum, shift float64) {
	const taskEntries = 1 << 12
	width := 16 * ceilDiv(taskEntries, 16*(tiles+1))
	m.Each(ceilDiv(len(rtx), width), func(task int) {
		c := piece(task, width, len(rtx))
		own, colShift, colScale := rtx[c.From:c.To], b.colShift[c.From:c.To], b.colScale[c.From:c.To]
		clear(own)
		for tile := range tiles {
			for j, part := range b.sums[tile*b.stride+c.From:][:len(own)] {
				own[j] += float64(part)
			}
		}
		for j, total := range own {
			own[j] = colShift[j]*sum + shift + colScale[j]*unit*total
		}
	})
}

// sweep reads the matrix in tiles, and counts them. If asked, it leaves in sums each tile's sum of
// the weighted rows. Those are exact, so the tiles may follow the threads.
func (b *Bytes) sweep(m *Machine, whole simd.ByteTile, busyRows int, summed bool) (tiles int) {
	const leastRows, leastBytes = 16, 1 << 16
	tiles = m.team.Width() * ceilDiv(busyRows, m.team.Width()*(simd.SweepRows-8))
	tiles = max(1, min(tiles, busyRows/leastRows, busyRows*b.stride/leastBytes), ceilDiv(busyRows, simd.SweepRows))
	starts := b.cut(tiles, busyRows, whole.Y != nil)
	tiles = len(starts) - 1
	if summed {
		b.sums = slices.Grow(b.sums[:0], tiles*b.stride)[:tiles*b.stride]
	}
	m.Each(tiles, func(task int) {
		t, from, to := whole, starts[task], starts[task+1]
		t.A, t.Stride, t.Weights = b.data[from*b.stride:to*b.stride], b.stride, b.weights[from:to]
		if t.Y != nil {
			t.Dots = t.Dots[from:to]
		}
		if t.Rule != nil {
			t.Rule = t.Rule[3*from : 3*to]
		}
		if summed {
			s := borrow()
			defer s.giveBack()
			s.sums = slices.Grow(s.sums[:0], b.stride)[:b.stride]
			t.Sums, t.Room = b.sums[task*b.stride:][:b.stride], s.sums
		}
		m.tier.Bytes.Sweep(t)
	})
	return tiles
}

// cut returns the borders of about so many tiles, which share out the busy rows:
// all, or those with a weight.
func (b *Bytes) cut(tiles, busyRows int, all bool) []int {
	starts, each, count := make([]int, 1, tiles+1), ceilDiv(max(busyRows, 1), tiles), 0
	for i := each; all && i < b.rows; i += each {
		starts = append(starts, i)
	}
	for i := 0; i < b.rows-1 && len(starts) < tiles && !all; i++ {
		if b.weights[i] != 0 {
			count++
		}
		if count == each {
			starts, count = append(starts, i+1), 0
		}
	}
	return append(starts, b.rows)
}
