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
	m, _ := kernels.New("auto", 1)
	costs := make([]float64, 17)
	for i := range costs {
		costs[i] = rng.Float64()
	}
	mean := vec.Sum(costs) / 17
	budget, _ := NewLimited(m, 17, 4.5, nil, 0)
	constrained, _ := NewLimited(m, 17, 2, []Constraint{
		{Coefficients: costs, Lower: math.Inf(-1), Upper: 1.8 * mean}, {Coefficients: []float64{1, -1}, Index: []int{3, 4}},
		{Coefficients: []float64{2}, Index: []int{5}, Lower: 0.1, Upper: 0.5},
	}, 0)
	return map[string]example{
		"budget": {budget, 17}, "constraints": {constrained, 17},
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
	middle := s.Middle(m)[:s.n]
	s.Normalise(m, middle)
	return [][]float64{s.Uniform(m), middle, first, s.Respond(m, gain)}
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
		best := s.Best(m, gain)
		if _, keepsPrices := s.Space.(*Limited); keepsPrices {
			s.Space = s.Afresh()
			s.Best(m, gain)
			s.Space.(*Limited).fixed = true
			s.Best(m, rough)
		}
		for _, i := range s.Contenders(nil, rough, off) {
			exact[i].High = gain[i]
		}
		if got, want := s.ExactBest(exact).High, best; math.Abs(got-want) > 1e-12 {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

// At a depth of 1 the start is feasible, so the slacks lack nothing.
func TestTheFirstSlacksAreTrueToTheGains(t *testing.T) {
	forEachSpace(t, func(t *testing.T, m *kernels.Machine, s example, gain []float64) {
		w := s.Middle(m)
		slack, misfit := make([]float64, len(w)), append(slices.Clone(gain), make([]float64, len(w)-s.n)...)
		s.Slacks(m, w, gain, 0.01, slack)
		s.Misfit(m, w, slack, misfit)
		if !(slices.Min(slack) > 0) || s.Depth() == 1 && vec.Dot(misfit, misfit) > 1e-18 {
			t.Errorf("the slacks %v lack %v", slack, misfit)
		}
	})
}

// Eᵀu earns nothing from a move that keeps the equations, so it is the part of the misfit that is not gain + slack.
func TestTheMisfitComesFromMultipliers(t *testing.T) {
	forEachSpace(t, func(t *testing.T, m *kernels.Machine, s example, gain []float64) {
		w := s.Middle(m)
		misfit := append(slices.Clone(gain), make([]float64, len(w)-s.n)...)
		s.Misfit(m, w, w, misfit)
		vec.AddScaled(misfit[:s.n], 1, gain)
		vec.AddScaled(misfit, 1, w)
		var earned, first []float64
		for _, z := range strategies(m, s, gain) {
			z = append(z, make([]float64, len(w)-s.n)...)
			sums := make([]float64, s.Rows())
			if lifted, is := s.Space.(Lifted); is {
				lifted.Residual(z, sums)
				s.Entries(func(row, variable int, value float64) {
					if variable >= s.n {
						z[variable] = sums[row] / value
					}
				})
				clear(sums)
			}
			s.Entries(func(row, variable int, value float64) { sums[row] += value * z[variable] })
			if first == nil {
				first = sums
			}
			if !slices.EqualFunc(sums, first, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) || slices.Min(z) < -1e-12 {
				t.Errorf("%v has the sums %v, and another strategy %v", z, sums, first)
			}
			earned = append(earned, vec.Dot(z, misfit))
		}
		if slices.Max(earned)-slices.Min(earned) > 1e-10 || slices.Min(w) <= 0 {
			t.Errorf("the strategies earn %v, and the middle is %v", earned, w)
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
