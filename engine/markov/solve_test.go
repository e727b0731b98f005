package markov_test

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/markov"
)

var seeds = flag.Uint64("seeds", 400, "how many random games to try")

// drawGame has ragged shapes. With ties, its numbers are small fractions. The given share of its cells may end the game.
func drawGame(rng *rand.Rand, states, mostActions int, discount, ending float64, ties bool) markov.Arrays {
	a := markov.Arrays{Discount: discount, First: []int64{0}}
	for range states {
		rows, cols := 1+rng.IntN(mostActions), 1+rng.IntN(mostActions)
		a.RowActions, a.ColActions = append(a.RowActions, int32(rows)), append(a.ColActions, int32(cols))
		for range rows * cols {
			reward, left := rng.NormFloat64(), 1.0
			if ties {
				reward = float64(rng.IntN(3) - 1)
			}
			if rng.Float64() < ending {
				left = float64(rng.IntN(4)) / 4
			} else if discount == 1 {
				reward = 0
			}
			for left > 0 {
				chance := []float64{left, left / 2, left * float64(rng.IntN(1<<10)) / (1 << 10)}[rng.IntN(3)]
				if ties || left < 0.1 {
					chance = []float64{left, min(left, 0.25)}[rng.IntN(2)]
				}
				a.Next, a.Chances, left = append(a.Next, int32(rng.IntN(states))), append(a.Chances, chance), left-chance
			}
			a.Rewards, a.First = append(a.Rewards, reward), append(a.First, int64(len(a.Next)))
		}
	}
	return a
}

const precision = 400

func exact(a float64) *big.Float { return new(big.Float).SetPrec(precision).SetFloat64(a) }

func times(a, b *big.Float) *big.Float { return exact(0).Mul(a, b) }

// bestResponse is what a player earns against the other's strategy, by policy iteration with 400 bits. A discount of 1 is taken as 1 − 2⁻²⁰⁰.
func bestResponse(a markov.Arrays, player int, other []float64, sign float64) []float64 {
	n, discount := len(a.RowActions), exact(a.Discount)
	if a.Discount == 1 {
		discount.Sub(discount, exact(0x1p-200))
	}
	actions, cell := make([][][]*big.Float, n), 0 // each has its discounted chances, and then its reward
	for s := range n {
		counts := [2]int{int(a.RowActions[s]), int(a.ColActions[s])}
		total := exact(0)
		for _, w := range other[:counts[1-player]] {
			total.Add(total, exact(w))
		}
		for own := range counts[player] {
			line := make([]*big.Float, n+1)
			for k := range line {
				line[k] = exact(0)
			}
			for theirs, w := range other[:counts[1-player]] {
				c, weight := cell+[2]int{own*counts[1] + theirs, theirs*counts[1] + own}[player], exact(0).Quo(exact(w), total)
				line[n].Add(line[n], times(weight, exact(sign*a.Rewards[c])))
				for k := a.First[c]; k < a.First[c+1]; k++ {
					line[a.Next[k]].Add(line[a.Next[k]], times(times(weight, discount), exact(a.Chances[k])))
				}
			}
			actions[s] = append(actions[s], line)
		}
		cell, other = cell+counts[0]*counts[1], other[counts[1-player]:]
	}
	for policy := make([]int, n); ; {
		values, improved := evaluate(actions, policy), false
		for s, lines := range actions {
			best := exact(0).Add(values[s], exact(0x1p-150))
			for k, line := range lines {
				q := exact(0).Set(line[n])
				for t, value := range values {
					q.Add(q, times(line[t], value))
				}
				if q.Cmp(best) > 0 {
					best, policy[s], improved = q, k, true
				}
			}
		}
		if !improved {
			rounded := make([]float64, n)
			for s, value := range values {
				rounded[s], _ = value.Float64()
			}
			return rounded
		}
	}
}

// evaluate solves (I − P)v = r, which needs no pivoting.
func evaluate(actions [][][]*big.Float, policy []int) (values []*big.Float) {
	n := len(policy)
	system := make([][]*big.Float, n)
	for s := range system {
		for _, a := range actions[s][policy[s]] {
			system[s] = append(system[s], exact(0).Neg(a))
		}
		system[s][s].Add(system[s][s], exact(1))
	}
	for k, pivot := range system {
		for s, line := range system {
			for factor, t := exact(0).Quo(line[k], pivot[k]), 0; s != k && t <= n; t++ {
				line[t].Sub(line[t], times(factor, pivot[t]))
			}
		}
	}
	for s, line := range system {
		values = append(values, exact(0).Quo(exact(0).Neg(line[n]), line[s]))
	}
	return values
}

