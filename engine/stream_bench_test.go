package engine_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

// walk returns Gaussian games, each of which is the last with every payoff moved by about step.
// With a step of 0 they are unrelated.
func walk(count, rows, cols int, step float64) []gametest.Payoffs {
	rng, games := rand.New(rand.NewPCG(1, uint64(rows))), make([]gametest.Payoffs, count)
	for k := range games {
		games[k] = gametest.Fill(rows, cols, func(i, j int) float64 {
			if k == 0 || step == 0 {
				return rng.NormFloat64()
			}
			return games[k-1][i][j] + step*rng.NormFloat64()
		})
	}
	return games
}

// BenchmarkSolver times Solve and a Solver in turn on the same stream, on one thread.
// The metric "share" is the Solver's time over Solve's.
func BenchmarkSolver(b *testing.B) {
	for _, n := range []int{6, 30, 200} {
		for _, step := range []float64{0, 1e-2, 1e-4} {
			name := fmt.Sprintf("%d/step=%g", n, step)
			if step == 0 {
				name = fmt.Sprintf("%d/unrelated", n)
			}
			b.Run(name, func(b *testing.B) { compareOnStream(b, walk(max(32, 200000/(n*n)), n, n, step)) })
		}
	}
}

func compareOnStream(b *testing.B, payoffs []gametest.Payoffs) {
	games, o := make([]game.Game, len(payoffs)), engine.Options{Threads: 1}
	for k, r := range payoffs {
		games[k] = r.Game()
	}
	solver := gametest.Must(engine.NewSolver(o))
	defer solver.Close()
	timed := func(solve func(game.Game) (engine.Result, error)) float64 {
		began := time.Now()
		for _, g := range games {
			if r, err := solve(g); err != nil || !r.Met {
				b.Fatalf("status %s, error %v", r.Status, err)
			}
		}
		return float64(time.Since(began)) / float64(len(games))
	}
	var alone, kept float64
	for b.Loop() {
		alone += timed(func(g game.Game) (engine.Result, error) { return engine.Solve(b.Context(), g, o) })
		kept += timed(func(g game.Game) (engine.Result, error) { return solver.Solve(b.Context(), g) })
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(alone/float64(b.N), "ns/Solve")
	b.ReportMetric(kept/float64(b.N), "ns/Solver")
	b.ReportMetric(kept/alone, "share")
}
