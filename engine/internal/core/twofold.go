package core

import "math"

// twofold is a number with about 106 bits, as the sum of a float64 and its rounding error (Dekker).
type twofold struct{ high, low float64 }

func twoSum(a, b float64) twofold {
	sum := a + b
	part := sum - a
	return twofold{sum, (a - (sum - part)) + (b - part)}
}

func (a twofold) plus(b twofold) twofold {
	sum := twoSum(a.high, b.high)
	return twoSum(sum.high, sum.low+(a.low+b.low))
}

func (a twofold) negated() twofold { return twofold{-a.high, -a.low} }

func (a twofold) times(b float64) twofold {
	product := float64(a.high * b) // the conversion keeps it from being fused with a sum
	return twofold{product, math.FMA(a.high, b, -product) + a.low*b}
}

func (a twofold) over(b twofold) twofold {
	quotient := a.high / b.high
	return twoSum(quotient, a.plus(b.times(quotient).negated()).high/b.high)
}

func (a twofold) max(b twofold) twofold {
	if b.high > a.high || b.high == a.high && b.low > a.low {
		return b
	}
	return a
}

func twofoldSum(v []float64) (sum twofold) {
	for _, a := range v {
		sum = sum.plus(twofold{high: a})
	}
	return sum
}
