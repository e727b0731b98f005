package factor

// Solve replaces b by the solution of the factored system. It sums in float64.
func (c *Cholesky[T]) Solve(b []float64) {
	product := make([]float64, c.n)
	multiply(b, c.scale)
	defer multiply(b, c.scale)
	for _, s := range c.strips {
		own := b[s.from:s.to]
		if s.from > 0 {
			c.machine.Products(view(s.left, s.from), s.len(), nil, b[:s.from], product[:s.len()], nil)
			subtract(own, product)
		}
		forward(c.machine.Tier, s.square, own, product)
	}
	for k := len(c.strips) - 1; k >= 0; k-- {
		s := c.strips[k]
		own := b[s.from:s.to]
		backward(c.machine.Tier, s.square, own, product)
		if s.from > 0 {
			c.machine.Products(view(s.left, s.from), s.len(), own, nil, nil, product[:s.from])
			subtract(b[:s.from], product)
		}
	}
}

func multiply(v, by []float64) {
	for i, a := range by[:len(v)] {
		v[i] *= a
	}
}

func subtract(from, v []float64) {
	for i, a := range v[:len(from)] {
		from[i] -= a
	}
}
