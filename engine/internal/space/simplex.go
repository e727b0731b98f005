package space

import (
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// Simplex is the mixes of so many pure strategies. Its methods are those of [Space], [Projector] and [Learnable].
type Simplex int

func (Simplex) Depth() int { return 1 }

func (Simplex) Total() float64 { return 1 }

func (s Simplex) Afresh() Space { return s }

func (s Simplex) Check(z []float64, player string) error {
	if len(z) != int(s) {
		return fmt.Errorf("has %d entries, but the game has %d %ss", len(z), s, player)
	}
	for i, w := range z {
		if !(w >= -signSlack && w <= 1+sumSlack) {
			return fmt.Errorf("is not a distribution: entry %d of %d is %v", i+1, s, w)
		}
	}
	if sum := vec.Sum(z); math.Abs(sum-1) > sumSlack {
		return fmt.Errorf("is not a distribution: it sums to %.9g, not 1", sum)
	}
	return nil
}

func (Simplex) Normalise(_ *kernels.Machine, z []float64) { vec.Normalise(z) }

func (s Simplex) Uniform(*kernels.Machine) []float64 { return vec.Uniform(int(s)) }

func (Simplex) First(_ *kernels.Machine, z []float64) { z[0] = 1 }

func (Simplex) Best(m *kernels.Machine, gain []float64) float64 { return m.Max(gain) }

func (s Simplex) Respond(m *kernels.Machine, gain []float64) []float64 {
	z := make([]float64, s)
	z[slices.Index(gain, m.Max(gain))] = 1
	return z
}

func (Simplex) Describe(m *kernels.Machine, _, gain, _ []float64) Description {
	return Description{BestResponse: slices.Index(gain, m.Max(gain))}
}

func (Simplex) Rounding(_ []float64, err float64) float64 { return err }

func (Simplex) Breach([]float64) float64 { return 0 }

func (Simplex) Exact(z []float64, exact []vec.Twofold) { share(vec.Twofold{High: 1}, z, exact) }

// share divides a total among parts, in the proportions of z.
func share(total vec.Twofold, z []float64, parts []vec.Twofold) {
	var unit vec.Twofold
	if sum := vec.TwofoldSum(z); sum.High > 0 {
		unit = total.Over(sum)
	}
	for i, w := range z {
		parts[i] = unit.Times(w)
	}
}

func (Simplex) Contenders(list []int, gain []float64, err float64) []int {
	return vec.AppendAbove(list, gain, math.Nextafter(slices.Max(gain)-2*err, math.Inf(-1)))
}

func (Simplex) ExactBest(gain []vec.Twofold) vec.Twofold { return vec.TwofoldMax(gain) }

func (Simplex) Rows() int { return 1 }

func (s Simplex) Entries(do func(row, weight int, value float64)) {
	for i := range int(s) {
		do(0, i, 1)
	}
}

func (s Simplex) Middle(m *kernels.Machine) []float64 { return s.Uniform(m) }

func (Simplex) Slacks(m *kernels.Machine, _, gain []float64, room float64, slack []float64) {
	best := m.Max(gain)
	for i, g := range gain {
		slack[i] = best - g + room
	}
}

func (Simplex) Misfit(_ *kernels.Machine, z, slack, gain []float64) { misfit(z, slack, gain) }

// misfit is Misfit for one decision, and returns its multiplier. That is a mean weighted by z/slack.
func misfit(z, slack, gain []float64) (u float64) {
	total := 0.0
	for i, s := range slack {
		weight := z[i] / s
		u, total = u+weight*(gain[i]+s), total+weight
	}
	u /= total
	for i, s := range slack {
		gain[i] = u - gain[i] - s
	}
	return u
}

func (s Simplex) Regrets(m *kernels.Machine, z []float64) *kernels.Regrets {
	return m.NewRegrets([]int32{0, int32(s)}, []int32{-1}, []int32{0}, nil, z)
}

func (s Simplex) Restrict(kept []int) Projector {
	if kept == nil {
		return s
	}
	return Simplex(len(kept))
}

func (Simplex) Part(kept []int) Space { return Simplex(len(kept)) }

func (Simplex) Project(m *kernels.Machine, v []float64, s Step) float64 {
	if s.Equal {
		return m.Project(v, s.Hint)
	}
	return m.ProjectWeighted(v, s.Each, s.Hint)
}

func (Simplex) Net(m *kernels.Machine, gain []float64) ([]float64, float64) { return gain, m.Max(gain) }

func (Simplex) Work() float64 { return 0 }