// checkBounds fails unless every state's bounds are true, and returns the true gap.
func checkBounds(t *testing.T, a markov.Arrays, c engine.Certificate, proved markov.States, minimize bool) (gap float64) {
	t.Helper()
	sign := map[bool]float64{false: 1, true: -1}[minimize]
	above, below := bestResponse(a, 0, c.ColStrategy, sign), bestResponse(a, 1, c.RowStrategy, -sign)
	if minimize {
		above, below = below, above
	}
	for s := range above {
		if !(proved.Lowers[s] <= -below[s]+1e-40 && proved.Uppers[s] >= above[s]-1e-40 && c.Gap >= proved.Uppers[s]-proved.Lowers[s]) {
			t.Fatalf("state %d: claimed %v to %v with a gap of %v, but it is %v to %v", s, proved.Lowers[s], proved.Uppers[s], c.Gap, -below[s], above[s])
		}
		gap = max(gap, above[s]+below[s])
	}
	return gap
}

func TestNoClaimedGapIsBelowTheTrueOne(t *testing.T) {
	for seed := range *seeds {
		rng := rand.New(rand.NewPCG(seed, 1))
		discount := []float64{0, 0.5, 0.9, 0.999, 0.9999, 0.9999, 1 - 1e-7, 1}[seed%8]
		ending := []float64{0, 0.1, 1}[rng.IntN(3)]
		if discount == 1 {
			ending = []float64{0.3, 1}[rng.IntN(2)]
		}
		a := drawGame(rng, 1+rng.IntN(7), 1+rng.IntN(4), discount, ending, rng.IntN(2) == 0)
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			g := gametest.Must(markov.New(t.Context(), a))
			o := markov.Options{Options: engine.Options{Delta: []float64{0, 1e-3, 1e-9}[rng.IntN(3)], Minimize: seed%3 == 0, Cold: seed%7 == 0}}
			got := gametest.Must(markov.Solve(t.Context(), g, o))
			gap := checkBounds(t, a, got.Certificate, got.States, o.Minimize)
			c := gametest.Must(markov.Verify(t.Context(), g, got.RowStrategy, got.ColStrategy, o))
			checkBounds(t, a, c.Certificate, c.States, o.Minimize)
			// Where values differ by as much as the horizon, rounding costs its square.
			provable := cmp.Or(o.Delta, 1e-6)*(1-discount)*(1-discount) > 5e-15 || discount == 1 && ending == 1
			if provable && (got.Status != engine.Solved || !c.Met) {
				t.Errorf("discount %v: %s with a gap of %g after %d sweeps, and Verify finds %g; it is %g", discount, got.Status, got.Gap, got.Iterations, c.Gap, gap)
			}
			o.MaxIter = 1 + rng.IntN(3)
			early := gametest.Must(markov.Solve(t.Context(), g, o))
			gap = checkBounds(t, a, early.Certificate, early.States, o.Minimize)
			c = gametest.Must(markov.Verify(t.Context(), g, early.RowStrategy, early.ColStrategy, o))
			if checkBounds(t, a, c.Certificate, c.States, o.Minimize); early.Iterations > o.MaxIter || discount < 1 && c.Gap > gap*(1+1e-6)+1e-6*g.Range() {
				t.Errorf("after %d sweeps Verify finds a gap of %v, and it is %v", early.Iterations, c.Gap, gap)
			}
		})
	}
}

// oneState has the given rewards, and each cell's chance of staying.
func oneState(rows int, discount float64, rewards, stays []float64) markov.Arrays {
	a := markov.Arrays{RowActions: []int32{int32(rows)}, ColActions: []int32{int32(len(rewards) / rows)}, Rewards: rewards, Discount: discount, First: []int64{0}}
	for c, chance := range stays {
		a.Next, a.Chances, a.First = append(a.Next, 0), append(a.Chances, chance), append(a.First, int64(c+1))
	}
	return a
}

func TestARepeatedGameHasItsClosedForm(t *testing.T) {
	for _, discount := range []float64{0, 0.9, 1 - 0x1p-20} {
		got := gametest.Must(markov.Solve(t.Context(), gametest.Must(markov.New(t.Context(), oneState(2, discount, []float64{3, -1, -2, 1}, []float64{1, 1, 1, 1}))), markov.Options{}))
		if want := 1 / (7 * (1 - discount)); got.Status != engine.Solved || math.Abs(got.Value-want) > 5e-6 || math.Abs(got.RowStrategy[0]-3.0/7) > 1e-6 {
			t.Errorf("discount %v: %s with the value %v, want %v", discount, got.Status, got.Value, want)
		}
	}
}

