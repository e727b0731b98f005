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
		yUnit, t.YSum = b.roundY(p.Y)
	}
	if p.X != nil {
		xUnit, rows = b.roundX(p.X)
	}
	if p.Y != nil {
		t.Y, t.Dots, rows = b.y, p.RY, b.rows
	}
	b.sweep(m, t, rows, p.RTX[:min(len(p.RTX), len(p.X)*b.cols)])
	if p.Y != nil {
		sum, shift := innerSums(p.Y, b.colShift)
		for i, dot := range p.RY {
			p.RY[i] = b.rowShift[i]*sum + shift + b.rowScale[i]*yUnit*dot
		}
	}
	if p.X != nil {
		b.finishRTX(p, xUnit)
	}
	return int64(rows) * int64(b.cols)
}

// Chain computes c, and returns how many entries it read.
func (b *Bytes) Chain(m *Machine, c Chain) (read int64) {
	if c.check(b.rows, b.cols); c.X == nil || c.Y == nil || len(c.Base) != b.rows || len(c.Floor) != b.rows {
		panic("kernels: the chain does not match the matrix")
	}
	yUnit, ySum := b.roundY(c.Y)
	sum, shift := innerSums(c.Y, b.colShift)
	xUnit := max(c.Reach*m.Max(b.rowScale)/simd.MostWeight, 0x1p-900)
	rule, inverse := pages.Resize(&b.rule, 3*b.rows), 1/xUnit
	for i, scale := range b.rowScale {
		toWeight := scale * inverse
		rule[3*i] = (c.Base[i] + c.Gain*(b.rowShift[i]*sum+shift)) * toWeight
		rule[3*i+1], rule[3*i+2] = c.Gain*scale*yUnit*toWeight, c.Floor[i]*toWeight
	}
	b.sweep(m, simd.ByteTile{Y: b.y, YSum: ySum, Dots: c.RY, Rule: rule}, b.rows, c.RTX)
	for i, scale := range b.rowScale {
		c.RY[i] = b.rowShift[i]*sum + shift + scale*yUnit*c.RY[i]
		if c.X[i] = max(c.Base[i]+c.Gain*c.RY[i], c.Floor[i]); b.weights[i] == simd.MostWeight || b.weights[i] == -simd.MostWeight {
			c.X[i] = float64(b.weights[i]) * xUnit / scale
		}
	}
	b.finishRTX(c.Products, xUnit)
	return int64(b.rows) * int64(b.cols)
}

// rounder, added and taken away, leaves the nearest integer.
const rounder = 0x1.8p52

// weightUnit returns the unit in which the largest of v∘scale is simd.MostWeight.
func weightUnit(v, scale []float64) float64 {
	largest := 0x1p-900
	for i, a := range v {
		if a = math.Abs(a * scale[i]); a > largest {
			largest = a
		}
	}
	return largest / simd.MostWeight
}

func (b *Bytes) roundY(y []float64) (unit float64, sum int64) {
	unit = weightUnit(y, b.colScale)
	for j, inverse := 0, 1/unit; j < len(y); j++ {
		w := int16(float64(y[j]*b.colScale[j]*inverse) + rounder - rounder)
		b.y[j&1*(b.stride>>1)+j>>1], sum = w, sum+int64(w)
	}
	return unit, sum
}

func (b *Bytes) roundX(x []float64) (unit float64, nonzeros int) {
	unit = weightUnit(x, b.rowScale)
	for i, inverse := 0, 1/unit; i < len(x); i++ {
		if b.weights[i] = int16(float64(x[i]*b.rowScale[i]*inverse) + rounder - rounder); b.weights[i] != 0 {
			nonzeros++
		}
	}
	return unit, nonzeros
}

func innerSums(v, by []float64) (sum, product float64) {
	for i, a := range by[:len(v)] {
		sum, product = sum+v[i], product+v[i]*a
	}
	return sum, product
}

// finishRTX turns the integer sums into the product.
func (b *Bytes) finishRTX(p Products, unit float64) {
	sum, shift := innerSums(p.X, b.rowShift)
	for j, total := range p.RTX {
		p.RTX[j] = b.colShift[j]*sum + shift + b.colScale[j]*unit*total
	}
}

// sweep reads the matrix in tiles, and sets totals, if there are any, to the sum of
// the weighted rows. That sum is exact, so the tiles may follow the threads.
func (b *Bytes) sweep(m *Machine, whole simd.ByteTile, busyRows int, totals []float64) {
	const leastRows, leastBytes = 64, 1 << 16
	tiles := m.team.Width() * ceilDiv(busyRows, m.team.Width()*(simd.SweepRows-8))
	tiles = max(1, min(tiles, busyRows/leastRows, busyRows*b.stride/leastBytes), ceilDiv(busyRows, simd.SweepRows))
	starts := b.cut(tiles, busyRows, whole.Y != nil)
	tiles = len(starts) - 1
	if len(totals) > 0 {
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
		if len(totals) > 0 {
			s := borrow()
			defer s.giveBack()
			s.sums = slices.Grow(s.sums[:0], b.stride)[:b.stride]
			t.Sums, t.Room = b.sums[task*b.stride:][:b.stride], s.sums
		}
		m.tier.Bytes.Sweep(t)
	})
	width := 16 * ceilDiv(tileEntries, 32*tiles)
	m.Each(ceilDiv(len(totals), width), func(task int) {
		c := piece(task, width, len(totals))
		own := totals[c.From:c.To]
		clear(own)
		for tile := range tiles {
			for j, sum := range b.sums[tile*b.stride+c.From:][:len(own)] {
				own[j] += float64(sum)
			}
		}
	})
}

// cut returns the borders of about so many tiles, which share out the busy rows:
// all, or those with a weight.
func (b *Bytes) cut(tiles, busyRows int, all bool) []int {
	starts, each, count := make([]int, 1, tiles+1), ceilDiv(max(busyRows, 1), tiles), 0
	for i := 0; i < b.rows-1 && tiles > 1; i++ {
		if all || b.weights[i] != 0 {
			count++
		}
		if count == each && len(starts) < tiles {
			starts, count = append(starts, i+1), 0
		}
	}
	return append(starts, b.rows)
}
