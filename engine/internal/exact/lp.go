package exact

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/kernels"
	"github.com/dgfast/dgfast/lpwarm"
)

const (
	// entryBytes is CLP's memory for a payoff in a dense model: the entries by
	// column and by row, and the factors.
	entryBytes = 80
	// mostEntries is what CLP's 32-bit indices can count, with room for fill.
	mostEntries = 1 << 29
	// rounding is how much worse than the best a vertex may look and replace it.
	rounding = 1e-13
)

// ErrOutgrown ends a solve whose guess at the supports was far too small.
var ErrOutgrown = errors.New("the supports outgrew the guess")

// Unbounded lets a guess grow to the whole game.
const Unbounded = math.MaxInt

// Whole hands the whole game to CLP.
func Whole(run *core.Run) error {
	all := core.Subset{core.Indices(run.Size[core.Row]), core.Indices(run.Size[core.Col])}
	if err := fits(run, all.Size()); err != nil {
		return fmt.Errorf("%w; use method auto", err)
	}
	return solve(run, all, Unbounded, lpwarm.Problem{AllColumns: true})
}

// Restricted solves the game from a guess at its supports. It adds the responses
// that beat the LP's answer, until there are none or it has added room of them.
func Restricted(run *core.Run, guess core.Subset, room int, cold bool) error {
	rows := min(len(guess[core.Row]), len(guess[core.Col]))
	if err := fits(run, [2]int{rows, min(3*rows, max(run.Size[core.Row], run.Size[core.Col]))}); err != nil {
		return err
	}
	return solve(run, guess, room, lpwarm.Problem{Cold: cold})
}

func fits(run *core.Run, size [2]int) error {
	what, entries := fmt.Sprintf("a %d×%d LP", size[0], size[1]), float64(size[0])*float64(size[1])
	if entries > mostEntries {
		return fmt.Errorf("%w: %s has more than the %d entries that CLP can hold", core.ErrTooLarge, what, mostEntries)
	}
	return run.Require(what, entries*entryBytes)
}

// solve sets up the LP of the player whose opponent has fewer strategies in the
// guess. Its dual is the opponent's strategy.
func solve(run *core.Run, guess core.Subset, room int, problem lpwarm.Problem) (err error) {
	p := core.Col
	if len(guess[core.Col]) < len(guess[core.Row]) {
		p = core.Row
	}
	model := lpwarm.New(run.Machine)
	defer run.CloseLP(model)
	var buffer kernels.Buffer
	if problem.Keys = slices.Clone(guess[p.Other()]); len(guess[p]) < run.Size[p] {
		problem.Columns = guess[p]
	}
	for z := core.NewPoint(run.Size); ; {
		if problem.A, err = run.Responses(p, problem.Keys, &buffer); err != nil {
			return err
		}
		s, err := model.Solve(run.Ctx, problem)
		if err != nil {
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
		run.OfferPair(z, rounding)
		if err := run.Next(); err != nil {
			return err
		}
		missed := beating(run.Machine, z.Loss[p], problem.Keys)
		if len(missed) == 0 {
			return core.ErrStalled
		}
		if room -= len(missed); room < 0 {
			return ErrOutgrown
		}
		problem.Keys = append(problem.Keys, missed...)
	}
}

// beating returns the best of the responses that do better than all those held.
func beating(m *kernels.Machine, loss []float64, held []int) []int {
	bar := loss[held[0]]
	for _, i := range held {
		bar = max(bar, loss[i])
	}
	return slices.DeleteFunc(m.NewSelector().TopK(loss, 16+len(held)/4), func(i int) bool { return loss[i] <= bar })
}
