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
		for i, x := range part { // the sign clears a negative number, without a branch
			word := math.Float64bits(x - level)
			part[i] = math.Float64frombits(word &^ uint64(int64(word)>>63))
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