// The runner gets home with a chance near 1, but no strategy attains that.
func TestAValueThatNoStrategyAttainsIsApproached(t *testing.T) {
	a := oneState(2, 1, []float64{0, 1, 1, 0}, []float64{1, 0, 0, 0})
	got := gametest.Must(markov.Solve(t.Context(), gametest.Must(markov.New(t.Context(), a)), markov.Options{Options: engine.Options{Gap: 1e-4}}))
	if checkBounds(t, a, got.Certificate, got.States, false); got.Status != engine.Solved || got.Upper < 1 {
		t.Errorf("got %+v", got)
	}
}

// Both actions are worth 1 by the values, and the first waits for ever.
func TestAWinnerDoesNotWaitForEver(t *testing.T) {
	for _, a := range []markov.Arrays{oneState(2, 1, []float64{0, 1}, []float64{1, 0}), oneState(2, 1, []float64{0, 0, 1, 1}, []float64{1, 1, 0, 0})} {
		g := gametest.Must(markov.New(t.Context(), a))
		waits := []float64{1, 0}
		o := markov.Options{Options: engine.Options{RowStart: waits, ColStart: waits[:a.ColActions[0]]}}
		if c := gametest.Must(markov.Verify(t.Context(), g, o.RowStart, o.ColStart, o)); c.Lower > 0 || c.Met {
			t.Errorf("waiting secures %v", c.Lower)
		}
		if got := gametest.Must(markov.Solve(t.Context(), g, o)); got.Status != engine.Solved || got.Lower < 1-1e-6 {
			t.Errorf("got %+v", got)
		}
	}
}

// Either side can keep the ball for ever. The game is symmetric, so its value is 0.
func TestUndiscountedSoccerMeetsItsTarget(t *testing.T) {
	for _, height := range []int{2, 3} {
		got := gametest.Must(markov.Solve(t.Context(), gametest.Must(markov.Soccer(t.Context(), height, 1)), markov.Options{}))
		if got.Status != engine.Solved || got.Lower > 0 || got.Upper < 0 {
			t.Errorf("height %d: %s between %v and %v", height, got.Status, got.Lower, got.Upper)
		}
	}
}

func TestAGameWithoutCyclesIsProvedToRounding(t *testing.T) {
	g := gametest.Must(markov.New(t.Context(), oneState(2, 1, []float64{3, -1, -2, 1}, []float64{0, 0, 0, 0})))
	if got := gametest.Must(markov.Solve(t.Context(), g, markov.Options{})); got.Gap > 1e-12 || math.Abs(got.Value-1.0/7) > 1e-13 {
		t.Errorf("the value is %v, with a gap of %v", got.Value, got.Gap)
	}
}

// A walk between two ends takes n²/4 steps from the middle. Its player can also stand still, which never pays.
func TestALongWalkEndsWithItsKnownChance(t *testing.T) {
	const n = 3000
	for _, actions := range []int32{1, 2} {
		a := markov.Arrays{Discount: 1, First: []int64{0}}
		for s := range int32(n) {
			a.RowActions, a.ColActions, a.Rewards = append(a.RowActions, actions), append(a.ColActions, 1), append(a.Rewards, float64((s+1)/n)/2)
			for _, to := range []int32{s - 1, s + 1} {
				if to >= 0 && to < n {
					a.Next, a.Chances = append(a.Next, to), append(a.Chances, 0.5)
				}
			}
			if a.First = append(a.First, int64(len(a.Next))); actions == 2 {
				a.Rewards, a.Next, a.Chances, a.First = append(a.Rewards, 0), append(a.Next, s), append(a.Chances, 1), append(a.First, int64(len(a.Next))+1)
			}
		}
		got := gametest.Must(markov.Solve(t.Context(), gametest.Must(markov.New(t.Context(), a)), markov.Options{Options: engine.Options{Gap: []float64{1e-6, 1e-2}[actions-1], TimeLimit: 60e9}}))
		for s, value := range got.Values {
			if want := float64(s+1) / (n + 1); got.Status != engine.Solved || got.Lowers[s] > want || got.Uppers[s] < want {
				t.Fatalf("%s with a gap of %g after %d sweeps; state %d has the value %v, want %v", got.Status, got.Gap, got.Iterations, s, value, want)
			}
		}
	}
}

