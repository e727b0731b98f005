package space

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dgfast/dgfast/engine/internal/polytope"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
	"github.com/dgfast/dgfast/kernels"
)

// Constraint is the engine's.
type Constraint struct {
	Name         string
	Coefficients []float64
	Index        []int
	Lower, Upper float64
}

// constraint is a user's, with coefficients near 1. One on a single weight narrows the box, and is no row of the set.
type constraint struct {
	polytope.Row
	name  string
	scale float64 // a power of two
	row   int     // in the set, or 0
}

// NewLimited returns the space of n weights with a budget and constraints. Its errors name the constraints at fault.
func NewLimited(m *kernels.Machine, n int, budget float64, given []Constraint, memory int64) (*Limited, error) {
	low, high := make([]float64, n), slices.Repeat([]float64{1}, n)
	constraints, rows := make([]constraint, len(given)), []polytope.Row(nil)
	for k, g := range given {
		c, err := newConstraint(g, k, n, budget)
		if err != nil {
			return nil, fmt.Errorf("the constraint %s %w", c.name, err)
		}
		if len(c.Index) == 1 {
			from, to := c.box()
			low[c.Index[0]], high[c.Index[0]] = max(low[c.Index[0]], from), min(high[c.Index[0]], to)
		} else {
			rows = append(rows, c.Row)
			c.row = len(rows)
		}
		constraints[k] = c
	}
	for i := range low {
		if low[i] > high[i] && low[i] <= high[i]+polytope.Tolerance*budget { // only rounding parts them
			low[i] = max(high[i], 0)
			high[i] = low[i]
		}
	}
	const copies = 6 // of a square matrix of the rows
	if err := sysmem.CheckMore(fmt.Sprintf("working with %d constraints", len(rows)), copies*8*float64(len(rows))*float64(len(rows)), memory); err != nil {
		return nil, err
	}
	l := newLimited(polytope.New(budget, low, high, rows), constraints)
	return l, l.checkFeasible(m)
}

func newConstraint(g Constraint, k, n int, total float64) (c constraint, err error) {
	c.name = fmt.Sprintf("number %d", k+1)
	if g.Name != "" {
		c.name = fmt.Sprintf("%.60q", g.Name)
	}
	switch {
	case g.Index == nil && len(g.Coefficients) != n:
		return c, fmt.Errorf("has %d coefficients, but the player has %d strategies", len(g.Coefficients), n)
	case g.Index != nil && len(g.Index) != len(g.Coefficients):
		return c, fmt.Errorf("has %d coefficients for %d strategies", len(g.Coefficients), len(g.Index))
	case !(g.Lower <= g.Upper) || math.IsInf(g.Lower, 1) || math.IsInf(g.Upper, -1):
		return c, fmt.Errorf("can never be met: its bounds are %v and %v", g.Lower, g.Upper)
	}
	if sorted := slices.Compact(slices.Sorted(slices.Values(g.Index))); len(sorted) != len(g.Index) || len(sorted) > 0 && (sorted[0] < 0 || sorted[len(sorted)-1] >= n) {
		return c, fmt.Errorf("must list distinct strategies from 0 to %d", n-1)
	}
	for at, a := range g.Coefficients {
		if math.IsNaN(a) || math.IsInf(a, 0) {
			return c, fmt.Errorf("has the coefficient %v in place %d", a, at+1)
		}
		if g.Index != nil {
			at = g.Index[at]
		}
		if a != 0 {
			c.Index, c.Values = append(c.Index, int32(at)), append(c.Values, a)
		}
	}
	c.Lower, c.Upper = g.Lower, g.Upper
	c.rescale(n, total)
	return c, nil
}

// rescale brings the coefficients near 1 without rounding them. Those that all lie far from zero would make the row all but
// equal to the total's, so their middle is taken out first.
func (c *constraint) rescale(n int, total float64) {
	var least, most, shift float64
	if len(c.Values) > 0 {
		least, most = slices.Min(c.Values), slices.Max(c.Values)
	}
	if half := most/2 - least/2; len(c.Values) == n && n > 1 && half > 0 && math.Abs(least+half)/4 > half {
		shift = least + half
	}
	_, exponent := math.Frexp(max(most-shift, shift-least))
	c.scale = math.Ldexp(1, -min(max(exponent, -1000), 1023))
	for k, a := range c.Values {
		c.Values[k] = (a - shift) * c.scale
	}
	c.Lower, c.Upper = math.FMA(-shift, total, c.Lower)*c.scale, math.FMA(-shift, total, c.Upper)*c.scale
}

