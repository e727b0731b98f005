package zoo

import (
	"math"
	"math/rand/v2"
	"slices"
)

var first = []kind{
	{"search", search}, {"softmax", softmax}, {"root-distance", rootDistance}, {"decay", decay},
	{"scaled", scaled}, {"tournament", tournament}, {"diagonal", diagonal}, {"glicksberg", glicksberg},
	{"population", population}, {"wide-range", wideRange}, {"penalties", penalties}, {"outlier", outlier},
}

// search is the chance of finding a hider, which falls with distance to 1e-170.
func search(n int, rng *rand.Rand) matrix {
	p, q := draws(2*n, rng.Float64), draws(2*n, rng.Float64)
	return formula(n, n, func(i, j int) float64 {
		dx, dy := p[2*i]-q[2*j], p[2*i+1]-q[2*j+1]
		return math.Exp(-(dx*dx + dy*dy) / 0.005)
	})
}

// softmax has rows of sharp probabilities.
func softmax(n int, rng *rand.Rand) matrix {
	a := independent(n, n, rng.NormFloat64)
	inBands(n, func(from, to int) {
		for i := from; i < to; i++ {
			row := a.row(i)
			top, sum := slices.Max(row), 0.0
			for j, z := range row {
				row[j] = math.Exp(12 * (z - top))
				sum += row[j]
			}
			for j := range row {
				row[j] /= sum
			}
		}
	})
	return a
}

// rootDistance has full support and is badly conditioned.
func rootDistance(n int, _ *rand.Rand) matrix {
	return formula(n, n, func(i, j int) float64 { return math.Sqrt(math.Abs(float64(i - j))) })
}

// decay has singular values of about 1/k: it is neither of low rank nor random.
func decay(n int, rng *rand.Rand) matrix {
	u := table(n, n, func(_, k int) float64 { return rng.NormFloat64() / float64(k+1) })
	return timesTransposed(u, independent(n, n, rng.NormFloat64))
}

// scaled has each row and column in its own units.
func scaled(n int, rng *rand.Rand) matrix {
	units := draws(2*n, func() float64 { return math.Pow(10, 3*rng.Float64()-1.5) })
	return table(n, n, func(i, j int) float64 { return units[i] * rng.NormFloat64() * units[n+j] })
}

// tournament gives every pair a winner.
func tournament(n int, rng *rand.Rand) matrix {
	return skew(n, func(_, _ int) float64 { return sign(rng) })
}

// diagonal has the value 1/(1 + 1/2 + … + 1/n).
func diagonal(n int, _ *rand.Rand) matrix {
	a := zeros(n, n)
	for i := range n {
		a.row(i)[i] = float64(i + 1)
	}
	return a
}

// glicksberg is a smooth game on the unit square, whose value tends to 4/π.
func glicksberg(n int, _ *rand.Rand) matrix {
	return table(n, n, func(i, j int) float64 {
		a, b := float64(i)/float64(n-1), float64(j)/float64(n-1)
		return (1 + a) * (1 + b) * (1 - a*b) / ((1 + a*b) * (1 + a*b))
	})
}

// population has near copies of 40 strategies, as a long training run leaves them.
func population(n int, rng *rand.Rand) matrix {
	const originals = 40
	difference := func() float64 { return rng.NormFloat64() - rng.NormFloat64() }
	base := skew(originals, func(_, _ int) float64 { return difference() })
	original := draws(n, func() int { return rng.IntN(originals) })
	return skew(n, func(i, j int) float64 { return base.row(original[i])[original[j]] + 1e-3*difference() })
}

// wideRange has payoffs of both signs over some 70 decades.
func wideRange(n int, rng *rand.Rand) matrix {
	return independent(n, n, func() float64 { return sign(rng) * math.Exp(20*rng.NormFloat64()) })
}

// penalties is uniform, but a tenth of the rows have a forbidden cell, written as −1e9.
func penalties(n int, rng *rand.Rand) matrix {
	a := independent(n, n, rng.Float64)
	for _, i := range rng.Perm(n)[:max(n/10, 1)] {
		a.row(i)[rng.IntN(n)] = -1e9
	}
	return a
}

// outlier is uniform, but for one payoff of 1e7.
func outlier(n int, rng *rand.Rand) matrix {
	a := independent(n, n, rng.Float64)
	a.data[rng.IntN(n*n)] = 1e7
	return a
}
