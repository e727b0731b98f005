package space

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// example is a space, with the length of its strategies.
type example struct {
	Space
	n int
}

// examples must have every kind of space.
func examples(rng *rand.Rand) map[string]example {
	deep, wide := randomSpace(rng, 40, 3), randomSpace(rng, 40, 100)
	return map[string]example{
		"one strategy": {Simplex(1), 1}, "simplex": {Simplex(17), 17},
		"deep tree": {deep, len(deep.values)}, "wide tree": {wide, len(wide.values)},
	}
}

// forEachSpace calls test on seeded examples, with random gains.
func forEachSpace(t *testing.T, test func(t *testing.T, m *kernels.Machine, s example, gain []float64)) {
	m, _ := kernels.New("auto", 2)
	for seed := range uint64(10) {
		for name, s := range examples(rand.New(rand.NewPCG(seed, 1))) {
			gain, rng := make([]float64, s.n), rand.New(rand.NewPCG(seed, 2))
			for i := range gain {
				gain[i] = rng.NormFloat64()
			}
			t.Run(name, func(t *testing.T) { test(t, m, s, gain) })
		}
	}
}

func strategies(m *kernels.Machine, s example, gain []float64) [][]float64 {
	first := make([]float64, s.n)
	s.First(m, first)
	return [][]float64{s.Uniform(m), s.Middle(m)[:s.n], first, s.Respond(m, gain)}
}

func TestNoStrategyBeatsTheBestResponse(t *testing.T) {
	forEachSpace(t, func(t *testing.T, m *kernels.Machine, s example, gain []float64) {
		best := s.Best(m, gain)
		for k, z := range strategies(m, s, gain) {
			if err := s.Check(z, "row"); err != nil || vec.Dot(z, gain) > best+1e-12 {
				t.Errorf("strategy %d earns %v of %v: %v", k, vec.Dot(z, gain), best, err)
			}
		}
		if earned := vec.Dot(s.Respond(m, gain), gain); math.Abs(earned-best) > 1e-12 {
			t.Errorf("the best response earns %v, not %v", earned, best)
		}
	})
}

func TestNormaliseMendsRoundingAndThenChangesNothing(t *testing.T) {
	forEachSpace(t, func(t *testing.T, m *kernels.Machine, s example, gain []float64) {
		for k, want := range strategies(m, s, gain) {
			z := slices.Clone(want)
			for i := range z {
				z[i] *= 1 + 1e-8*gain[i]
			}
			s.Normalise(m, z)
			again := slices.Clone(z)
			s.Normalise(m, again)
			exact := make([]vec.Twofold, s.n)
			s.Exact(z, exact)
			for i := range z {
				if z[i] != again[i] || math.Abs(z[i]-want[i]) > 1e-6 || math.Abs(exact[i].High-z[i]) > 1e-13 {
					t.Fatalf("strategy %d, weight %d: %v became %v, then %v, and exactly %v", k, i, want[i], z[i], again[i], exact[i])
				}
			}
		}
	})
}

func TestTheContendersDecideTheExactBest(t *testing.T) {
	forEachSpace(t, func(t *testing.T, m *kernels.Machine, s example, gain []float64) {
		const off = 0.05
		rough, exact := make([]float64, s.n), make([]vec.Twofold, s.n)
		for i, g := range gain {
			rough[i] = g + off*math.Sin(float64(i))
			exact[i].High = rough[i]
		}
		for _, i := range s.Contenders(nil, rough, off) {
			exact[i].High = gain[i]
		}
		if got, want := s.ExactBest(exact).High, s.Best(m, gain); math.Abs(got-want) > 1e-12 {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

// Eᵀu earns the same from every strategy, so the misfit must be gain + slack but for such a vector.
func TestTheMisfitComesFromMultipliers(t *testing.T) {
	forEachSpace(t, func(t *testing.T, m *kernels.Machine, s example, gain []float64) {
		z, misfit := s.Middle(m), slices.Clone(gain)
		s.Misfit(m, z, z, misfit)
		vec.AddScaled(misfit, 1, gain)
		vec.AddScaled(misfit, 1, z)
		sums := func(z []float64) []float64 {
			sums := make([]float64, s.Rows())
			s.Entries(func(row, weight int, value float64) { sums[row] += value * z[weight] })
			return sums
		}
		for k, other := range strategies(m, s, gain) {
			same := slices.EqualFunc(sums(z), sums(other), func(a, b float64) bool { return math.Abs(a-b) < 1e-12 })
			if off := vec.Dot(other, misfit) - vec.Dot(z, misfit); math.Abs(off) > 1e-10 || !same || slices.Min(z) <= 0 {
				t.Errorf("strategy %d: off by %g, with the sums %v and %v", k, off, sums(other), sums(z))
			}
		}
	})
}

func TestCheckRefusesWhatIsNoStrategy(t *testing.T) {
	forEachSpace(t, func(t *testing.T, m *kernels.Machine, s example, _ []float64) {
		z := s.Uniform(m)
		for _, last := range []float64{math.NaN(), -0.1, z[s.n-1] + 0.01} {
			if s.Check(append(z[:s.n-1:s.n-1], last), "row") == nil {
				t.Errorf("it took a last weight of %v", last)
			}
		}
		if s.Check(append(z, 0), "row") == nil {
			t.Error("it took a weight too many")
		}
	})
}
