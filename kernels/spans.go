package kernels

import "github.com/dgfast/dgfast/kernels/internal/pages"

const (
	// A task must outlast its fork. These are enough entries for a loop in Go, and for a vectorised one.
	spanLength, vectorLength = 1 << 10, 1 << 13
	// fewestSpans repay a fork on two cores.
	fewestSpans = 4
)

// Spans calls do on pieces that cover [0, n), side by side if n is large. It adds
// up what they return in an order that depends on n alone.
func (m *Machine) Spans(n int, do func(from, to int) (a, b float64)) (a, b float64) {
	return m.reduce(n, do, func(x, y float64) float64 { return x + y })
}

// reduce is Spans with any way to combine the pieces' results.
func (m *Machine) reduce(n int, do func(from, to int) (a, b float64), combine func(x, y float64) float64) (a, b float64) {
	if n < fewestSpans*spanLength {
		return do(0, n)
	}
	return m.spans(n, spanLength, do, combine)
}

// spans is reduce with a least length.
func (m *Machine) spans(n, least int, do func(from, to int) (a, b float64), combine func(x, y float64) float64) (a, b float64) {
	s := borrow()
	defer s.giveBack()
	length := max(least, 16*ceilDiv(n, 16*mostTiles))
	results := pages.Resize(&s.floats, 2*ceilDiv(n, length))
	m.Each(len(results)/2, func(task int) {
		part := piece(task, length, n)
		results[2*task], results[2*task+1] = do(part.From, part.To)
	})
	a, b = results[0], results[1]
	for i := 2; i < len(results); i += 2 {
		a, b = combine(a, results[i]), combine(b, results[i+1])
	}
	return a, b
}

// Copy copies src to the start of dst, which must not overlap it.
func (m *Machine) Copy(dst, src []float64) {
	dst = dst[:len(src)]
	if len(src) < fewestSpans*vectorLength {
		copy(dst, src)
		return
	}
	m.spans(len(src), vectorLength, func(from, to int) (_, _ float64) {
		copy(dst[from:to], src[from:to])
		return 0, 0
	}, larger)
}

// Blend sets z to (1 − share)·z + share·towards.
func (m *Machine) Blend(z, towards []float64, share float64) {
	m.Each(ceilDiv(len(z), vectorLength), func(task int) {
		part := piece(task, vectorLength, len(z))
		m.tier.Blend(z[part.From:part.To], towards[part.From:part.To], share)
	})
}

func larger(x, y float64) float64 { return max(x, y) }
