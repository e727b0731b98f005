package simplex

import (
	"cmp"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/lpwarm"
)

// start is the first basis that a pair of strategies suggests.
type start struct {
	// guess lists each player's basic strategies, and then those that may soon enter the basis.
	guess core.Subset
	basic [2]int // how many are basic
}

func (s *start) basis(p core.Player) []int { return s.guess[p][:s.basic[p]] }

// read takes the start from z, and reports whether it is worth using.
//
// At an equilibrium, a strategy has either no weight or no slack, which is its payoff's distance from the
// value. So one counts as basic if its weight exceeds its slack. In an unrelated game little weight passes
// that test, and the tableau's own start is then better.
func (s *start) read(z core.Point) bool {
	const (
		leastWeight = 0.9 // of each player, on basic strategies
		nearGaps    = 2   // a strategy may soon enter if its slack is at most so many gaps
		fewOthers   = 8   // so few others cost less than one more round of pricing, so all join
	)
	gap := slices.Max(z.Loss[core.Row]) + slices.Max(z.Loss[core.Col])
	for _, p := range core.Players {
		weights, payoffs := z.Strategy[p], z.Loss[p.Other()]
		value, held, list := vec.Dot(weights, payoffs), 0.0, s.guess[p][:0]
		for i, w := range weights {
			if w > math.Abs(payoffs[i]-value) {
				list, held = append(list, i), held+w
			}
		}
		s.guess[p], s.basic[p] = list, len(list)
		if held < leastWeight {
			return false
		}
		for i, w := range weights {
			near := payoffs[i] >= value-nearGaps*gap && len(list) < 3*s.basic[p]
			if w <= math.Abs(payoffs[i]-value) && (near || len(weights)-s.basic[p] <= fewOthers) {
				list = append(list, i)
			}
		}
		s.guess[p] = list
	}
	return min(s.basic[core.Row], s.basic[core.Col]) > 1
}

// Small solves a small game on a dense tableau, in one iteration. If the user gave a start, that gives the first basis.
func Small(run *core.Run, cold bool) error {
	var s start
	if cold || !run.Started || !s.read(run.Best) {
		return Restricted(run, core.All(run.Size), nil, cold)
	}
	p := lpPlayer(s.guess.Size())
	basis := lpwarm.Supports{Rows: vec.Indices(s.basic[p.Other()]), Columns: s.basis(p)}
	z, err := vertex(run, s.guess, basis, run.Ctx.Err)
	if err != nil {
		return err
	}
	return cmp.Or(offer(run)(z), core.ErrStalled)
}
