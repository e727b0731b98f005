package vec

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/kernels"
)

func TestSumKeepsSmallTerms(t *testing.T) {
	if sum := Sum([]float64{1, 1e100, 1, -1e100}); sum != 2 {
		t.Errorf("got %v", sum)
	}
}

func TestNormalisingTwiceChangesNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for n := 1; n < 300; n++ {
		z := make([]float64, n)
		for i := range z {
			z[i] = rng.ExpFloat64()
		}
		Normalise(z)
		again := slices.Clone(z)
		Normalise(again)
		if !slices.Equal(z, again) || math.Abs(Sum(z)-1) > 0x1p-51 {
			t.Fatalf("%d weights sum to %v", n, Sum(z))
		}
	}
}

func exactly(a Twofold) *big.Rat {
	return new(big.Rat).Add(new(big.Rat).SetFloat64(a.High), new(big.Rat).SetFloat64(a.Low))
}

func TestTwofoldArithmeticKeepsAHundredBits(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	for range 1000 {
		a, b, c := TwoSum(1+rng.Float64(), 1e-17*rng.Float64()), TwoSum(1+rng.Float64(), 1e-17*rng.Float64()), 1+rng.Float64()
		for got, want := range map[Twofold]*big.Rat{
			a.Plus(b):  new(big.Rat).Add(exactly(a), exactly(b)),
			a.Times(c): new(big.Rat).Mul(exactly(a), exactly(Twofold{High: c})),
			a.Over(b):  new(big.Rat).Quo(exactly(a), exactly(b)),
		} {
			if off, _ := want.Sub(want, exactly(got)).Float64(); math.Abs(off) > 0x1p-100 {
				t.Fatalf("%v and %v: off by %g", a, b, off)
			}
		}
	}
}

func TestOverRowsVisitsEachRowOnce(t *testing.T) {
	m, _ := kernels.New("auto", 5)
	rng, start := rand.New(rand.NewPCG(3, 1)), []int64{7}
	for i := range 20_000 {
		start = append(start, start[i]+rng.Int64N(3)*rng.Int64N(40))
	}
	visits := make([]int, len(start)-1)
	OverRows(m, start, func(row int) { visits[row]++ })
	if slices.Min(visits) != 1 || slices.Max(visits) != 1 {
		t.Errorf("rows had %d to %d visits", slices.Min(visits), slices.Max(visits))
	}
}
