package engine_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"pgregory.net/rapid"
)

func openSolver(t *testing.T, o engine.Options) *engine.Solver {
	s := gametest.Must(engine.NewSolver(o))
	t.Cleanup(s.Close)
	return s
}

func pivots(r engine.Result) int { return r.Phases[0].LP.Pivots }

// wantVertex fails unless r is solved, as closely as an LP solves it.
func wantVertex(t tester, payoffs gametest.Payoffs, r engine.Result, err error) {
	if err != nil {
		t.Fatalf("%v", err)
	}
	checkCertificate(t, payoffs, r)
	if r.Status != engine.Solved || r.RelativeGap > 1e-9 || r.Iterations != 1 {
		t.Fatalf("%s at a gap of %g, after %d iterations", r.Status, r.RelativeGap, r.Iterations)
	}
}

func TestASolverKeepsTheBasisOfAMovingGame(t *testing.T) {
	for _, size := range [][2]int{{12, 12}, {30, 20}, {20, 50}, {100, 90}} {
		s, kept, cold := openSolver(t, engine.Options{}), 0, 0
		for _, payoffs := range walk(20, size[0], size[1], 1e-4) {
			r, err := s.Solve(t.Context(), payoffs.Game())
			wantVertex(t, payoffs, r, err)
			kept, cold = kept+pivots(r), cold+pivots(solve(t, payoffs, engine.Options{}))
		}
		if 8*kept > cold {
			t.Errorf("%v: %d pivots, and %d without a Solver", size, kept, cold)
		}
	}
}

func TestASolverKeepsTheBasisOfAGrowingGame(t *testing.T) {
	s, whole, kept, cold := openSolver(t, engine.Options{}), gametest.Random(90, 90, 1), 0, 0
	for n := 30; n <= 90; n++ {
		payoffs := gametest.Fill(n, n, func(i, j int) float64 { return whole[i][j] })
		r, err := s.Solve(t.Context(), payoffs.Game())
		wantVertex(t, payoffs, r, err)
		kept, cold = kept+pivots(r), cold+pivots(solve(t, payoffs, engine.Options{}))
	}
	if 2*kept > cold {
		t.Errorf("%d pivots, and %d without a Solver", kept, cold)
	}
}

func TestASolverAllocatesOnlyItsResult(t *testing.T) {
	s, g := openSolver(t, engine.Options{}), gametest.Random(6, 6, 1).Game()
	if count := testing.AllocsPerRun(100, func() { gametest.Must(s.Solve(t.Context(), g)) }); count > 2 {
		t.Errorf("%v allocations, for the strategies and the phases", count)
	}
}

// drawStart returns a strategy with equal weights on any support.
func drawStart(t *rapid.T, n int) []float64 {
	z, support := make([]float64, n), rapid.SliceOfN(rapid.IntRange(0, n-1), 1, n).Draw(t, "support")
	for _, i := range support {
		z[i] += 1 / float64(len(support))
	}
	return z
}

// Payoffs of three levels make most starts singular or degenerate, and let many pass for good ones.
func TestNoStartGivesAWrongAnswer(t *testing.T) {
	s := openSolver(t, engine.Options{})
	rapid.Check(t, func(t *rapid.T) {
		rows, cols := rapid.IntRange(1, 9).Draw(t, "rows"), rapid.IntRange(1, 14).Draw(t, "cols")
		payoffs := gametest.Fill(rows, cols, func(int, int) float64 { return float64(rapid.IntRange(-1, 1).Draw(t, "payoff")) })
		x, y := drawStart(t, rows), drawStart(t, cols)
		r, err := engine.Solve(t.Context(), payoffs.Game(), engine.Options{RowStart: x, ColStart: y})
		wantVertex(t, payoffs, r, err)
		r, err = s.SolveFrom(t.Context(), payoffs.Game(), x, y)
		wantVertex(t, payoffs, r, err)
		r, err = s.Solve(t.Context(), payoffs.Game())
		wantVertex(t, payoffs, r, err)
	})
}

func TestHardGamesAreSolvedFromAnyOthersAnswer(t *testing.T) {
	for _, n := range []int{20, 80} {
		games := gametest.Hard(n)
		for _, before := range games {
			first := solve(t, before, engine.Options{})
			for name, payoffs := range games {
				if len(payoffs) == len(before) && len(payoffs[0]) == len(before[0]) {
					r := solve(t, payoffs, engine.Options{RowStart: first.RowStrategy, ColStart: first.ColStrategy})
					if r.Status != engine.Solved {
						t.Errorf("%s %d: %s", name, n, r.Status)
					}
				}
			}
		}
	}
}

