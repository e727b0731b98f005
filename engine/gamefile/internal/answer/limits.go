package answer

import (
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
	"github.com/dgfast/dgfast/engine/gamefile/internal/text"
)

// Limits is what an answer was solved under, as in gamefile.
type Limits struct {
	RowBudget      float64      `json:"row_budget"`
	ColBudget      float64      `json:"col_budget"`
	RowPrices      []float64    `json:"row_prices"`
	ColPrices      []float64    `json:"col_prices"`
	RowConstraints []Constraint `json:"row_constraints"`
	ColConstraints []Constraint `json:"col_constraints"`
	Locked         int          `json:"locked"`
}

// Constraint is how a strategy meets one. It converts to gamefile's.
type Constraint struct {
	Name         string
	Lower, Upper *float64
	Sum, Price   float64
}

// constraintParts names a constraint's numbers in CSV. An .npz file has an array for each.
var constraintParts = []string{"lower", "upper", "sum", "price"}

// parts returns the numbers of constraintParts. A missing bound is infinite.
func (c Constraint) parts() [4]float64 {
	all := [4]float64{math.Inf(-1), math.Inf(1), c.Sum, c.Price}
	for k, bound := range []*float64{c.Lower, c.Upper} {
		if bound != nil {
			all[k] = *bound
		}
	}
	return all
}

func (c *Constraint) setPart(k int, value float64) {
	switch {
	case k == 2:
		c.Sum = value
	case k == 3:
		c.Price = value
	case math.IsInf(value, 0):
	case k == 0:
		c.Lower = &value
	default:
		c.Upper = &value
	}
}

// partArray names the array that holds one of constraintParts.
func (p side) partArray(part string) string {
	if part == "price" {
		return p.name + "_prices"
	}
	return p.name + "_constraint_" + part
}

// writeLimits adds a line for the budget, and one for each finite number of each constraint.
func (p side) writeLimits(out *csv.Writer) {
	if *p.budget != 0 {
		_ = out.Write([]string{p.name + "_budget", "", "", show(*p.budget)}) // Error reports every failed write
	}
	for k, c := range *p.constraints {
		for part, value := range c.parts() {
			if !math.IsInf(value, 0) {
				_ = out.Write([]string{p.name + "_" + constraintParts[part], strconv.Itoa(k + 1), InertLabel(c.Name), show(value)})
			}
		}
	}
}

// addLimit reads a line that writeLimits wrote, and reports whether r is one.
func (p side) addLimit(r grid.Record) (bool, error) {
	word, own := strings.CutPrefix(r.Cell(0), p.name+"_")
	part, last := slices.Index(constraintParts, word), len(csvHeader)-1
	if !own || part < 0 && word != "budget" {
		return false, nil
	}
	value, _, ok := number.Parse(r.Cell(last), 0)
	if !ok {
		return true, fmt.Errorf("%s: %s is not a number; correct it", text.Place(r.Line, last), input.Quote(r.Cell(last)))
	}
	if part < 0 {
		*p.budget = value
		return true, nil
	}
	k, err := strconv.Atoi(r.Cell(1))
	if err != nil || k < 1 || k > len(*p.constraints)+1 {
		return true, fmt.Errorf("line %d: the constraints are out of order; list each player's by rising index, with none left out", r.Line)
	}
	if k > len(*p.constraints) {
		*p.constraints, *p.prices = append(*p.constraints, Constraint{Name: r.Cell(2)}), append(*p.prices, 0)
	}
	c := &(*p.constraints)[k-1]
	c.setPart(part, value)
	(*p.prices)[k-1] = c.Price
	return true, nil
}

// takeLimits reads a player's budget and constraints from the arrays of an .npz file. Prices may come alone.
func (p side) takeLimits(arrays map[string][]float64, names []string) error {
	if budget := arrays[p.name+"_budget"]; len(budget) > 1 {
		return fmt.Errorf("%s_budget has %d entries; give one number", p.name, len(budget))
	} else if len(budget) == 1 {
		*p.budget = budget[0]
	}
	*p.prices = arrays[p.partArray("price")]
	for k := range arrays[p.partArray("sum")] {
		var c Constraint
		for part, name := range constraintParts {
			values := arrays[p.partArray(name)]
			if len(values) != len(arrays[p.partArray("sum")]) {
				return fmt.Errorf("%s and %s differ in length; give an entry for each constraint", p.partArray(name), p.partArray("sum"))
			}
			c.setPart(part, values[k])
		}
		if k < len(names) {
			c.Name = names[k]
		}
		*p.constraints = append(*p.constraints, c)
	}
	return nil
}
