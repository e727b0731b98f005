package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
)

// Limits returns the budgets, constraints and locks of o, as the strategies of c meet them, and marks
// the locked ones among a tree's sets. The engine must have accepted o.
func Limits(c engine.Certificate, o engine.Options, sets []gamefile.InformationSet) gamefile.Limits {
	markLocked(sets, o.Locks)
	return gamefile.Limits{
		RowBudget: o.RowBudget, ColBudget: o.ColBudget, RowPrices: c.RowPrices, ColPrices: c.ColPrices, Locked: len(o.Locks),
		RowConstraints: Constraints(o.RowConstraints, c.RowStrategy, c.RowPrices),
		ColConstraints: Constraints(o.ColConstraints, c.ColStrategy, c.ColPrices),
	}
}

// Constraints returns how a strategy meets the given constraints, which have these prices.
func Constraints(given []engine.Constraint, strategy, prices []float64) (met []gamefile.Constraint) {
	for k, c := range given {
		sum := 0.0
		for i, a := range c.Coefficients {
			if c.Index != nil {
				i = c.Index[i]
			}
			sum += a * strategy[i]
		}
		met = append(met, gamefile.Constraint{Name: c.Name, Lower: finite(c.Lower), Upper: finite(c.Upper), Sum: sum, Price: cmp.Or(prices[k], 0)}) // never −0
	}
	return met
}

func finite(bound float64) *float64 {
	if math.IsInf(bound, 0) {
		return nil
	}
	return &bound
}

func markLocked(sets []gamefile.InformationSet, locks []engine.Lock) {
	type place struct {
		isRow bool
		set   int
	}
	names, places := map[string]bool{}, map[place]bool{}
	for _, l := range locks {
		if l.Name != "" {
			names[l.Name] = true
		} else {
			places[place{l.Player == game.RowPlayer, l.Set + 1}] = true
		}
	}
	for k, s := range sets {
		sets[k].Locked = names[s.Name] || places[place{s.Player == "row", s.Set}]
	}
}

// Behaviour lists a tree's information sets with their actions' values. It is nil for a matrix game.
func Behaviour(g game.Game, c engine.Certificate) []gamefile.InformationSet {
	t, isTree := game.AsTree(g)
	if !isTree {
		return nil
	}
	sets := gamefile.NewBehaviour(t, [2][]float64{c.RowStrategy, c.ColStrategy}, [2][]float64{c.RowBehaviour, c.ColBehaviour})
	for p, values := range [2][]float64{c.RowValues, c.ColValues} {
		d, own := t.Players[p], sets[p*t.Players[0].Sets():]
		for k := 0; k < d.Sets() && values != nil; k++ {
			if worth := values[d.First[k]:d.First[k+1]]; !slices.ContainsFunc(worth, func(v float64) bool { return finite(v) == nil || math.IsNaN(v) }) {
				own[k].Values = worth
			}
		}
	}
	return sets
}
