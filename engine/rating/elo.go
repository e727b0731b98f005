package rating

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// Strengths are log-odds. On the Elo scale, 400 points are odds of ten to one.
	eloUnit, eloMean = 400 / math.Ln10, 1500
	// ridge is the precision of a normal prior on each strength, whose deviation is then 1,000 points. It
	// keeps the strength of an unbeaten agent finite, and weighs about as much as an eighth of a game.
	ridge = 0.03
)

// strengths fits the Bradley–Terry model by Newton's method, from the given start.
func strengths(ctx context.Context, meetings []Meeting, start []float64) []float64 {
	const mostSteps, precision, sufficient = 100, 1e-10, 1e-4
	theta, next := slices.Clone(start), make([]float64, len(start))
	curvature := make([]float64, len(meetings))
	for range mostSteps {
		gradient := make([]float64, len(theta))
		floats.AddScaled(gradient, -ridge, theta)
		for k, m := range meetings {
			p := logistic(theta[m.A] - theta[m.B])
			surprise := float64(m.Count) * (m.Score - p)
			gradient[m.A], gradient[m.B], curvature[k] = gradient[m.A]+surprise, gradient[m.B]-surprise, float64(m.Count)*p*(1-p)
		}
		step := newtonStep(meetings, curvature, gradient)
		longest, share := floats.Norm(step, math.Inf(1)), 1.0
		// Within a tenth of a unit, the curvature hardly changes and the whole step is safe.
		for ; share*longest > 0.1; share /= 2 {
			floats.AddScaledTo(next, theta, share, step)
			if logPosterior(meetings, next) >= logPosterior(meetings, theta)+sufficient*share*floats.Dot(gradient, step) {
				break
			}
		}
		floats.AddScaled(theta, share, step)
		if longest < precision || ctx.Err() != nil {
			break
		}
	}
	return theta
}

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

func logPosterior(meetings []Meeting, theta []float64) float64 {
	sum := -ridge / 2 * floats.Dot(theta, theta)
	for _, m := range meetings {
		lead := theta[m.A] - theta[m.B]
		sum += float64(m.Count) * (m.Score*lead - max(lead, 0) - math.Log1p(math.Exp(-math.Abs(lead))))
	}
	return sum
}

// newtonStep solves (L + ridge·I)·step = gradient by conjugate gradients, where L is the Laplacian of
// the meetings under the given weights.
func newtonStep(meetings []Meeting, weights, gradient []float64) []float64 {
	const fall, mostRounds = 1e-8, 1000
	n := len(gradient)
	diagonal := slices.Repeat([]float64{ridge}, n)
	for k, m := range meetings {
		diagonal[m.A], diagonal[m.B] = diagonal[m.A]+weights[k], diagonal[m.B]+weights[k]
	}
	step, residual, scaled, search, image := make([]float64, n), slices.Clone(gradient), make([]float64, n), make([]float64, n), make([]float64, n)
	first, last := 0.0, math.Inf(1)
	for range mostRounds {
		now := floats.Dot(residual, floats.DivTo(scaled, residual, diagonal))
		first = max(first, now)
		if now <= fall*first {
			break
		}
		floats.AddScaledTo(search, scaled, now/last, search)
		floats.ScaleTo(image, ridge, search)
		for k, m := range meetings {
			flow := weights[k] * (search[m.A] - search[m.B])
			image[m.A], image[m.B] = image[m.A]+flow, image[m.B]-flow
		}
		length := now / floats.Dot(search, image)
		floats.AddScaled(step, length, search)
		floats.AddScaled(residual, -length, image)
		last = now
	}
	return step
}

// onEloScale turns strengths into points. Where less is better, the losers are the strong.
func onEloScale(theta []float64, minimize bool) []float64 {
	elo, unit := make([]float64, len(theta)), eloUnit
	if minimize {
		unit = -unit
	}
	for i, strength := range theta {
		elo[i] = eloMean + unit*strength
	}
	return elo
}
