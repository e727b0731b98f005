package limits

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/headed"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

// Constraint asks that Lower ≤ Σ Coefficients[k]·strategy[Index[k]] ≤ Upper.
type Constraint struct {
	Name         string
	Coefficients []float64
	Index        []int
	Lower, Upper float64
}

// role is the meaning of a column that holds no coefficients. Its value is its usual heading.
type role string

const (
	nameRole     role = "name"
	lowerRole    role = "lower"
	upperRole    role = "upper"
	relationRole role = "relation"
	boundRole    role = "bound"
	noteRole     role = "note"
	indexRole    role = "index" // a data frame's, which has no heading
)

var headings = map[role][]string{
	nameRole:     {"name", "constraint"},
	lowerRole:    {"lower", "min", "minimum", "lb", "lower bound", "at least", ">=", "≥"},
	upperRole:    {"upper", "max", "maximum", "ub", "upper bound", "at most", "<=", "≤"},
	relationRole: {"relation", "sense", "op", "operator", "sign", "type"},
	boundRole:    {"bound", "rhs", "limit"},
	noteRole:     {"note", "comment", "notes", "comments", "remark", "remarks", "description"},
}

func roleOf(heading string) role {
	for r, words := range headings {
		if slices.Contains(words, strings.ToLower(strings.ReplaceAll(heading, "_", " "))) {
			return r
		}
	}
	return ""
}

// constraintTable has a line for each constraint, and a column for each strategy that any of them counts.
type constraintTable struct {
	strategies int
	labels     []string
	decimal    byte

	numbers     grid.Numbers
	roles       map[role]int
	strategyAt  map[int]int // by column
	constraints []Constraint
}

// ReadConstraints reads constraints on a player's strategies. Without labels, columns are headed by numbers from 1.
func ReadConstraints(ctx context.Context, file []byte, s input.Settings, decimal byte, strategies int, labels []string) ([]Constraint, error) {
	t := &constraintTable{strategies: strategies, labels: labels, decimal: decimal}
	switch err := headed.Read(ctx, file, s, t); {
	case errors.Is(err, headed.ErrNoHeader):
		return nil, fmt.Errorf("%w; start with a line of name, the strategies, and either lower and upper, or relation and bound", err)
	case err != nil:
		return nil, err
	case len(t.constraints) == 0:
		return nil, errors.New("the table has only a header; add a line for each constraint")
	}
	return t.constraints, t.numbers.Conclude()
}

func (t *constraintTable) TakeHeader(d grid.Dialect, r grid.Record) error {
	isBound := func(cell string) bool { return slices.Contains([]role{lowerRole, upperRole, boundRole}, roleOf(cell)) }
	if r.Width()-r.Lead() < 2 || !slices.ContainsFunc(r.Cells, isBound) {
		return headed.ErrNoHeader
	}
	t.numbers, t.roles, t.strategyAt = grid.NewNumbers(d, t.decimal), map[role]int{}, map[int]int{}
	labels, columnOf := newNames(t.labels), map[int]int{}
	isLabel := func(cell string) bool { return labels.exact[inert(cell)] != nil }
	for c, cell := range r.Cells {
		if own := roleOf(cell); own != "" && !isLabel(cell) {
			if t.has(own) {
				return fmt.Errorf("%s: %s repeats the column %s; keep one", d.Place(r.Line, c), input.Quote(cell), input.Quote(r.Cell(t.roles[own])))
			}
			t.roles[own] = c
		}
	}
	for c, cell := range r.Cells {
		own := roleOf(cell)
		if cell == "" || own != "" && !isLabel(cell) {
			continue
		}
		if own != "" && own != noteRole && !t.has(own) {
			other := headings[own][max(0, slices.IndexFunc(headings[own], func(word string) bool { return !isLabel(word) }))]
			return fmt.Errorf("%s: %s is a strategy, and also a heading; rename the column %s if it is no strategy, or else add a column %[3]s",
				d.Place(r.Line, c), input.Quote(cell), other)
		}
		i, err := t.strategy(labels, cell)
		if earlier, repeated := columnOf[i]; err == nil && repeated {
			err = fmt.Errorf("is also in column %d; keep one", earlier+1)
		}
		if err != nil {
			return fmt.Errorf("%s: %s %w", d.Place(r.Line, c), input.Quote(cell), err)
		}
		t.strategyAt[c], columnOf[i] = i, c
	}
	t.takeBlankHeadings(r)
	switch {
	case len(t.strategyAt) == 0:
		return fmt.Errorf("%s: no column is a strategy; add one for each strategy that a constraint counts", d.Place(r.Line, -1))
	case t.has(relationRole) && !t.has(boundRole):
		return fmt.Errorf("%s: there is a relation but no bound; add the column bound", d.Place(r.Line, -1))
	}
	return nil
}

// takeBlankHeadings finds relations just before the bounds, and names in the corner.
func (t *constraintTable) takeBlankHeadings(r grid.Record) {
	if c := t.roles[boundRole] - 1; c > r.Lead() && r.Cell(c) == "" && !t.has(relationRole) {
		t.roles[relationRole] = c
	}
	if r.Lead() > 0 && !t.has(nameRole) {
		t.roles[nameRole] = r.Lead() - 1
	} else if r.Lead() > 0 {
		t.roles[indexRole] = r.Lead() - 1
	}
}

func (t *constraintTable) has(r role) bool {
	_, present := t.roles[r]
	return present
}