func TestAnUnrelatedStartCostsNoPivots(t *testing.T) {
	first, payoffs := solve(t, gametest.Random(150, 150, 1), engine.Options{}), gametest.Random(150, 150, 2)
	started := solve(t, payoffs, engine.Options{RowStart: first.RowStrategy, ColStart: first.ColStrategy})
	if cold := solve(t, payoffs, engine.Options{}); pivots(started) != pivots(cold) {
		t.Errorf("%d pivots, and %d without the start", pivots(started), pivots(cold))
	}
}

func TestASolverGoesOnAfterErrors(t *testing.T) {
	s, good := openSolver(t, engine.Options{}), gametest.Random(3, 3, 1)
	for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		for _, warm := range []bool{false, true} {
			if warm {
				r, err := s.Solve(t.Context(), good.Game())
				wantVertex(t, good, r, err)
			}
			payoffs := good.Map(func(a float64) float64 { return a })
			payoffs[1][2] = bad
			var located *game.PayoffError
			if _, err := s.Solve(t.Context(), payoffs.Game()); !errors.As(err, &located) || located.Row != 1 || located.Col != 2 {
				t.Errorf("%v gave %v", bad, err)
			}
		}
	}
	if _, err := s.SolveFrom(t.Context(), good.Game(), []float64{1, 1, 1}, nil); !errors.As(err, new(*engine.StrategyError)) {
		t.Errorf("a bad start gave %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if r, err := s.Solve(ctx, good.Game()); err != nil || r.Status != engine.Interrupted {
		t.Errorf("a cancelled solve gave %s, %v", r.Status, err)
	}
	_, noGame := s.Solve(t.Context(), nil)
	s.Close()
	_, closed := s.Solve(t.Context(), good.Game())
	_, started := engine.NewSolver(engine.Options{RowStart: []float64{1}})
	_, badOption := engine.NewSolver(engine.Options{Delta: -1})
	if errs := []error{noGame, closed, started, badOption}; slices.Contains(errs, nil) {
		t.Errorf("got %v", errs)
	}
}

func TestABatchGivesSolvesAnswersOnAnyThreads(t *testing.T) {
	var games []game.Game
	for k := range 150 {
		games = append(games, gametest.Random(1+k%17, 1+k*k%23, uint64(k)).Game())
	}
	games = append(games, gametest.Random(100, 80, 1).Game(), game.Transpose(games[50]), gametest.Random(300, 300, 1).Game())
	for _, o := range []engine.Options{{Threads: 1}, {Threads: 3}, {Threads: 400}, {Threads: 2, Minimize: true}} {
		results := make([]engine.Result, len(games))
		batch := engine.Batch{Len: len(games), Game: func(k int) (game.Game, []float64, []float64, error) {
			return games[k], results[k].RowStrategy, results[k].ColStrategy, nil
		}}
		gametest.Must(0, batch.Solve(t.Context(), o, func(k int, r engine.Result) { results[k] = r }))
		gaps := make([]float64, len(games))
		gametest.Must(0, batch.Verify(t.Context(), o, func(k int, c engine.Certificate) { gaps[k] = c.Gap }))
		for k, r := range results {
			want := gametest.Must(engine.Solve(t.Context(), games[k], engine.Options{Threads: 1, Minimize: o.Minimize}))
			if !slices.Equal(r.RowStrategy, want.RowStrategy) || !slices.Equal(r.ColStrategy, want.ColStrategy) || r.Gap != want.Gap || gaps[k] != want.Gap {
				t.Fatalf("game %d on %d threads: gaps %g and %g, not %g, or other strategies", k, o.Threads, r.Gap, gaps[k], want.Gap)
			}
		}
	}
}

func TestABatchNamesItsFirstBadGame(t *testing.T) {
	missing := errors.New("missing")
	batch := engine.Batch{Len: 1000, Game: func(k int) (game.Game, []float64, []float64, error) {
		if k%300 == 299 {
			return nil, nil, nil, missing
		}
		return gametest.Random(2, 2, 1).Game(), nil, nil, nil
	}}
	err := batch.Solve(t.Context(), engine.Options{Threads: 4}, func(int, engine.Result) {})
	if !errors.Is(err, missing) || !strings.HasPrefix(err.Error(), "game 299: ") {
		t.Errorf("got %v", err)
	}
}
