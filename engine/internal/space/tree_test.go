package space

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// randomSpace hangs each decision on one of the last so many sequences: few make it deep.
func randomSpace(rng *rand.Rand, decisions, recent int) *Tree {
	first, parent := []int32{0, 1}, []int32{-1}
	for k := 1; k <= decisions; k++ {
		parent = append(parent, first[k]-1-rng.Int32N(min(first[k], int32(recent))))
		first = append(first, first[k]+1+rng.Int32N(4))
	}
	return NewTree(&game.Decisions{First: first[1:], Parent: parent[1:]})
}

func TestPassesOverASpaceAgreeWithOnePlainLoop(t *testing.T) {
	m, _ := kernels.New("auto", 7)
	for seed, recent := range []int{1, 5, 300, 1 << 20} {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		s := randomSpace(rng, 9000, recent)
		gain, z := make([]float64, len(s.values)), make([]float64, len(s.values))
		for i := range gain {
			gain[i], z[i] = float64(rng.IntN(19)-9), max(0, rng.NormFloat64())
		}
		want := slices.Clone(gain)
		for k := len(s.parent) - 1; k > 0; k-- {
			want[s.parent[k]] += slices.Max(want[s.first[k]:s.first[k+1]])
		}
		if best := s.Best(m, gain); best != want[0] {
			t.Errorf("seed %d: the best response earns %v, want %v", seed, best, want[0])
		}
		s.Normalise(m, z)
		for k := range int32(len(s.parent)) {
			if sum := vec.Sum(z[s.first[k]:s.first[k+1]]); math.Abs(sum-z[max(s.parent[k], 0)]) > 1e-15 {
				t.Fatalf("seed %d: decision %d has the weight %v, and its sequence %v", seed, k, sum, z[max(s.parent[k], 0)])
			}
		}
	}
}

func TestNoTwoGroupsAddToOneSequence(t *testing.T) {
	s := randomSpace(rand.New(rand.NewPCG(1, 1)), 30_000, 1<<20)
	owner, count := map[int32]int{}, len(s.top)
	for g, group := range s.groups {
		for _, k := range group {
			if other, taken := owner[s.parent[k]]; taken && other != g {
				t.Fatalf("groups %d and %d share sequence %d", g, other, s.parent[k])
			}
			owner[s.parent[k]], count = g, count+1
		}
	}
	if count != len(s.parent) || len(s.groups) < 10 {
		t.Errorf("%d of %d decisions are in %d groups", count, len(s.parent), len(s.groups))
	}
}
