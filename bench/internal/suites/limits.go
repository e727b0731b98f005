package suites

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"github.com/dgfast/dgfast/bench/internal/peers"
	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// The kinds of game with limits on the row player.
const (
	withBudget      game.Family = "budget"
	withConstraints game.Family = "constraints"
	withGuards      game.Family = "guards"
)

// plain is auto on the same game without its limits.
const plain = "plain"

// HiGHS sits out dense games above this size.
const largestForHiGHS = 1000

// withinLimits sets budgets and constraints beside HiGHS, and beside the plain game.
func withinLimits(size Size) []runner.Experiment {
	e := runner.Experiment{
		Name: "limits", Methods: []string{"auto", plain, "highspy", "hipo", "highspy-simplex"}, Seeds: choose(size, 1, 3), TimeLimit: 2 * time.Minute,
		Families: []game.Family{withBudget, withConstraints, withGuards}, Alone: true,
		Check: func(runner.Experiment) error { return nil }, Measure: measureLimits,
	}
	dense, targets := []int{largestForHiGHS, choose(size, 4000, 10_000)}, 100_000
	if size == Tiny {
		dense, targets = []int{100}, 500
	}
	for _, n := range dense {
		e.Kinds = append(e.Kinds, results.Kind{Family: withBudget, N: n}, results.Kind{Family: withConstraints, N: n})
	}
	e.Kinds = append(e.Kinds, results.Kind{Family: withGuards, N: targets})
	return []runner.Experiment{e}
}

// limitedGame is a game with its limits, and its target as a share of the matrix's range.
type limitedGame struct {
	game   game.Game
	limits peers.RowLimits
	delta  float64
}

func newLimitedGame(ctx context.Context, k results.Kind, seed int) (l limitedGame, err error) {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	if k.Family == withGuards {
		return guardedTargets(k.N, random)
	}
	l.delta, l.limits.Budget = engine.DefaultDelta, 20
	if k.Family == withConstraints {
		l.limits.Budget = 1
		for range 10 {
			costs := make([]float64, k.N)
			for i := range costs {
				costs[i] = random.Float64()
			}
			// A strategy that ignores these costs spends about 0.5 of each.
			l.limits.Coefficients, l.limits.Upper = append(l.limits.Coefficients, costs), append(l.limits.Upper, 0.45)
		}
	}
	if !takesHiGHS(k) { // beside the plain game, each gets the same share of its own range
		l.delta *= float64(l.limits.Budget)
	}
	l.game, err = runner.Generate(ctx, results.Kind{Family: game.Uniform, N: k.N}, seed)
	return l, err
}

// guardedTargets is a diagonal game with a guard for every 100 targets. Its value is the guards over Σ 1/worth.
func guardedTargets(n int, random *rand.Rand) (l limitedGame, err error) {
	index, worth, sum := make([]int32, n), make([]float64, n), 0.0
	for i := range n {
		index[i], worth[i] = int32(i), 1+9*random.Float64()
		sum += 1 / worth[i]
	}
	l.limits.Budget = n / 100
	l.delta = engine.DefaultDelta * float64(l.limits.Budget) / sum / slices.Max(worth)
	l.game, err = game.FromCoordinates(n, n, index, index, worth)
	return l, err
}

func (l limitedGame) options() engine.Options {
	budget := float64(l.limits.Budget)
	o := engine.Options{Delta: l.delta / budget, RowBudget: budget} // the engine's range is the matrix's times the budget
	for k, costs := range l.limits.Coefficients {
		o.RowConstraints = append(o.RowConstraints, engine.Constraint{Coefficients: costs, Lower: math.Inf(-1), Upper: l.limits.Upper[k]})
	}
	return o
}

// solve makes one run, and has the engine check its answer afresh.
func (l limitedGame) solve(s *runner.Session, c results.Cell, limit time.Duration) (r results.Run, err error) {
	o := l.options()
	if c.Method == plain {
		o = engine.Options{Delta: engine.DefaultDelta}
	}
	var x, y []float64
	runtime.GC()
	if slices.Contains(highsMethods, c.Method) {
		c.Delta = l.delta
		r, x, y, err = s.Peers.SolveWithin(s.Ctx, c, l.game, l.limits, limit)
	} else {
		r, x, y = s.SolveOwn(o, l.game, limit)
	}
	if err != nil || r.Status != engine.Solved {
		return r, cmp.Or(s.Ctx.Err(), err)
	}
	check, err := engine.Verify(s.Ctx, l.game, x, y, o)
	r.Gap = check.RelativeGap
	switch {
	case err != nil:
		r.Status, r.Note = results.Failed, err.Error()
	case !check.Met:
		r.Status = engine.Stalled
	case c.Method == "auto" && slices.Contains(check.RowPrices, 0):
		s.Logf("limits: %s: a constraint does not bind", c)
	}
	return r, s.Ctx.Err()
}

func measureLimits(s *runner.Session, e runner.Experiment) (claims []tables.Claim, err error) {
	r := results.NewSet(e.TimeLimit)
	for _, k := range e.Games() {
		for seed := 1; seed <= e.Seeds && err == nil; seed++ {
			err = errors.Join(playLimited(s, e, &r, k, seed), s.Peers.Forget())
		}
		if err == nil {
			claims = append(claims, limitsClaim(r, k))
		}
	}
	rows := [][]string{{"game", "method", "solved", "median s", "spread"}}
	for _, c := range r.Cells {
		rows = append(rows, append([]string{c.Name(), c.Method}, r.Times(c)...))
	}
	return claims, errors.Join(err, tables.Print(s.Tables, e.Name, rows))
}

func takesHiGHS(k results.Kind) bool { return k.Family == withGuards || k.N <= largestForHiGHS }

// playLimited takes one game through its methods. Only the fastest of HiGHS's counts, so each is stopped once it is clearly slower.
func playLimited(s *runner.Session, e runner.Experiment, r *results.Set, k results.Kind, seed int) error {
	runtime.GC() // the last game's memory is needed
	l, err := newLimitedGame(s.Ctx, k, seed)
	if err != nil {
		return err
	}
	limit := e.TimeLimit
	for _, method := range e.Methods {
		isPeer := slices.Contains(highsMethods, method)
		if isPeer && !takesHiGHS(k) || method == plain && k.Family == withGuards {
			continue
		}
		c := defaultCell(k, 0).By(method)
		outcome, err := l.solve(s, c, limit)
		if err != nil {
			return fmt.Errorf("%s, seed %d: %w", c, seed, err)
		}
		if isPeer && outcome.Status == engine.Solved {
			limit = min(limit, 2*outcome.Elapsed+time.Second)
		}
		r.Add(c, outcome)
		s.Logf("%s: %s, seed %d: %s", e.Name, c, seed, outcome)
		if err := s.Record.Add(e.Name, c, l.game, seed, outcome); err != nil {
			return err
		}
	}
	return nil
}

// limitsClaim holds auto to the fastest of HiGHS's methods, or where those sit out, to the plain game.
func limitsClaim(r results.Set, k results.Kind) tables.Claim {
	own := defaultCell(k, 0)
	if !takesHiGHS(k) {
		return withinTimes(k.Name()+": auto's time over that on the plain game", r.Timing(own), r.Timing(own.By(plain)), 3)
	}
	times := 20.0
	if k.Family == withGuards {
		times = 1
	}
	fastest, rival := r.Fastest(func(c results.Cell) bool { return c.Kind == k && slices.Contains(highsMethods, c.Method) })
	return results.Faster(fmt.Sprintf("%s: auto, against %s", k.Name(), cmp.Or(rival.Method, "highspy")), r.Timing(own), fastest, times)
}
