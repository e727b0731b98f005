package rational

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// candidate is both players' weights on some strategies, in proportion.
type candidate struct {
	blocks  [2]block
	weights [2][]*big.Int
}

// Solve finds an equilibrium from a float64 vertex. tick is called often, and its error
// ends the work.
func Solve(lines Lines, vertex core.Point, tick func() error) (Answer, error) {
	var supports core.Subset
	for p, z := range vertex.Strategy {
		supports[p] = slices.DeleteFunc(vec.Indices(len(z)), func(i int) bool { return z[i] == 0 })
	}
	var c candidate
	for _, p := range core.Players {
		var err error
		if c.blocks[p], err = newBlock(lines, p, supports[p], tick); err != nil {
			return Answer{}, err
		}
		if c.weights[p], err = equalise(c.blocks[p], vertex, p, tick); err != nil {
			return Answer{}, err
		}
	}
	for set := supports; ; {
		if c.weights[core.Row] != nil && c.weights[core.Col] != nil {
			answer, beaten, err := c.prove(tick)
			if err != nil || answer.Value != nil {
				return answer, err
			}
			set = core.Subset{core.Union(set[core.Row], beaten[core.Row]), core.Union(set[core.Col], beaten[core.Col])}
		}
		var err error
		if c, supports, err = pivotOn(lines, set, supports, tick); err != nil {
			return Answer{}, err
		}
	}
}

// equalise returns the weights that make the tightest responses lose alike, or nil if
// those are no strategy. A degenerate vertex has more tight responses than it needs.
func equalise(b block, vertex core.Point, p core.Player, tick func() error) ([]*big.Int, error) {
	n, loss, played := len(b.strategies), vertex.Loss[p], vertex.Strategy[p.Other()]
	order := vec.Indices(len(loss))
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(played[j], played[i]), cmp.Compare(loss[j], loss[i])) })
	s := system{unknowns: n + 1} // the weights, and the common loss
	s.offer(append(slices.Repeat([]*big.Int{big.NewInt(1)}, n), new(big.Int)), big.NewInt(1))
	for k := 0; k < len(order) && !s.complete(); k++ {
		s.offer(append(slices.Clip(b.losses[order[k]]), big.NewInt(-1)), new(big.Int))
		if err := tick(); err != nil {
			return nil, err
		}
	}
	if !s.complete() {
		return nil, nil
	}
	weights, _, err := s.solve(tick)
	if err != nil || slices.ContainsFunc(weights[:n], func(w *big.Int) bool { return w.Sign() < 0 }) {
		return nil, err
	}
	return weights[:n], nil
}

// prove returns the answer if the two bounds meet, and otherwise some best responses.
func (c candidate) prove(tick func() error) (answer Answer, beaten core.Subset, err error) {
	var bounds [2]*big.Rat
	for p, b := range c.blocks {
		var losses []*big.Int
		if bounds[p], losses, err = b.bound(c.weights[p], tick); err != nil {
			return answer, beaten, err
		}
		held := c.blocks[1-p].strategies
		bar := losses[slices.MaxFunc(held, func(i, j int) int { return losses[i].Cmp(losses[j]) })]
		better := slices.DeleteFunc(vec.Indices(len(losses)), func(i int) bool { return losses[i].Cmp(bar) <= 0 })
		slices.SortStableFunc(better, func(i, j int) int { return losses[j].Cmp(losses[i]) })
		beaten[1-p] = better[:min(len(better), 4+len(held)/4)]
	}
	if new(big.Rat).Add(bounds[core.Row], bounds[core.Col]).Sign() != 0 {
		return answer, beaten, nil
	}
	answer.Value = bounds[core.Col]
	for p, b := range c.blocks {
		answer.Strategy[p] = make([]*big.Rat, len(c.blocks[1-p].losses))
		for i := range answer.Strategy[p] {
			answer.Strategy[p][i] = new(big.Rat)
		}
		sum := total(c.weights[p])
		for k, i := range b.strategies {
			answer.Strategy[p][i].SetFrac(c.weights[p][k], sum)
		}
	}
	return answer, beaten, nil
}

// pivotOn solves the game on a set exactly, from the basis of the given supports. It
// returns the new ones too.
func pivotOn(lines Lines, set, supports core.Subset, tick func() error) (c candidate, used core.Subset, err error) {
	var places core.Subset
	for _, p := range core.Players {
		if c.blocks[p], err = newBlock(lines, p, set[p], tick); err != nil {
			return c, used, err
		}
		for _, i := range supports[p] {
			at, _ := slices.BinarySearch(set[p], i)
			places[p] = append(places[p], at)
		}
	}
	// Adding a constant changes no equilibrium, and makes the payoffs positive.
	a, least := make([][]*big.Int, len(set[core.Row])), new(big.Int)
	for _, i := range set[core.Row] {
		least = slices.MinFunc(append(slices.Clip(c.blocks[core.Col].losses[i]), least), (*big.Int).Cmp)
	}
	shift := new(big.Int).Sub(big.NewInt(1), least)
	for r, i := range set[core.Row] {
		for _, loss := range c.blocks[core.Col].losses[i] {
			a[r] = append(a[r], new(big.Int).Add(loss, shift))
		}
	}
	t := newTableau(a, tick)
	if err := t.enter(places[core.Row], places[core.Col]); err != nil {
		return c, used, err
	}
	if err := t.optimise(); err != nil {
		return c, used, err
	}
	c.weights = t.weights()
	for p, weights := range c.weights {
		for k, w := range weights {
			if w.Sign() != 0 {
				used[p] = append(used[p], set[p][k])
			}
		}
	}
	return c, used, nil
}
