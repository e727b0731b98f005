package runner

import (
	"context"
	"slices"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/zoo"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

// Spec describes a stored game of a public family.
func Spec(k results.Kind, seed int) game.Spec {
	return game.Spec{Family: k.Family, Rows: k.N, Seed: uint64(seed), Storage: game.StorageStored}
}

// public reports whether package game generates k. The zoo has the other kinds.
func public(k results.Kind) bool { return k.Family == "" || slices.Contains(game.Families(), k.Family) }

func validateKind(k results.Kind) error {
	if public(k) {
		return Spec(k, 1).Validate()
	}
	return zoo.Validate(k.Family, k.N)
}

// Generate makes a stored game of a public family or of the zoo.
func Generate(ctx context.Context, k results.Kind, seed int) (game.Game, error) {
	if public(k) {
		return game.Generate(ctx, Spec(k, seed))
	}
	return zoo.Generate(ctx, k.Family, k.N, uint64(seed))
}

// meanShare returns g's mean payoff as a share of its range.
func meanShare(g game.Game) (float64, error) {
	m, err := kernels.New("", 0)
	if err != nil {
		return 0, err
	}
	s, err := g.Survey(m)
	mean := 0.0
	for _, a := range s.RowMeans {
		mean += a / float64(len(s.RowMeans))
	}
	return mean / (s.Max - s.Min), err
}
