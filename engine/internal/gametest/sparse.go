package gametest

import (
	"math"
	"math/rand/v2"

	"github.com/dgfast/dgfast/engine/game"
)

// Sparse returns the game held by its nonzero payoffs.
func (r Payoffs) Sparse() game.Game {
	var rows, cols []int32
	var payoffs []float64
	for i, row := range r {
		for j, a := range row {
			if a != 0 {
				rows, cols, payoffs = append(rows, int32(i)), append(cols, int32(j)), append(payoffs, a)
			}
		}
	}
	return Must(game.FromCoordinates(len(r), len(r[0]), rows, cols, payoffs))
}

// Separable returns games of about n strategies a side, with few nonzero payoffs and small separators.
func Separable(n int) map[string]Payoffs {
	rng, side := rand.New(rand.NewPCG(1, uint64(n))), int(math.Sqrt(float64(n)))
	where := func(rows, cols int, has func(i, j int) bool, payoff func() float64) Payoffs {
		return Fill(rows, cols, func(i, j int) float64 {
			if has(i, j) {
				return payoff()
			}
			return 0
		})
	}
	near := func(a, b, reach int) bool { return a-b <= reach && b-a <= reach }
	some := func() float64 { return 0.5 + rng.Float64() }
	grid := func(i, j int) bool { return near(i/side, j/side, 1) && near(i%side, j%side, 1) }
	return map[string]Payoffs{
		"diagonal":    where(n, n, func(i, j int) bool { return i == j }, func() float64 { return math.Exp(2 * rng.NormFloat64()) }),
		"band":        where(n, n, func(i, j int) bool { return near(i, j, 3) }, some),
		"signed band": where(n, n/2, func(i, j int) bool { return near(i/2, j, 2) }, rng.NormFloat64),
		"grid":        where(side*side, side*side, grid, some),
		"tied grid":   where(side*side, side*side, grid, func() float64 { return 1 }),
		"border":      where(n, n, func(i, j int) bool { return near(i, j, 1) || i == 0 && j%2 == 0 || j == 5 && i%3 == 0 }, some),
	}
}
