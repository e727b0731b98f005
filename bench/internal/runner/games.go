package runner

import (
	"context"
	"fmt"
	"math"
	"runtime/debug"
	"slices"

	"github.com/dgfast/dgfast/bench/internal/peers"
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
func public(k results.Kind) bool {
	return !k.Given && (k.Family == "" || slices.Contains(append(game.Families(), game.TreeFamilies()...), k.Family))
}

func (e Experiment) isTree(k results.Kind) bool {
	if k.Given {
		_, isTree := game.AsTree(e.Given[e.given(k)].Game)
		return isTree
	}
	return zoo.Rules(k.Family, k.N) != nil
}

func validateKind(k results.Kind) error {
	if k.Given {
		return nil
	}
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
	if err := checkMemory(k, peers.FreeMemory); err != nil {
		return nil, err
	}
	return zoo.Generate(ctx, k.Family, k.N, uint64(seed))
}

// checkMemory refuses a dense game of the zoo that needs more bytes than are free.
func checkMemory(k results.Kind, free func() int64) error {
	needed := zoo.DenseBytes(k.Family, k.N)
	if needed <= free() {
		return nil
	}
	debug.FreeOSMemory() // this process may still hold the last game's pages
	if left := free(); needed > left {
		return fmt.Errorf("making %s %d needs %d MB, and %d MB are free; choose a smaller size", k.Family, k.N, needed/1e6, left/1e6)
	}
	return nil
}

// unit returns what e's Deltas are shares of, as a share of g's range.
func (e Experiment) unit(g game.Game) (float64, error) {
	tree, isTree := game.AsTree(g)
	a, sparse := game.Compressed(g)
	switch {
	case !e.InPayoffs && !e.OfMean:
		return 1, nil
	case e.InPayoffs && isTree:
		return 1 / tree.Range, nil
	case e.OfMean && sparse && !isTree:
		return meanShare(a), nil
	}
	return 0, fmt.Errorf("the targets of %s have no meaning in a game of this family", e.Name)
}

// meanShare returns the mean absolute payoff as a share of the range.
func meanShare(a kernels.Sparse) float64 {
	cells, sum, low, high := float64(a.Rows)*float64(a.Cols), 0.0, math.Inf(1), math.Inf(-1)
	if float64(len(a.Index)) < cells {
		low, high = 0, 0
	}
	for at := range a.Index {
		payoff := a.Value(int64(at))
		sum, low, high = sum+math.Abs(payoff), min(low, payoff), max(high, payoff)
	}
	return sum / cells / (high - low)
}
