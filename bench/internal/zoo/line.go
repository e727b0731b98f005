package zoo

import (
	"math"
	"math/rand/v2"
)

// onLine holds games whose strategies are points of a line or a circle, and whose payoffs
// are smooth away from a few curves.
var onLine = []kind{
	{"inspection", inspection}, {"pricing", pricing}, {"scattered", scattered}, {"window", window},
	{"circle-ambush", circleAmbush}, {"curved-kink", curvedKink}, {"hotelling", hotelling},
}

// evenly returns n evenly spaced points from 0 to 1.
func evenly(n int) []float64 {
	points := make([]float64, n)
	for i := range points {
		points[i] = float64(i) / float64(n-1)
	}
	return points
}

func valuesAt(points []float64, f func(float64) float64) []float64 {
	values := make([]float64, len(points))
	for i, t := range points {
		values[i] = f(t)
	}
	return values
}

// inspection has an inspector and a violator each pick a time. The inspector loses the
// root of the delay, or all the time that is left if the inspection came too early.
func inspection(n int, _ *rand.Rand) matrix {
	t := evenly(n)
	return formula(n, n, func(i, j int) float64 {
		if i < j {
			return t[j] - 1
		}
		return -math.Sqrt(t[i] - t[j])
	})
}

// pricing has two sellers name prices, and the cheaper one takes the market. The payoff
// is the difference in profit.
func pricing(n int, _ *rand.Rand) matrix {
	price := evenly(n)
	profit := valuesAt(price, func(p float64) float64 { return (p-0.1)*math.Sqrt(1-p) + 0.2 })
	return formula(n, n, func(i, j int) float64 {
		margin := 0.6 * (price[i] - price[j])
		switch {
		case i < j:
			return margin + profit[i]
		case i > j:
			return margin - profit[j]
		}
		return 0
	})
}

// ambushReach is the distance over which the chance of an ambush falls by a factor of e.
const ambushReach = 0.05

// scattered is an ambush on a road, whose places are listed in no order and differ in worth.
func scattered(n int, rng *rand.Rand) matrix {
	p, q := draws(n, rng.Float64), draws(n, rng.Float64)
	return formula(n, n, func(i, j int) float64 { return math.Exp(-math.Abs(p[i]-q[j])/ambushReach) * (1 + q[j]) })
}

// circleAmbush is an ambush at random places of a ring road. Its value tends to √3/10.
func circleAmbush(n int, rng *rand.Rand) matrix {
	p, q := draws(n, rng.Float64), draws(n, rng.Float64)
	worth := valuesAt(q, func(t float64) float64 { return 2 + math.Cos(2*math.Pi*t) })
	return formula(n, n, func(i, j int) float64 {
		d := math.Abs(p[i] - q[j])
		return math.Exp(-min(d, 1-d)/ambushReach) * worth[j]
	})
}

// window pays the worth of the hider's place if the searcher is less than 0.07 from it.
func window(n int, _ *rand.Rand) matrix {
	t := evenly(n)
	worth := valuesAt(t, func(b float64) float64 { return 2 + math.Sin(7*b) })
	return formula(n, n, func(i, j int) float64 {
		if math.Abs(t[i]-t[j]) < 0.07 {
			return worth[j]
		}
		return 0
	})
}

// curvedKink has 4n/5 rows and 5n/4 columns, and a kink along the parabola a = b².
func curvedKink(n int, _ *rand.Rand) matrix {
	a, b := evenly(max(4*n/5, 2)), evenly(5*n/4)
	return formula(len(a), len(b), func(i, j int) float64 { return 1 / (1 + 10*math.Abs(a[i]-b[j]*b[j])) })
}

// hotelling has two shops pick places on a street, whose customers have the density
// 12t(1−t)² and go to the nearer one. The payoff is the difference of the shares.
// Both shops settle at the median, so the solution is pure.
func hotelling(n int, _ *rand.Rand) matrix {
	t := evenly(n)
	return formula(n, n, func(i, j int) float64 {
		middle := (t[i] + t[j]) / 2
		left := middle * middle * (6 - 8*middle + 3*middle*middle)
		switch {
		case i < j:
			return 2*left - 1
		case i > j:
			return 1 - 2*left
		}
		return 0
	})
}
