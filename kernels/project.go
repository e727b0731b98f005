package kernels

import (
	"math"
	"slices"
)

// newtonPasses bounds the passes of Newton's method, which nearly always needs
// two to six, before the search that is linear on every input takes over.
const newtonPasses = 12

// Project replaces the finite vector v by the nearest point of the probability
// simplex, max(v − θ, 0), in expected linear time. It returns θ. Any finite
// guess works; the θ of a similar vector saves passes.
func (m *Machine) Project(v []float64, guess float64) float64 {
	level, found := m.newtonLevel(v, guess)
	if !found {
		level = selectLevel(slices.Clone(v))
	}
	m.Spans(len(v), func(from, to int) (_, _ float64) {
		part, level := v[from:to], level
		for i, x := range part {
			part[i] = positive(x - level)
		}
		return 0, 0
	})
	return level
}

// positive is max(x, 0) without a branch: the sign clears a negative number.
func positive(x float64) float64 {
	word := math.Float64bits(x)
	return math.Float64frombits(word &^ uint64(int64(word)>>63))
}

// ProjectWeighted is [Machine.Project] in the norm Σ x²/w: it replaces v by the point w·max(v − θ, 0) of
// the simplex, which is the nearest to w∘v. The weights w must be positive.
func (m *Machine) ProjectWeighted(v, w []float64, level float64) float64 {
	// Newton's first step lands at or below the root. From there the weight above the level falls until it is found.
	for steps, previous := 0, 0.0; ; steps++ {
		sum, weight := m.Spans(len(v), func(from, to int) (_, _ float64) { return m.tier.WeightedExcess(v[from:to], w[from:to], level) })
		if weight == 0 && steps == 0 {
			level = m.Max(v) - 1/slices.Min(w)
			continue
		}
		if weight > 0 {
			level += (sum - 1) / weight
		}
		if weight == previous || steps > 1 && previous > 0 && !(weight < previous) {
			break
		}
		previous = weight
	}
	m.Spans(len(v), func(from, to int) (_, _ float64) {
		part, w, level := v[from:to], w[from:to], level
		for i, x := range part {
			part[i] = w[i] * positive(x-level)
		}
		return 0, 0
	})
	return level
}

// newtonLevel solves Σ max(v − θ, 0) = 1. The sum is convex and piecewise
// linear in θ, so a step that stays on its piece lands on the root.
func (m *Machine) newtonLevel(v []float64, level float64) (float64, bool) {
	previous := -1.0
	for range newtonPasses {
		sum, count := m.Spans(len(v), func(from, to int) (float64, float64) {
			sum, count := m.tier.Excess(v[from:to], level)
			return sum, float64(count)
		})
		if count == 0 {
			level, previous = m.Max(v)-1, -1
			continue
		}
		level += (sum - 1) / count
		if count == previous {
			return level, true
		}
		previous = count
	}
	return 0, false
}

// selectLevel finds the same root by halving the candidates at their median.
func selectLevel(v []float64) float64 {
	sum, count := 0.0, 0
	for len(v) > 0 {
		half := len(v) / 2
		median := quickselect(v, half)
		upper := sum
		for _, x := range v[:half+1] {
			upper += x
		}
		if upper-float64(count+half+1)*median < 1 {
			sum, count, v = upper, count+half+1, v[half+1:]
		} else {
			v = v[:half]
		}
	}
	return (sum - 1) / float64(count)
}
