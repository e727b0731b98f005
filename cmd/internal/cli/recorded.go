package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/cmd/internal/report"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/gamefile"
)

// This file holds the limits that an answer records against those on the command line.

// record is one player's part of an answer.
type record struct {
	player      string
	strategy    []float64
	budget      float64
	prices      []float64
	constraints []gamefile.Constraint
}

func recordsOf(s gamefile.Solution) [2]record {
	return [2]record{
		{players[0], s.RowStrategy, s.RowBudget, s.RowPrices, s.RowConstraints},
		{players[1], s.ColStrategy, s.ColBudget, s.ColPrices, s.ColConstraints},
	}
}

// adoptLimits gives o the answer's budgets, prices and locks. It refuses limits in o that differ from the answer's,
// and warns of those that the answer does not record.
func adoptLimits(s gamefile.Solution, f *gamefile.File, o *engine.Options) (warnings []string, err error) {
	rows, cols := f.Game.Size()
	budgets, prices := [2]*float64{&o.RowBudget, &o.ColBudget}, [2]*[]float64{&o.RowPrices, &o.ColPrices}
	for p, r := range recordsOf(s) {
		if *budgets[p] == 0 {
			*budgets[p] = r.budget
		} else if r.budget != 0 && !isNear(r.budget, *budgets[p], 0) {
			return nil, fmt.Errorf("this answer is for a budget of %v, not %v; drop --%s-budget", r.budget, *budgets[p], r.player)
		}
		given, recorded := [2][]engine.Constraint{o.RowConstraints, o.ColConstraints}[p], max(len(r.constraints), len(r.prices))
		switch {
		case recorded > 0 && given == nil:
			return nil, fmt.Errorf("this answer was solved under %s; give their table with --%s-constraints", count(recorded, "constraint"), r.player)
		case recorded == 0 && given != nil:
			warnings = append(warnings, fmt.Sprintf("the answer records no constraints, and is judged under those of --%s-constraints", r.player))
		case recorded != len(given):
			err = fmt.Errorf("the answer has %s, and the table has %d", count(recorded, "constraint"), len(given))
		case len(r.strategy) == [2]int{rows, cols}[p]: // the engine refuses any other
			err = r.compare(given)
		}
		if err != nil {
			return nil, fmt.Errorf("%w; give --%s-constraints the table that was solved", err, r.player)
		}
		*prices[p] = r.prices
	}
	if s.Locked == 0 && o.Locks != nil {
		warnings = append(warnings, "the answer records no locks, and is judged under those of --lock")
	}
	return warnings, adoptLocks(s, o)
}

// isNear allows for the digits that a spreadsheet drops, and for the rounding of a sum whose terms have the given size.
func isNear(a, b, size float64) bool {
	const slack = 1e-6
	return math.Abs(a-b) <= slack*max(math.Abs(a), math.Abs(b), size)
}

// compare checks the bounds and the sums, since an answer does not hold the coefficients.
func (r record) compare(given []engine.Constraint) error {
	isSame := func(a, b *float64) bool { return a == b || a != nil && b != nil && isNear(*a, *b, 0) }
	met := report.Constraints(given, r.strategy, make([]float64, len(given)))
	for k, was := range r.constraints {
		now, largest := met[k], 0.0
		for _, a := range given[k].Coefficients {
			largest = max(largest, math.Abs(a))
		}
		if !isSame(was.Lower, now.Lower) || !isSame(was.Upper, now.Upper) {
			return fmt.Errorf("%s is %s in the answer, and %s in the table", constraintName(k, was), bounds(was), bounds(now))
		}
		if !isNear(was.Sum, now.Sum, largest) {
			return fmt.Errorf("%s has the sum %.9g in the answer, and %.9g by the table", constraintName(k, was), was.Sum, now.Sum)
		}
	}
	return nil
}

func adoptLocks(s gamefile.Solution, o *engine.Options) error {
	own := locksOf(s.Behaviour)
	switch {
	case o.Locks == nil && len(own) < s.Locked:
		return fmt.Errorf("this answer was solved with %s, and does not say which; give --lock", count(s.Locked, "locked set"))
	case o.Locks == nil:
		o.Locks = own
		return nil
	case s.Locked > 0 && s.Locked != len(o.Locks):
		return fmt.Errorf("this answer was solved with %s, and --lock has %d; drop --lock", count(s.Locked, "locked set"), len(o.Locks))
	}
	given := map[[2]int][]float64{}
	for _, l := range o.Locks {
		given[[2]int{int(l.Player), l.Set}] = l.Probabilities
	}
	const sumSlack = 1e-5 // by which a lock may have been rescaled
	for _, l := range own {
		if !slices.EqualFunc(l.Probabilities, given[[2]int{int(l.Player), l.Set}], func(a, b float64) bool { return math.Abs(a-b) <= sumSlack }) {
			return fmt.Errorf("this answer was solved with another lock at %s set %d; drop --lock", players[l.Player], l.Set+1)
		}
	}
	return nil
}

// droppedLimits lists the flags that an earlier answer was solved with, and that o lacks.
func droppedLimits(s gamefile.Solution, o engine.Options) (flags []string) {
	for p, r := range recordsOf(s) {
		if len(r.prices) > 0 && [2][]engine.Constraint{o.RowConstraints, o.ColConstraints}[p] == nil {
			flags = append(flags, "--"+r.player+"-constraints")
		}
	}
	if s.Locked > 0 && o.Locks == nil {
		flags = append(flags, "--lock")
	}
	return flags
}

// suggestBudget adds the flag to the refusal of a strategy that looks like the chances of another budget.
func suggestBudget(err error, f *gamefile.File, s gamefile.Solution, o engine.Options) error {
	var e *engine.StrategyError
	if !errors.As(err, &e) || s.Behaviour != nil || isTree(f) || f.Markov != nil {
		return err
	}
	r, budget := recordsOf(s)[0], o.RowBudget
	if e.Player != "row" {
		r, budget = recordsOf(s)[1], o.ColBudget
	}
	sum := 0.0
	for _, chance := range r.strategy {
		sum += chance
	}
	switch whole := math.Round(sum); {
	case r.budget != 0 && r.budget != budget:
		return fmt.Errorf("%w; it was solved with --%s-budget %v", err, r.player, r.budget)
	case budget == 0 && whole > 1 && isNear(sum, whole, 0) && slices.Max(r.strategy) <= 1:
		return fmt.Errorf("%w; if these are a budget's chances, give --%s-budget %v", err, r.player, whole)
	}
	return err
}