func (t *constraintTable) strategy(labels names, heading string) (int, error) {
	if t.labels == nil {
		if i, ok := ordinal(heading); ok && i < t.strategies {
			return i, nil
		}
		return 0, fmt.Errorf("is no strategy; the player's have no labels, so give a number from 1 to %d", t.strategies)
	}
	switch found := labels.find(heading); len(found) {
	case 0:
		return 0, fmt.Errorf("is no strategy of this player, who has %s", input.QuoteAll(t.labels))
	case 1:
		return found[0], nil
	default:
		return 0, fmt.Errorf("is the label of %d strategies; tell them apart in the game", len(found))
	}
}

// ordinal reads a whole number from 1, and returns it as an index from 0.
func ordinal(cell string) (int, bool) {
	n, ok := number.Plain(cell)
	return int(n) - 1, ok && n >= 1 && n <= math.MaxInt32 && n == math.Floor(n)
}

func (t *constraintTable) cell(r grid.Record, column role) string {
	if !t.has(column) {
		return ""
	}
	return r.Cell(t.roles[column])
}

func (t *constraintTable) Add(r grid.Record) error {
	c := Constraint{Name: t.cell(r, nameRole), Index: []int{}, Lower: math.Inf(-1), Upper: math.Inf(1)}
	taken := map[int]bool{}
	for _, column := range t.roles {
		taken[column] = true
	}
	for column, cell := range r.Cells {
		i, isStrategy := t.strategyAt[column]
		if cell == "" || number.IsDash(cell) || taken[column] {
			continue
		}
		if !isStrategy {
			return fmt.Errorf("%s: %s is in a column without a heading; add one", t.numbers.Place(r.Line, column), input.Quote(cell))
		}
		a, err := t.numbers.Read(r, column)
		if err != nil {
			return err
		}
		c.Index, c.Coefficients = append(c.Index, i), append(c.Coefficients, a)
	}
	if err := t.readBounds(r, &c); err != nil {
		return err
	}
	if isTotal(c, t.constraints) {
		return fmt.Errorf("%s is the total of the lines above; delete it, or rename it if it is a constraint", t.numbers.Place(r.Line, -1))
	}
	t.constraints = append(t.constraints, c)
	return nil
}

var totalName = regexp.MustCompile(`(?i)^(grand )?(totals?|sum):?$`)

// isTotal reports whether c is a spreadsheet's line of column sums, by its name and its coefficients.
func isTotal(c Constraint, above []Constraint) bool {
	if len(above) < 2 || !totalName.MatchString(c.Name) {
		return false
	}
	sums := map[int]float64{}
	for _, other := range above {
		for k, i := range other.Index {
			sums[i] += other.Coefficients[k]
		}
	}
	for k, i := range c.Index {
		if math.Abs(sums[i]-c.Coefficients[k]) > 1e-6*math.Abs(sums[i]) {
			return false
		}
	}
	return true
}

var (
	noBound = regexp.MustCompile(`(?i)^(|[-−–—]|na|nan|none|null)$`)
	// noLower and noUpper match the infinities that bound nothing.
	noLower, noUpper = regexp.MustCompile(`(?i)^[-−](inf|infinity|∞)$`), regexp.MustCompile(`(?i)^\+?(inf|infinity|∞)$`)
	// related matches a relation and what follows it. A spreadsheet needs an apostrophe before =.
	related = regexp.MustCompile(`(?i)^'?(?:(<=|=<|[≤≦⩽]|at most)|(>=|=>|[≥≧⩾]|at least)|(==?|exactly))\s*(.*)$`)
)

func (t *constraintTable) readBounds(r grid.Record, c *Constraint) (err error) {
	stated := false
	for _, side := range []struct {
		role     role
		bound    *float64
		infinite *regexp.Regexp
	}{{lowerRole, &c.Lower, noLower}, {upperRole, &c.Upper, noUpper}} {
		cell := t.cell(r, side.role)
		if noBound.MatchString(cell) || side.infinite.MatchString(cell) {
			continue
		}
		stated = true
		if *side.bound, err = t.numbers.Read(r, t.roles[side.role]); err != nil {
			return err
		}
	}
	switch place, hasRelation := t.numbers.Place(r.Line, -1), t.cell(r, relationRole)+t.cell(r, boundRole) != ""; {
	case hasRelation && stated:
		return fmt.Errorf("%s has its bounds in two forms; keep one", place)
	case hasRelation:
		return t.readRelation(r, c)
	case !stated:
		return fmt.Errorf("%s has no bound; give one, or delete the line", place)
	case c.Lower > c.Upper:
		return fmt.Errorf("%s: the lower bound %v is above the upper bound %v; correct them", place, c.Lower, c.Upper)
	}
	return nil
}

// readRelation takes the relation from its own column, or else from the start of the bound.
func (t *constraintTable) readRelation(r grid.Record, c *Constraint) error {
	at := t.roles[boundRole]
	if t.has(relationRole) {
		at = t.roles[relationRole]
	}
	match := related.FindStringSubmatch(r.Cell(at))
	if match == nil || t.has(relationRole) && match[4] != "" {
		return fmt.Errorf("%s: %s has no relation; give <=, >= or =", t.numbers.Place(r.Line, at), input.Quote(r.Cell(at)))
	}
	if !t.has(relationRole) {
		r.Cells[at] = match[4]
	}
	bound, err := t.numbers.Read(r, t.roles[boundRole])
	if match[1] == "" {
		c.Lower = bound
	}
	if match[2] == "" {
		c.Upper = bound
	}
	return err
}
