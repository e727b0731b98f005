package cores

import (
	"context"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/bench/internal/zoo"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// subject is a game with its solver.
type subject interface {
	results.Sized
	Solve(ctx context.Context, o engine.Options) (engine.Result, error)
	Verify(ctx context.Context, x, y []float64, o engine.Options) (engine.Certificate, error)
}

// matrixOrTree is a game that package engine solves.
type matrixOrTree struct{ game.Game }

func (g matrixOrTree) Solve(ctx context.Context, o engine.Options) (engine.Result, error) {
	return engine.Solve(ctx, g.Game, o)
}

func (g matrixOrTree) Verify(ctx context.Context, x, y []float64, o engine.Options) (engine.Certificate, error) {
	return engine.Verify(ctx, g.Game, x, y, o)
}

func (w Work) generate(ctx context.Context, seed int) (subject, error) {
	if w.Markov {
		return zoo.Markov(ctx, w.Kind.Family, w.Kind.N, uint64(seed))
	}
	g, err := runner.Generate(ctx, w.Kind, seed)
	return matrixOrTree{g}, err
}
