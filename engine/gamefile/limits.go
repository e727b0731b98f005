package gamefile

import "github.com/dgfast/dgfast/engine/gamefile/internal/answer"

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
