package entropy

import (
	"cmp"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// face is the problem
//
//	maximise −Σ z·log z  subject to  B·z + s = B·z₀ + s₀,
//
// where s ≥ 0 on the free rows and 0 on the others, and s₀ is a free row's room.
type face struct {
	run  *core.Run
	b    rows
	free []bool
	room []float64
}

// rows is B: the held responses' losses, each in its own unit, above a row that sums the weights.
type rows interface {
	times(z []float64) []float64
	transposedTimes(prices []float64) []float64
	// factor readies solve for B·Z·Bᵀ plus a diagonal, and a little more, which passes over repeated rows.
	factor(z, diagonal []float64) error
	solve(right []float64) error
	close()
}

// point is the weights, with each row's slack and price. At the optimum, log z = −Bᵀ·price.
type point struct{ z, slack, price []float64 }

// maximise is a primal-dual Newton method from a z₀ that has no zeros.
func (f *face) maximise(start []float64) ([]float64, error) {
	const mostIterations, towardsEdge, settled, lastProduct = 200, 0.99, 1e-10, 1e-17
	at := point{slices.Clone(start), make([]float64, len(f.free)), make([]float64, len(f.free))}
	wanted := f.b.times(start)
	for r, free := range f.free {
		if free {
			at.slack[r] = max(f.room[r], 1e-14)
			wanted[r], at.price[r] = wanted[r]+at.slack[r], 1/(float64(len(f.free))*at.slack[r])
		}
	}
	for i, centring := 0, 0.3; i < mostIterations; i++ {
		product := vec.Dot(at.slack, at.price) / float64(max(vec.Support(at.slack), 1)) // only the free rows have slack
		d, err := f.direction(at, wanted, max(centring*product, lastProduct/10))
		if err := cmp.Or(f.run.Continue(), err); err != nil {
			return nil, err
		}
		step, moved := 1.0, 0.0
		for j, z := range at.z {
			step, moved = shorten(step, towardsEdge*z, d.z[j]), moved+math.Abs(d.z[j])
		}
		for r, free := range f.free {
			if free {
				step = shorten(shorten(step, towardsEdge*at.slack[r], d.slack[r]), towardsEdge*at.price[r], d.price[r])
			}
		}
		if math.IsNaN(moved) {
			break
		}
		vec.AddScaled(at.z, step, d.z)
		vec.AddScaled(at.slack, step, d.slack)
		vec.AddScaled(at.price, step, d.price)
		// Near the end the steps shrink as squares, unless rounding holds them up.
		if product <= lastProduct && (moved < settled || step == 1 && moved < 1e-6) {
			break
		}
		centring = max(0.02, (1-step)*(1-step))
	}
	vec.Normalise(at.z)
	return at.z, nil
}

// shorten keeps a step from using up more than the room.
func shorten(step, room, change float64) float64 {
	if step*change < -room {
		return -room / change
	}
	return step
}

// direction aims at slack∘price = mu. It solves (B·Z·Bᵀ + slack/price)·dPrice = …, and
// refines that, since squaring B has cost half the digits.
func (f *face) direction(at point, wanted []float64, mu float64) (point, error) {
	const refinements = 3
	diagonal, right := make([]float64, len(f.free)), make([]float64, len(f.free))
	for r, free := range f.free {
		if free {
			diagonal[r] = at.slack[r] / at.price[r]
		}
	}
	if err := f.b.factor(at.z, diagonal); err != nil {
		return point{}, err
	}
	d := point{f.b.transposedTimes(at.price), make([]float64, len(f.free)), make([]float64, len(f.free))}
	for j, z := range at.z {
		d.z[j] = -z * (math.Log(z) + d.z[j])
	}
	reached := f.b.times(at.z)
	for range refinements {
		for r, change := range f.b.times(d.z) {
			right[r] = reached[r] - wanted[r] + change
			if f.free[r] {
				right[r] += (mu - at.slack[r]*d.price[r]) / at.price[r]
			}
		}
		if err := f.b.solve(right); err != nil {
			return d, err
		}
		for j, pull := range f.b.transposedTimes(right) {
			d.z[j] -= at.z[j] * pull
		}
		vec.AddScaled(d.price, 1, right)
	}
	for r, free := range f.free {
		if free {
			d.slack[r] = (mu-at.slack[r]*d.price[r])/at.price[r] - at.slack[r]
		}
	}
	return d, nil
}
