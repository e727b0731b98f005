package rational

import (
	"math/big"

	"github.com/dgfast/dgfast/engine/internal/core"
)

// Lines returns the exact payoffs of some of p's pure strategies, each against all of the
// opponent's. They must not be changed.
type Lines func(p core.Player, which []int) ([][]*big.Rat, error)

// Answer is an equilibrium in fractions.
type Answer struct {
	Value    *big.Rat
	Strategy [2][]*big.Rat
}

// block is the losses of some of a player's strategies, as integers over one unit. It has
// a line for each response.
type block struct {
	strategies []int
	losses     [][]*big.Int
	unit       *big.Int
}

func newBlock(lines Lines, p core.Player, strategies []int, tick func() error) (block, error) {
	payoffs, err := lines(p, strategies)
	if err != nil {
		return block{}, err
	}
	b := block{strategies: strategies, losses: make([][]*big.Int, len(payoffs[0])), unit: big.NewInt(1)}
	for _, line := range payoffs {
		commonDenominator(b.unit, line)
		if err := tick(); err != nil {
			return b, err
		}
	}
	for i := range b.losses {
		b.losses[i] = make([]*big.Int, len(strategies))
		for k, line := range payoffs {
			b.losses[i][k] = inUnits(line[i], b.unit)
			if p == core.Row {
				b.losses[i][k].Neg(b.losses[i][k])
			}
		}
		if err := tick(); err != nil {
			return b, err
		}
	}
	return b, nil
}

// commonDenominator widens unit to a multiple of each denominator.
func commonDenominator(unit *big.Int, fractions []*big.Rat) {
	var rest big.Int
	for _, a := range fractions {
		if !a.IsInt() && rest.Rem(unit, a.Denom()).Sign() != 0 {
			unit.Mul(unit, rest.Quo(a.Denom(), rest.GCD(nil, nil, unit, a.Denom())))
		}
	}
}

func inUnits(a *big.Rat, unit *big.Int) *big.Int {
	n := new(big.Int).Quo(unit, a.Denom())
	return n.Mul(n, a.Num())
}

// bound returns the largest loss of weights that are in proportion to a strategy, and
// each response's loss in some common unit.
func (b block) bound(weights []*big.Int, tick func() error) (*big.Rat, []*big.Int, error) {
	losses, top := make([]*big.Int, len(b.losses)), 0
	for i, line := range b.losses {
		losses[i] = dot(line, weights)
		if losses[i].Cmp(losses[top]) > 0 {
			top = i
		}
		if err := tick(); err != nil {
			return nil, nil, err
		}
	}
	return new(big.Rat).SetFrac(losses[top], new(big.Int).Mul(total(weights), b.unit)), losses, nil
}

func total(weights []*big.Int) *big.Int {
	sum := new(big.Int)
	for _, w := range weights {
		sum.Add(sum, w)
	}
	return sum
}

// Bounds returns what two distributions prove: the value lies between them.
func Bounds(lines Lines, z [2][]*big.Rat, tick func() error) (lower, upper *big.Rat, err error) {
	var bounds [2]*big.Rat
	for _, p := range core.Players {
		var support []int
		var weights []*big.Int
		unit := big.NewInt(1)
		commonDenominator(unit, z[p])
		for i, w := range z[p] {
			if w.Sign() != 0 {
				support, weights = append(support, i), append(weights, inUnits(w, unit))
			}
		}
		b, err := newBlock(lines, p, support, tick)
		if err != nil {
			return nil, nil, err
		}
		if bounds[p], _, err = b.bound(weights, tick); err != nil {
			return nil, nil, err
		}
	}
	return bounds[core.Row].Neg(bounds[core.Row]), bounds[core.Col], nil
}
