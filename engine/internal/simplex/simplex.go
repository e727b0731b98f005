package simplex

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/kernels"
	"github.com/dgfast/dgfast/lpwarm"
)

const (
	// clpBytes is CLP's memory for a payoff in a dense model: the entries by column
	// and by row, and the factors.
	clpBytes = 80
	// tableauBytes is the tableau's: the entries, the tableau and room to edit both.
	tableauBytes = 48
	// mostEntries is what CLP's 32-bit indices can count, with room for fill.
	mostEntries = 1 << 29
	// rounding is how much worse than the best a vertex may look and replace it.
	rounding = 1e-13
)

// Budget says how many entries of the tableau may be passed, in all, by the time
// that a subgame of the given size is solved. A nil Budget has no end.
type Budget func(size [2]int) int64

// Whole hands the whole game to CLP.
func Whole(run *core.Run) error {
	what := fmt.Sprintf("a %d×%d LP", run.Size[core.Row], run.Size[core.Col])
	if run.Entries() > mostEntries {
		return fmt.Errorf("%w: %s has more than the %d entries that CLP can hold; use method auto", core.ErrTooLarge, what, mostEntries)
	}
	if err := run.Memory.Require(what, run.Entries()*clpBytes); err != nil {
		return fmt.Errorf("%w; use method auto", err)
	}
	return solve(run, lpwarm.New(run.Machine), core.All(run.Size), nil, lpwarm.Problem{AllColumns: true}, offer(run))
}

// Bytes is about the memory that Restricted needs for a guess of the given size.
func Bytes(run *core.Run, size [2]int) float64 {
	rows := min(size[core.Row], size[core.Col])
	return tableauBytes * float64(rows) * float64(min(3*rows, max(run.Size[core.Row], run.Size[core.Col])))
}

// Restricted solves the game on a dense tableau, from a guess at its supports. It
// adds the responses that beat the LP's answer until there are none. If the budget
// runs out first, it ends with a [*core.OutgrownError].
func Restricted(run *core.Run, guess core.Subset, budget Budget, cold bool) error {
	if err := run.Memory.Require("a tableau", Bytes(run, guess.Size())); err != nil {
		return err
	}
	return solve(run, lpwarm.NewDense(run.Machine), guess, budget, lpwarm.Problem{Cold: cold}, offer(run))
}

// Vertex returns an optimal vertex, from the run's best strategies. It offers nothing.
func Vertex(run *core.Run) (core.Point, error) {
	guess := run.Around(run.Best, func(_ core.Player, support int) int { return 8 + support/16 })
	return vertex(run, guess, lpwarm.Supports{}, run.Continue)
}

// vertex returns an optimal vertex of the whole game. It calls next after each LP.
func vertex(run *core.Run, guess core.Subset, basis lpwarm.Supports, next func() error) (last core.Point, err error) {
	if err := run.Memory.Require("a tableau", Bytes(run, guess.Size())); err != nil {
		return last, err
	}
	err = solve(run, lpwarm.NewDense(run.Machine), guess, nil, lpwarm.Problem{Start: basis}, func(z core.Point) error {
		last = z
		return next()
	})
	if errors.Is(err, core.ErrStalled) {
		err = nil
	}
	return last, err
}

// offer gives the run an LP's answer, as an iteration.
func offer(run *core.Run) func(core.Point) error {
	return func(z core.Point) error {
		run.OfferVertex(z, min(rounding, run.Target))
		return run.Next()
	}
}

// lpPlayer returns the player whose LP has fewer rows. Its dual is the opponent's strategy.
func lpPlayer(size [2]int) core.Player {
	if size[core.Col] < size[core.Row] {
		return core.Row
	}
	return core.Col
}

// solve solves the LP on the guess, and adds the responses that beat its answer until there are none.
func solve(run *core.Run, model *lpwarm.Model, guess core.Subset, budget Budget, problem lpwarm.Problem, found func(core.Point) error) (err error) {
	defer run.CloseLP(model)
	p := lpPlayer(guess.Size())
	var buffer kernels.Buffer
	var used []int // by the last answer
	problem.Keys = slices.Clip(guess[p.Other()])
	if len(guess[p]) < run.Size[p] {
		problem.Columns = guess[p]
	}
	for z := core.NewPoint(run.Size); ; {
		if problem.A, err = run.Responses(p, problem.Keys, &buffer); err != nil {
			return err
		}
		guess[p.Other()] = problem.Keys
		if budget != nil {
			problem.MaxWork = budget([2]int{len(problem.Keys), max(len(guess[p]), len(used))})
		}
		s, err := model.Solve(run.Ctx, problem)
		if errors.Is(err, lpwarm.ErrWorkLimit) {
			guess[p] = core.Union(guess[p], used)
			return &core.OutgrownError{Wanted: guess}
		} else if err != nil {
			return err
		}
		var set core.Subset
		var weights core.Pair
		set[p], weights[p], set[p.Other()], weights[p.Other()] = s.Support, s.Weights, problem.Keys, s.Dual
		set.Embed(z.Strategy, weights)
		copy(z.Loss[p.Other()], s.Gains)
		if err := run.Losses(p, z.Strategy[p], z.Loss[p]); err != nil {
			return err
		}
		if err := found(z); err != nil {
			return err
		}
		missed := core.Beating(run.Machine, z.Loss[p], problem.Keys, 16+len(problem.Keys)/4)
		if len(missed) == 0 {
			return core.ErrStalled
		}
		before, after := len(problem.Keys), len(problem.Keys)+len(missed)
		if err := run.Memory.Require("a larger tableau", Bytes(run, [2]int{after, after})-Bytes(run, [2]int{before, before})); err != nil {
			return err
		}
		problem.Keys, used = append(problem.Keys, missed...), slices.Clone(s.Support)
	}
}
