package runner

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// Experiment runs every method on every combination of its other lists.
type Experiment struct {
	// These are as in package bench.
	Name      string
	Methods   []string
	Families  []game.Family
	Sizes     []int
	Deltas    []float64
	Starts    []engine.Init
	Threads   []int
	Seeds     int
	TimeLimit time.Duration
	Given     []Given

	// Kinds, if there are no Sizes, lists games that each have their own size. Families chooses among them.
	Kinds []results.Kind
	// Reference is a family of Kinds that the others are compared with. It runs even if Families leaves it out.
	Reference game.Family
	// Race stops each method once it is clearly slower than the first.
	Race bool
	// ByIteration plots the gap against iterations, not time.
	ByIteration bool
	// StartsTogether also plots the time against n from all starts in one chart.
	StartsTogether bool
	// ByKind prints a line for each kind of game, and gives a slow Python peer one seed.
	ByKind bool
	// BySize prints a line and plots a curve for each family, against the size.
	BySize bool
	// InUnits also times a product BᵀB and a Cholesky factorisation of the first size.
	InUnits bool
	// OfMean makes Deltas shares of the mean absolute payoff of sparse games, not of the range.
	OfMean bool
	// InPayoffs makes Deltas gaps of game trees in payoff units.
	InPayoffs bool
	// Alone leaves out the baseline.
	Alone bool
	// Claims reads from the results the ratios that must hold.
	Claims func(results.Set) []tables.Claim
	// Check, if not nil, validates an experiment whose Measure has its own games, and its own names in Methods.
	Check func(Experiment) error
	// Measure, if not nil, replaces the solves.
	Measure func(*Session, Experiment) ([]tables.Claim, error)
}

func orDefault[T comparable](list []T, usual ...T) []T {
	if len(list) == 0 {
		return usual
	}
	return list
}

func (e Experiment) withDefaults() Experiment {
	if len(e.Given) > 0 {
		e.Seeds = cmp.Or(e.Seeds, 1)
	}
	e.Name, e.Seeds, e.TimeLimit = cmp.Or(e.Name, "bench"), cmp.Or(e.Seeds, 5), cmp.Or(e.TimeLimit, 2*time.Minute)
	e.Families, e.Deltas = orDefault(e.Families, game.Uniform), orDefault(e.Deltas, 0.01)
	e.Starts, e.Threads = orDefault(e.Starts, engine.InitFirst, engine.InitUniform), orDefault(e.Threads, 0)
	return e
}

// Validate reports what is wrong with e, before any time is spent on it.
func (e Experiment) Validate() error {
	e = e.withDefaults()
	if len(e.Sizes)+len(e.Kinds)+len(e.Given) == 0 && e.Check == nil || len(e.Methods) == 0 && e.Measure == nil || e.Seeds < 0 || e.TimeLimit < 0 {
		return errors.New("an experiment needs a method, a size, a seed and some time")
	}
	if e.Check != nil {
		return e.Check(e)
	}
	if err := e.validateGiven(); err != nil {
		return err
	}
	for _, k := range e.Games() {
		if err := validateKind(k); err != nil {
			return err
		}
		for _, c := range e.cells(k) {
			m, err := parseMethod(c.Method)
			if err == nil && c.Delta == 0 {
				err = errors.New("the target must be above 0")
			}
			if err = cmp.Or(err, m.suits(c, e.isTree(k)), m.in(c).Validate()); err != nil {
				return fmt.Errorf("%s: %w", c.Method, err)
			}
		}
	}
	return nil
}

// Games lists the kinds of game.
func (e Experiment) Games() (all []results.Kind) {
	for _, g := range e.Given {
		all = append(all, g.kind())
	}
	if len(all) > 0 {
		return all
	}
	if len(e.Sizes) == 0 {
		return slices.DeleteFunc(slices.Clone(e.Kinds), func(k results.Kind) bool {
			return k.Family != e.Reference && !slices.Contains(e.Families, k.Family)
		})
	}
	for _, family := range e.Families {
		for _, n := range e.Sizes {
			all = append(all, results.Kind{Family: family, N: n})
		}
	}
	return all
}

// cells lists the runs on one game, in the order in which they are made.
func (e Experiment) cells(k results.Kind) (all []results.Cell) {
	for _, delta := range e.Deltas {
		for _, start := range e.Starts {
			for _, threads := range e.Threads {
				for _, method := range e.Methods {
					all = append(all, results.Cell{Setting: results.Setting{Kind: k, Delta: delta, Start: start, Threads: threads}, Method: method})
				}
			}
		}
	}
	return all
}
