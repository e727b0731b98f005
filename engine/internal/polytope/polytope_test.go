package polytope

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// randomSet has rows that a point inside its box meets, some as equations and some twice. With ties, all numbers are small fractions.
func randomSet(rng *rand.Rand, draw func() float64) *Set {
	n := 1 + rng.IntN(60)
	low, high, inside := make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range inside {
		low[i], high[i] = float64(rng.IntN(5)/4)/8, []float64{1, 0.5}[rng.IntN(2)]
		inside[i] = low[i] + (high[i]-low[i])*float64(1+rng.IntN(3))/8
	}
	var rows []Row
	for range rng.IntN(8) {
		var row Row
		for _, i := range slices.Sorted(slices.Values(rng.Perm(n)[:1+rng.IntN(n)])) {
			row.Index, row.Values = append(row.Index, int32(i)), append(row.Values, draw())
		}
		at := row.Sum(inside).High
		row.Lower, row.Upper = []float64{at, at - 0.25, math.Inf(-1)}[rng.IntN(3)], []float64{at, at + 0.25}[rng.IntN(2)]
		rows = append(rows, slices.Repeat([]Row{row}, 1+rng.IntN(5)/4)...)
	}
	return New(vec.Sum(inside), low, high, rows)
}

// checkOptimal tests the conditions of Karush, Kuhn and Tucker: z lies in the set, and the prices explain its gradient.
func checkOptimal(t *testing.T, s *Set, z, gradient, prices []float64) {
	t.Helper()
	const tolerance = 1e-9
	net := slices.Clone(gradient)
	for r, row := range s.Rows {
		sum := row.Sum(z).High
		if math.Abs(row.Excess(z)) > tolerance || math.Abs(prices[r]) > tolerance && math.Abs(sum-row.Bound(prices[r])) > tolerance {
			t.Fatalf("row %d has the sum %v in [%v, %v], and the price %v", r, sum, row.Lower, row.Upper, prices[r])
		}
		for k, i := range row.Index {
			net[i] -= prices[r] * row.Values[k]
		}
	}
	for i, w := range z {
		if w < s.Low[i]-tolerance || w > s.High[i]+tolerance || net[i] > tolerance && w < s.High[i]-tolerance || net[i] < -tolerance && w > s.Low[i]+tolerance {
			t.Fatalf("weight %d is %v in [%v, %v], with the net gain %v", i, w, s.Low[i], s.High[i], net[i])
		}
	}
}

func TestMaximaAndProjectionsMeetTheirOptimalityConditions(t *testing.T) {
	m, _ := kernels.New("auto", 2)
	for seed := range uint64(600) {
		rng := rand.New(rand.NewPCG(seed, 1))
		draw := []func() float64{func() float64 { return 2*rng.Float64() - 1 }, func() float64 { return float64(rng.IntN(3) - 1) }}[seed%2]
		s := randomSet(rng, draw)
		lp, projection := NewLP(s), NewProjection(s, make([]float64, len(s.Rows)))
		for range 3 { // each starts from the last
			v, step := make([]float64, len(s.Low)), make([]float64, len(s.Low))
			for i := range v {
				v[i], step[i] = draw(), 1+rng.Float64()
			}
			if lp.Maximise(m, v) != nil {
				t.Fatalf("seed %d: the set seems empty", seed)
			}
			checkOptimal(t, s, lp.Weights(), v, lp.Prices)
			z := slices.Clone(v)
			if !projection.Project(m, z, step, 0) {
				t.Fatalf("seed %d: no projection", seed)
			}
			for i := range v {
				v[i] = (v[i] - z[i]) / step[i]
			}
			checkOptimal(t, s, z, v, projection.Multipliers)
		}
	}
}

func TestARayProvesASetEmpty(t *testing.T) {
	m, _ := kernels.New("auto", 1)
	rows := []Row{{[]int32{0, 1}, []float64{1, 1}, 0.6, 1}, {[]int32{0, 2}, []float64{1, -1}, -1, 1}, {[]int32{2, 3}, []float64{1, 1}, 0.6, 1}}
	ray := NewLP(New(1, make([]float64, 4), []float64{1, 1, 1, 1}, rows)).Maximise(m, []float64{1, 2, 3, 4})
	if ray == nil || ray[1] == 0 || ray[2] != 0 || ray[3] == 0 {
		t.Errorf("the ray is %v", ray)
	}
}