func TestThreadsAndCheckpointsChangeNoAnswer(t *testing.T) {
	g := gametest.Must(markov.New(t.Context(), drawGame(rand.New(rand.NewPCG(1, 2)), 5000, 4, 0.999, 0.01, false)))
	first := gametest.Must(markov.Solve(t.Context(), g, markov.Options{Options: engine.Options{Threads: 1}}))
	var saved []markov.Result
	o := markov.Options{Options: engine.Options{Threads: 5, CheckpointEvery: 1}, Checkpoint: func(r markov.Result) { saved = append(saved, r) }}
	got := gametest.Must(markov.Solve(t.Context(), g, o))
	if got.Status != engine.Solved || !slices.Equal(got.RowStrategy, first.RowStrategy) || !slices.Equal(got.Values, first.Values) || len(saved) == 0 {
		t.Fatalf("%s with the value %v and %d checkpoints, and on one thread %v", got.Status, got.Value, len(saved), first.Value)
	}
	if saved[0].Lower > got.Upper || saved[0].Upper < got.Lower {
		t.Errorf("a checkpoint has the bounds %v and %v, and the value is %v", saved[0].Lower, saved[0].Upper, got.Value)
	}
	resumed := gametest.Must(markov.Solve(t.Context(), g, markov.Options{Options: engine.Options{RowStart: got.RowStrategy, ColStart: got.ColStrategy}}))
	cold := gametest.Must(markov.Solve(t.Context(), g, markov.Options{Options: engine.Options{Cold: true}}))
	if resumed.Status != engine.Solved || resumed.Iterations != 0 || 3*got.Phases[0].LP.Solves > cold.Phases[0].LP.Solves {
		t.Errorf("resuming takes %d sweeps; %d LPs, and %d without the bases", resumed.Iterations, got.Phases[0].LP.Solves, cold.Phases[0].LP.Solves)
	}
}

func TestACancelledSolveHasTrueBounds(t *testing.T) {
	a := drawGame(rand.New(rand.NewPCG(1, 3)), 6, 3, 0.99, 0, false)
	g := gametest.Must(markov.New(t.Context(), a))
	for _, after := range []int{0, 2} {
		ctx, cancel := context.WithCancel(t.Context())
		if after == 0 {
			cancel()
		}
		got := gametest.Must(markov.Solve(ctx, g, markov.Options{Options: engine.Options{Progress: func(p engine.Progress) {
			if p.Iteration >= after {
				cancel()
			}
		}}}))
		cancel()
		if checkBounds(t, a, got.Certificate, got.States, false); got.Status != engine.Interrupted {
			t.Errorf("the status is %s", got.Status)
		}
	}
}

func TestBadGamesAreRefusedWithTheirPlace(t *testing.T) {
	for want, spoil := range map[string]func(a *markov.Arrays){
		`state "home", actions "run" and "0": the chance of going to state "home" is -0.5`: func(a *markov.Arrays) { a.Chances[2] = -0.5 },
		`actions "hide" and "1": the chances sum to 1.1`:                                   func(a *markov.Arrays) { a.Chances[1] = 1.1 },
		`actions "hide" and "0": this pays 2, and play can come back`:                      func(a *markov.Arrays) { a.Rewards[0] = 2 },
		"the reward is NaN":         func(a *markov.Arrays) { a.Rewards[3] = math.NaN() },
		"it leads to state 4":       func(a *markov.Arrays) { a.Next[0] = 4 },
		"out of order":              func(a *markov.Arrays) { a.First[1] = 9 },
		"the discount must be":      func(a *markov.Arrays) { a.Discount = 1.5 },
		"have 6 cells":              func(a *markov.Arrays) { a.RowActions[0] = 3 },
		"needs at least one":        func(a *markov.Arrays) { a.ColActions[0] = 0 },
		"start's chances sum to 2,": func(a *markov.Arrays) { a.Start = []float64{2} },
	} {
		a := oneState(2, 1, []float64{0, 1, 1, 0}, []float64{1, 0, 0, 0})
		a.StateNames, a.RowActionNames = []string{"home"}, []string{"hide", "run"}
		spoil(&a)
		if _, err := markov.New(t.Context(), a); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestBadOptionsAndStrategiesAreRefused(t *testing.T) {
	g := gametest.Must(markov.New(t.Context(), oneState(2, 0.5, []float64{0, 1}, []float64{1, 1})))
	for _, o := range []engine.Options{{Method: engine.OGDA}, {Exact: true}, {RowBudget: 2}, {Init: engine.InitFirst}, {Delta: -1}} {
		if _, err := markov.Solve(t.Context(), g, markov.Options{Options: o}); !errors.As(err, new(*engine.OptionError)) {
			t.Errorf("%+v: got %v", o, err)
		}
	}
	for _, x := range [][]float64{nil, {1}, {0.5, 0.6}, {2, -1}, {math.NaN(), 1}} {
		if _, err := markov.Verify(t.Context(), g, x, []float64{1}, markov.Options{}); !errors.As(err, new(*engine.StrategyError)) {
			t.Errorf("%v: got %v", x, err)
		}
	}
}
