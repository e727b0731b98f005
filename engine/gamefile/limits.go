package gamefile

import (
	"bytes"
	"context"
	"errors"
	"io"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/answer"
	"github.com/dgfast/dgfast/engine/gamefile/internal/headed"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/limits"
)

// Limits records the budgets, constraints and locks under which an answer holds. It is zero for a plain game.
type Limits struct {
	RowBudget float64 `json:"row_budget,omitempty"`
	ColBudget float64 `json:"col_budget,omitempty"`
	// The prices are in the order of the constraints.
	RowPrices      []float64    `json:"row_prices,omitempty"`
	ColPrices      []float64    `json:"col_prices,omitempty"`
	RowConstraints []Constraint `json:"row_constraints,omitempty"`
	ColConstraints []Constraint `json:"col_constraints,omitempty"`
	// Locked counts the information sets that played as told. The gap is then that of the locked game.
	Locked int `json:"locked,omitempty"`
}

// Constraint is how a strategy meets a linear constraint. An answer does not hold the coefficients.
type Constraint struct {
	Name  string   `json:"name"`
	Lower *float64 `json:"lower"` // nil where there is no bound
	Upper *float64 `json:"upper"`
	Sum   float64  `json:"sum"`
	// Price is what the player gains for each unit by which the bound rises.
	Price float64 `json:"price"`
}

// LinearConstraint asks that Lower ≤ Σ Coefficients[k]·strategy[Index[k]] ≤ Upper. It converts to the engine's Constraint.
type LinearConstraint struct {
	Name         string
	Coefficients []float64
	Index        []int
	Lower, Upper float64
}

// ReadConstraints reads a table in text or .xlsx with a line for each constraint on a player's strategies. Its columns are
// name, then lower and upper or else relation and bound, and any of the labels, in any order. With nil labels, numbers
// from 1 stand for them. Of o it uses Decimal, Encoding and Memory.
func ReadConstraints(ctx context.Context, r io.Reader, strategies int, labels []string, o Options) (all []LinearConstraint, err error) {
	err = withContent(ctx, r, o, func(file []byte, s input.Settings) error {
		table, err := limits.ReadConstraints(ctx, file, s, byte(o.Decimal), strategies, labels)
		for _, c := range table {
			all = append(all, LinearConstraint(c))
		}
		return err
	})
	return all, err
}

// ReadLocks reads some lines of a policy table for the tree in f, and returns their sets, marked as locked. A line gives
// its set by player and number or by name, and its action by index or by name. Actions that are left out have the
// probability 0. A whole policy in JSON or .npz will also do. Of o it uses Encoding and Memory.
func ReadLocks(ctx context.Context, r io.Reader, f *File, o Options) (sets []InformationSet, err error) {
	t, isTree := game.AsTree(f.Game)
	if !isTree {
		return nil, errors.New("locks are for a game tree, and the game is a matrix")
	}
	err = withContent(ctx, r, o, func(file []byte, s input.Settings) error {
		table, err := limits.ReadLocks(ctx, file, s, t)
		sets = convertSets[InformationSet](table)
		if !errors.Is(err, headed.ErrNotTable) {
			return err
		}
		whole, err := ReadSolution(ctx, bytes.NewReader(file), f)
		if err == nil && whole.Behaviour == nil {
			return errors.New("found no behaviour; give some lines of the policy that -o writes")
		}
		sets = whole.Behaviour
		for k := range sets {
			sets[k].Locked = true
		}
		return err
	})
	return sets, err
}

// withContent calls use with the whole of a file, which may be compressed.
func withContent(ctx context.Context, r io.Reader, o Options, use func([]byte, input.Settings) error) error {
	const shareOfMemory = 0.1
	s := input.Settings{Memory: o.Memory, Encoding: o.Encoding}
	src, err := input.New(ctx, r, s)
	if err != nil {
		return err
	}
	defer src.Close()
	file, err := src.All(shareOfMemory)
	if err != nil {
		return src.Explain(err)
	}
	return use(file, s)
}

func convertConstraints[To, From Constraint | answer.Constraint](constraints []From) (converted []To) {
	for _, c := range constraints {
		converted = append(converted, To(c))
	}
	return converted
}

func (l Limits) tables() answer.Limits {
	return answer.Limits{
		RowBudget: l.RowBudget, ColBudget: l.ColBudget, RowPrices: l.RowPrices, ColPrices: l.ColPrices, Locked: l.Locked,
		RowConstraints: convertConstraints[answer.Constraint](l.RowConstraints), ColConstraints: convertConstraints[answer.Constraint](l.ColConstraints),
	}
}

func limitsOf(l answer.Limits) Limits {
	return Limits{
		RowBudget: l.RowBudget, ColBudget: l.ColBudget, RowPrices: l.RowPrices, ColPrices: l.ColPrices, Locked: l.Locked,
		RowConstraints: convertConstraints[Constraint](l.RowConstraints), ColConstraints: convertConstraints[Constraint](l.ColConstraints),
	}
}
