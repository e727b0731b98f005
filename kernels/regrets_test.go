package kernels

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// forest is a root whose sequences each lead to one group of random decisions.
type forest struct {
	first, parent []int32
	groups        [][]int32
}

func randomForest(rng *rand.Rand, groups, decisions int) forest {
	f := forest{first: []int32{0, int32(groups)}, parent: []int32{-1}, groups: make([][]int32, groups)}
	sequences := make([][]int32, groups)
	for k := int32(1); int(k) <= decisions; k++ {
		g := rng.IntN(groups)
		before := append(sequences[g], int32(g))
		f.parent, f.groups[g] = append(f.parent, before[rng.IntN(len(before))]), append(f.groups[g], k)
		f.first = append(f.first, f.first[k]+1+rng.Int32N(3))
		for a := f.first[k]; a < f.first[k+1]; a++ {
			sequences[g] = append(sequences[g], a)
		}
	}
	return f
}

// textbook is counterfactual regret matching by recursion. It returns a decision's value under the old behaviour and the new.
type textbook struct {
	forest
	behaviour, regret []float64
	predicts          bool
}

func (b textbook) update(k int, gain []float64) (old, next float64) {
	from, to := int(b.first[k]), int(b.first[k+1])
	value, hoped, expected := slices.Clone(gain[from:to]), slices.Clone(gain[from:to]), 0.0
	for child, parent := range b.parent {
		if a := int(parent) - from; a >= 0 && a < to-from {
			v, h := b.update(child, gain)
			value[a], hoped[a] = value[a]+v, hoped[a]+h
		}
	}
	behaviour, regret, weights, sum := b.behaviour[from:to], b.regret[from:to], make([]float64, to-from), 0.0
	for a, p := range behaviour {
		old, expected = old+p*value[a], expected+p*hoped[a]
	}
	for a := range regret {
		switch regret[a] += value[a] - old; {
		case b.predicts:
			regret[a] = max(regret[a], 0)
			weights[a] = max(regret[a]+hoped[a]-expected, 0)
		case regret[a] > 0:
			regret[a] *= 0.8
			weights[a] = regret[a]
		default:
			regret[a] /= 2
		}
		sum += weights[a]
	}
	for a := range behaviour {
		if sum > 0 {
			behaviour[a] = weights[a] / sum
		} else if !b.predicts {
			behaviour[a] = 1 / float64(to-from)
		}
		next += behaviour[a] * hoped[a]
	}
	return old, next
}

func (b textbook) plan() []float64 {
	plan := slices.Clone(b.behaviour)
	for k, parent := range b.parent[1:] {
		for a := b.first[k+1]; a < b.first[k+2]; a++ {
			plan[a] *= plan[parent]
		}
	}
	return plan
}

func TestRegretsFollowTheTextbook(t *testing.T) {
	for _, tier := range Tiers() {
		for seed, decisions := range []int{0, 5, 40, 300, 300, 40} {
			rng := rand.New(rand.NewPCG(uint64(seed), 1))
			f := randomForest(rng, 3, decisions)
			n := int(f.first[len(f.parent)])
			want := textbook{f, make([]float64, n), make([]float64, n), seed%2 == 0}
			for k := range f.parent {
				for a := f.first[k]; a < f.first[k+1]; a++ {
					want.behaviour[a] = 1 / float64(f.first[k+1]-f.first[k])
				}
			}
			m, _ := New(tier, 2)
			r, gain, plan := m.NewRegrets(f.first, f.parent, []int32{0}, f.groups, want.plan()), make([]float64, n), make([]float64, n)
			for round := range 6 { // the first has no gains, and so no regrets to follow
				if want.update(0, gain); want.predicts {
					r.Predict(m, gain)
				} else {
					r.Discount(m, gain, 0.8)
				}
				if r.Realise(m, plan); !slices.EqualFunc(plan, want.plan(), func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
					t.Fatalf("%s, seed %d, round %d: the plans differ", tier, seed, round)
				}
				for i := range gain {
					gain[i] = rng.NormFloat64()
				}
			}
		}
	}
}

func TestBlendStaysWithinItsVector(t *testing.T) {
	for _, tier := range Tiers() {
		m, _ := New(tier, 1)
		for n := range 20 {
			z := slices.Repeat([]float64{8}, n+2)
			m.Blend(z[1:n+1], slices.Repeat([]float64{4}, n), 0.25)
			if !slices.Equal(z, slices.Concat([]float64{8}, slices.Repeat([]float64{7}, n), []float64{8})) {
				t.Errorf("%s: %v", tier, z)
			}
		}
	}
}
