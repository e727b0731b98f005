package gametest

import (
	"math"
	"math/rand/v2"
	"slices"
)

// OnLines returns games of about n a side whose payoffs are smooth away from a few curves.
func OnLines(n int) map[string]Payoffs {
	spots := Random(2, n, 3)
	slices.Sort(spots[0])
	slices.Sort(spots[1])
	even := func(rows, cols int, payoff func(a, b float64) float64) Payoffs {
		return Fill(rows, cols, func(i, j int) float64 { return payoff(float64(i)/float64(rows-1), float64(j)/float64(cols-1)) })
	}
	duel := func(a, b float64) float64 {
		if a == b {
			return 0
		}
		return a - b + math.Copysign(a*b, b-a)
	}
	return map[string]Payoffs{
		"duel":          even(n, n, duel),
		"wide duel":     even(n/2, n, duel),
		"root distance": even(n, n, func(a, b float64) float64 { return math.Sqrt(math.Abs(a - b)) }),
		"tall curve":    even(n, 2*n/3, func(a, b float64) float64 { return math.Pow(math.Abs(a*a-b), 0.7) * (1 + a) }),
		"ambush":        Fill(n, n, func(i, j int) float64 { return math.Exp(-20*math.Abs(spots[0][i]-spots[1][j])) * (1 + spots[1][j]) }),
	}
}

// Shuffled returns r with its rows and columns in a random order.
func (r Payoffs) Shuffled(seed uint64) Payoffs {
	source := rand.New(rand.NewPCG(seed, 1))
	rows, cols := source.Perm(len(r)), source.Perm(len(r[0]))
	return Fill(len(rows), len(cols), func(i, j int) float64 { return r[rows[i]][cols[j]] })
}
