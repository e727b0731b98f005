package engine_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

func asFunc(r gametest.Payoffs) game.Game {
	return gametest.Must(game.FromFunc(game.Func{Rows: len(r), Cols: len(r[0]), Payoff: func(i, j int) float64 { return r[i][j] }}))
}

func TestEveryMethodStopsWithACertifiedAnswer(t *testing.T) {
	r := gametest.Random(280, 300, 1)
	for _, method := range engine.Methods() {
		for _, after := range []int{0, 1} {
			ctx, cancel := context.WithCancel(t.Context())
			result := gametest.Must(engine.Solve(ctx, r.Game(), engine.Options{Method: method, Delta: 1e-20, Progress: func(p engine.Progress) {
				if p.Iteration == after {
					cancel()
				}
			}}))
			cancel()
			checkCertificate(t, r, result)
			wantStatus(t, result, engine.Interrupted)
		}
		wantStatus(t, solve(t, r, engine.Options{Method: method, TimeLimit: time.Nanosecond}), engine.TimeLimit)
		wantStatus(t, solve(t, r, engine.Options{Method: method, MaxIter: 1, Delta: 1e-20}), engine.IterationLimit)
	}
}

func TestAutoStopsInEveryPhase(t *testing.T) {
	duel := generate(game.Spec{Family: game.Duel, Rows: 400})
	for phase, g := range map[string]game.Game{"descent": duel, "pdhg": duel, "compressed": duel, "interior": gametest.Hard(400)["search"].Game()} {
		ctx, cancel := context.WithCancel(t.Context())
		result := gametest.Must(engine.Solve(ctx, g, engine.Options{Delta: 1e-9, Progress: func(p engine.Progress) {
			if p.Phase == phase {
				cancel()
			}
		}}))
		cancel()
		checkCertificate(t, gametest.Of(g), result)
		wantStatus(t, result, engine.Interrupted)
	}
}

func TestCheckpointsAreCertifiedAndResume(t *testing.T) {
	r := gametest.Random(300, 300, 1)
	var saved []engine.Result
	o := engine.Options{Method: engine.PDHG, Delta: 1e-5}
	plain := solve(t, r, o)
	o.CheckpointEvery, o.Checkpoint = time.Nanosecond, func(c engine.Result) { saved = append(saved, c) }
	if watched := solve(t, r, o); watched.Gap != plain.Gap || len(saved) == 0 {
		t.Fatalf("%d checkpoints changed the gap from %v to %v", len(saved), plain.Gap, watched.Gap)
	}
	for _, c := range saved {
		checkCertificate(t, r, c)
	}
	for _, method := range []engine.Method{engine.Auto, engine.Descent, engine.OGDA} {
		again := solve(t, r, engine.Options{Method: method, Delta: 1e-5, RowStart: plain.RowStrategy, ColStart: plain.ColStrategy})
		if wantStatus(t, again, engine.Solved); again.Iterations != 0 {
			t.Errorf("%s took %d iterations from a solution", method, again.Iterations)
		}
	}
}

func TestMinimizeReadsCosts(t *testing.T) {
	r := gametest.Random(7, 4, 1)
	costs := gametest.Must(engine.Solve(t.Context(), r.Game(), engine.Options{Minimize: true}))
	gains := r.Map(func(a float64) float64 { return -a })
	if want := -solve(t, gains, engine.Options{}).Value; math.Abs(costs.Value-want) > 1e-14 || gains.Gap(costs.RowStrategy, costs.ColStrategy) > 1e-14 {
		t.Errorf("value %v, want %v", costs.Value, want)
	}
}

func TestPayoffsWhoseRangeOverflows(t *testing.T) {
	const huge = math.MaxFloat64
	for _, method := range engine.Methods() {
		result := gametest.Must(engine.Solve(t.Context(), gametest.Payoffs{{huge, -huge}, {-huge, huge / 2}}.Game(), engine.Options{Method: method, MaxIter: 20}))
		if value := -huge / 7; !(result.Lower <= value*(1-1e-12) && value*(1+1e-12) <= result.Upper) || math.IsInf(result.Gap, 0) {
			t.Errorf("%s: [%v, %v] with a gap of %v", method, result.Lower, result.Upper, result.Gap)
		}
	}
}

func TestSmallSupportsReadLittleOfAFunction(t *testing.T) {
	const n = 50_000
	var calls atomic.Int64
	// Two hiders and seekers on a line: the equilibrium uses the ends and the middle.
	g := gametest.Must(game.FromFunc(game.Func{Rows: n, Cols: n, Payoff: func(i, j int) float64 {
		calls.Add(1)
		return float64(i-j) * float64(i-j) / (n - 1) / (n - 1)
	}}))
	result := gametest.Must(engine.Solve(t.Context(), g, engine.Options{}))
	if wantStatus(t, result, engine.Solved); math.Abs(result.Value-0.25) > 1e-6 || calls.Load() > n*n/100 {
		t.Errorf("value %v after %d calls", result.Value, calls.Load())
	}
}

