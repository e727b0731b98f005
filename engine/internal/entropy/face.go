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
	// scale takes a loss to a row's unit.
	scale(row int) float64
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
		product := f.meanProduct(at)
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
		for _, v := range [][2][]float64{{at.z, d.z}, {at.slack, d.slack}, {at.price, d.price}} {
			for i, change := range v[1] {
				v[0][i] += step * change
			}
		}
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

func (f *face) meanProduct(at point) float64 {
	sum, count := 0.0, 0.0
	for r, free := range f.free {
		if free {
			sum, count = sum+at.slack[r]*at.price[r], count+1
		}
	}
	return sum / max(count, 1)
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
			if right[r] = reached[r] - wanted[r] + change; f.free[r] {
				right[r] += (mu - at.slack[r]*d.price[r]) / at.price[r]
			}
		}
		if err := f.b.solve(right); err != nil {
			return d, err
		}
		for j, pull := range f.b.transposedTimes(right) {
			d.z[j] -= at.z[j] * pull
		}
		for r, change := range right {
			d.price[r] += change
		}
	}
	for r, free := range f.free {
		if free {
			d.slack[r] = (mu-at.slack[r]*d.price[r])/at.price[r] - at.slack[r]
		}
	}
	return d, nil
}