// box returns the weights that a constraint on a single one allows.
func (c *constraint) box() (low, high float64) {
	a, b := c.Lower/c.Values[0], c.Upper/c.Values[0]
	return min(a, b), max(a, b)
}

// checkFeasible names the constraints that leave no strategy.
func (l *Limited) checkFeasible(m *kernels.Machine) error {
	gain := make([]float64, len(l.net))
	for i := range gain {
		_, gain[i] = math.Modf(float64(i+1) * float64(i+1) * math.Phi) // no ties
		if l.set.Low[i] > l.set.High[i] {
			return l.conflict(func(c constraint) bool { return c.row == 0 && int(c.Index[0]) == i })
		}
	}
	ray := polytope.NewLP(l.set).Maximise(m, gain)
	if ray == nil {
		if l.Breach(l.Uniform(m)) == math.Inf(1) {
			return errors.New("no strategy meets the constraints within float64's rounding; loosen those that all but conflict")
		}
		return nil
	}
	// The proof takes each weight at the bound that its charge favours.
	charges, negligible := make([]float64, len(gain)), 1e-9*max(slices.Max(ray), -slices.Min(ray))
	l.set.Charges(m, ray, charges)
	return l.conflict(func(c constraint) bool {
		if c.row > 0 {
			return math.Abs(ray[c.row]) > negligible
		}
		low, high := c.box()
		i := c.Index[0]
		return charges[i] > negligible && low == l.set.Low[i] && low > 0 || charges[i] < -negligible && high == l.set.High[i] && high < 1
	})
}

func (l *Limited) conflict(takesPart func(constraint) bool) error {
	const mostNamed = 8
	var names []string
	for _, c := range l.constraints {
		if takesPart(c) {
			names = append(names, c.name)
		}
	}
	if len(names) == 1 {
		return fmt.Errorf("no strategy meets the constraint %s", names[0])
	}
	if len(names) > mostNamed {
		names = append(names[:mostNamed], fmt.Sprintf("%d more", len(names)-mostNamed))
	}
	last := max(len(names)-1, 0)
	return fmt.Errorf("no strategy meets the constraints %s and %s together", strings.Join(names[:last], ", "), cmp.Or(names[last:]...))
}

// FixPrices makes every bound use the user's prices. The factor brings them from payoff units to those of the gains.
func (l *Limited) FixPrices(prices []float64, factor float64) error {
	if len(prices) != len(l.constraints) {
		return fmt.Errorf("there are %d prices for %d constraints", len(prices), len(l.constraints))
	}
	for k, c := range l.constraints {
		price := prices[k] * factor / c.scale
		if math.IsNaN(price) || math.IsInf(price, 0) || !c.Admits(price) {
			return fmt.Errorf("the constraint %s cannot have the price %v: one above 0 is for an upper bound, and one below 0 for a lower", c.name, prices[k])
		}
		if c.row > 0 {
			l.prices[c.row] = price
		}
	}
	l.fixed = true
	return nil
}

// userPrices follows Best. A weight's net gain beyond the threshold is the price of the constraint that holds it back.
func (l *Limited) userPrices() []float64 {
	if len(l.constraints) == 0 {
		return nil
	}
	prices, priced := make([]float64, len(l.constraints)), map[int32]bool{}
	for k, c := range l.constraints {
		if c.row > 0 {
			prices[k] = l.prices[c.row] * c.scale
			continue
		}
		i := c.Index[0]
		low, high := c.box()
		if beyond := l.net[i] - l.threshold; !priced[i] && (beyond > 0 && high == l.set.High[i] || beyond < 0 && low == l.set.Low[i]) {
			prices[k], priced[i] = beyond/c.Values[0]*c.scale, true
		}
	}
	return prices
}