func TestAHugeFactoredGameReadsLittle(t *testing.T) {
	result := gametest.Must(engine.Solve(t.Context(), generate(game.Spec{Family: game.LowRank, Rows: 100_000, Seed: 1}), engine.Options{}))
	if wantStatus(t, result, engine.Solved); result.Passes > 0.01 {
		t.Errorf("%v passes", result.Passes)
	}
}

func TestBadPayoffsAreNamed(t *testing.T) {
	for _, n := range []int{5, 400} {
		for name, bad := range map[string]func() float64{
			"NaN": math.NaN, "Inf": func() float64 { return math.Inf(-1) }, "boom": func() float64 { panic("boom") },
		} {
			r := gametest.Random(n, n, 1)
			games := []game.Game{gametest.Must(game.FromFunc(game.Func{Rows: n, Cols: n, Payoff: func(i, j int) float64 {
				if i == 3 && j == 2 {
					return bad()
				}
				return r[i][j]
			}}))}
			if name != "boom" {
				r[3][2] = bad()
				games = append(games, r.Game())
			}
			for _, g := range games {
				for _, o := range []engine.Options{{Method: engine.OGDA}, {Method: engine.LP}, {Method: engine.PDHG, Minimize: true}} {
					var e *game.PayoffError
					if _, err := engine.Solve(t.Context(), g, o); !errors.As(err, &e) || e.Row != 3 || e.Col != 2 || !strings.Contains(e.Cause, name) {
						t.Errorf("%s, n = %d, %s: %v", name, n, o.Method, err)
					}
				}
			}
		}
	}
}

func TestLPRefusesWhatItCannotHold(t *testing.T) {
	for _, c := range []struct {
		n      int
		memory int64
		want   string
	}{{30_000, 0, "that CLP can hold"}, {2000, 100 << 20, "needs"}} {
		g := generate(game.Spec{Family: game.LowRank, Rows: c.n})
		if _, err := engine.Solve(t.Context(), g, engine.Options{Method: engine.LP, Memory: c.memory}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("n = %d: %v", c.n, err)
		}
	}
}

func TestAutoSolvesWithoutRoomForCopies(t *testing.T) {
	r := gametest.Random(400, 400, 1)
	wantStatus(t, solve(t, r, engine.Options{Memory: 1}), engine.Solved)
}

func TestBadOptionsAreNamed(t *testing.T) {
	for option, cases := range map[string][]engine.Options{
		"Method": {{Method: "simplex"}}, "Init": {{Init: "e2"}}, "Kernel": {{Kernel: "sse"}}, "Threads": {{Threads: -1}},
		"Delta": {{Delta: math.NaN()}, {Delta: -1}, {Delta: 2}}, "Gap": {{Gap: 1, Delta: 0.1}, {Gap: math.Inf(1)}},
		"K": {{K: 5}, {Method: engine.Descent, K: -1}}, "Rho": {{Method: engine.FixedSupport, Rho: 0.1}},
		"Eta": {{Method: engine.PDHG, Eta: 1}}, "EtaRule": {{Method: engine.OMWU, EtaRule: engine.EtaAuto}},
		"Step": {{Method: engine.Descent, StepSize: 0.1}}, "Cold": {{Method: engine.OGDA, Cold: true}},
	} {
		for _, o := range cases {
			var e *engine.OptionError
			if _, err := engine.Solve(t.Context(), gametest.Payoffs{{1}}.Game(), o); !errors.As(err, &e) || e.Option != option {
				t.Errorf("%+v: %v, want an error in %s", o, err, option)
			}
		}
	}
}

func TestVerify(t *testing.T) {
	g := gametest.Payoffs{{3, -1, 0}, {-2, 1, 5}}.Game()
	c := gametest.Must(engine.Verify(t.Context(), g, []float64{0.5, 0.5}, []float64{0.25, 0.25, 0.5}, engine.Options{}))
	if c.Lower != 0 || c.Upper != 2.25 || c.Value != 1.375 || c.Met || c.RowBestResponse != 1 || c.ColBestResponse != 1 {
		t.Errorf("got %+v", c)
	}
	for _, x := range [][]float64{{1}, {0.5, 0.6}, {1.5, -0.5}, {math.NaN(), 1}, {0, 0}} {
		if _, err := engine.Verify(t.Context(), g, x, []float64{1, 0, 0}, engine.Options{}); !errors.As(err, new(*engine.StrategyError)) {
			t.Errorf("%v: %v", x, err)
		}
	}
}
