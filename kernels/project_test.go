package kernels

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAWeightedProjectionMeetsItsConditions(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, tier := range Tiers() {
		m, _ := New(tier, 2)
		for _, n := range []int{1, 2, 3, 7, 8, 9, 31, 5000} {
			for _, guess := range []float64{-1e6, 0, 1e6} {
				v, w, scale := make([]float64, n), make([]float64, n), math.Exp(3*rng.NormFloat64())
				for i := range v {
					v[i], w[i] = scale*rng.NormFloat64(), math.Exp(2*rng.NormFloat64())
				}
				x, sum := slices.Clone(v), 0.0
				level := m.ProjectWeighted(x, w, guess)
				for i, weight := range x {
					if sum += weight; weight != w[i]*max(v[i]-level, 0) {
						t.Fatalf("%s, %d entries: entry %d is off the level", tier, n, i)
					}
				}
				if math.Abs(sum-1) > 1e-9 {
					t.Errorf("%s, %d entries from %g: the sum is %v", tier, n, guess, sum)
				}
			}
		}
	}
}
