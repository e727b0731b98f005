package kernels

// spanLength is enough entries of a vector to repay handing them to a thread.
const spanLength = 1 << 15

// Spans calls do on pieces that cover [0, n), side by side if n is large. It adds
// up what they return in an order that depends on n alone.
func (m *Machine) Spans(n int, do func(from, to int) (a, b float64)) (a, b float64) {
	if n < 2*spanLength {
		return do(0, n)
	}
	sums := make([][2]float64, ceilDiv(n, spanLength))
	m.Each(len(sums), func(task int) {
		s := piece(task, spanLength, n)
		sums[task][0], sums[task][1] = do(s.From, s.To)
	})
	for _, s := range sums {
		a, b = a+s[0], b+s[1]
	}
	return a, b
}
