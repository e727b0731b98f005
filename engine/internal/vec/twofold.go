package vec

import "math"

// Resolution is the relative error of one rounding in float64.
const Resolution = 0x1p-53

// Twofold is a number with about 106 bits, as the sum of a float64 and its rounding error (Dekker).
type Twofold struct{ High, Low float64 }

// TwoSum returns a + b exactly.
func TwoSum(a, b float64) Twofold {
	sum := a + b
	part := sum - a
	return Twofold{sum, (a - (sum - part)) + (b - part)}
}

// Plus returns a + b.
func (a Twofold) Plus(b Twofold) Twofold {
	sum := TwoSum(a.High, b.High)
	return TwoSum(sum.High, sum.Low+(a.Low+b.Low))
}

// Times returns a·b.
func (a Twofold) Times(b float64) Twofold {
	product := float64(a.High * b) // the conversion keeps it from being fused with a sum
	return Twofold{product, math.FMA(a.High, b, -product) + a.Low*b}
}

// Over returns a/b.
func (a Twofold) Over(b Twofold) Twofold {
	quotient := a.High / b.High
	return TwoSum(quotient, a.Plus(b.Times(-quotient)).High/b.High)
}

// TwofoldMax returns the largest of v.
func TwofoldMax(v []Twofold) Twofold {
	most := v[0]
	for _, a := range v {
		if a.High > most.High || a.High == most.High && a.Low > most.Low {
			most = a
		}
	}
	return most
}

// TwofoldSum adds v with twice the digits.
func TwofoldSum(v []float64) (sum Twofold) {
	for _, a := range v {
		sum = sum.Plus(Twofold{High: a})
	}
	return sum
}
