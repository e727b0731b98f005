package awkward

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// bits is the precision of the judge of trees.
const bits = 192

func wide(a float64) *big.Float { return new(big.Float).SetPrec(bits).SetFloat64(a) }

func (t Tree) extremes() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, n := range t.nodes {
		if n.mover == game.End {
			low, high = min(low, n.payoff), max(high, n.payoff)
		}
	}
	return low, high
}

// certifiable reports whether float64 can hold two bounds that are only the target apart.
func (t Tree) certifiable() bool {
	low, high := t.extremes()
	return low == high || Delta*(high-low) >= 0x1p-51*max(-low, high)
}

// refute judges the behaviour in an answer that is marked solved, on the nodes themselves.
func (t Tree) refute(c engine.Certificate) error {
	low, high := t.extremes()
	var best [2]*big.Float
	for p, behaviour := range [2][]float64{c.ColBehaviour, c.RowBehaviour} {
		if first := t.first[1-p]; len(behaviour) != first[len(first)-1] || !(slices.Min(behaviour) >= 0) {
			return errors.New("a behaviour has the wrong length, or a negative probability")
		}
		best[p] = t.bestResponse(game.Mover(p), behaviour, low)
	}
	gap, _ := new(big.Float).Add(best[0], best[1]).Float64()
	// A behaviour is the plan's proportions, rounded.
	slack := 0x1p-50 * (high - low)
	if gap > min(Delta*(high-low), c.Gap)+slack {
		return fmt.Errorf("the gap is %.3g of the range, and %.3g is claimed", gap/(high-low), c.RelativeGap)
	}
	upper, _ := best[0].Add(best[0], wide(low)).Float64()
	lower, _ := best[1].Sub(wide(low), best[1]).Float64()
	slack = rounding * max(-low, high)
	if !(math.Abs(c.Lower-lower) <= slack && math.Abs(c.Upper-upper) <= slack) {
		return fmt.Errorf("the bounds are %v and %v, not %v and %v", lower, upper, c.Lower, c.Upper)
	}
	return nil
}

// bestResponse returns the most that p can gain against the other's behaviour, when the base is taken from all leaves.
func (t Tree) bestResponse(p game.Mover, behaviour []float64, base float64) *big.Float {
	first := t.first[p]
	gains, parents := make([]big.Float, first[len(first)-1]), make([]int, len(first)-1)
	reach, last := make([]*big.Float, len(t.nodes)), make([]int, len(t.nodes))
	reach[0] = wide(1 - 2*float64(p)) // the column player gains the negative
	for k, n := range t.nodes {
		if n.mover == game.End {
			payoff := wide(n.payoff)
			gains[last[k]].Add(&gains[last[k]], payoff.Mul(payoff.Sub(payoff, wide(base)), reach[k]))
		}
		shares, total := t.shares(n, p, behaviour)
		for move, child := range n.children {
			reach[child], last[child] = reach[k], last[k]
			if n.mover == p {
				parents[n.set], last[child] = last[k], first[n.set]+move
			} else {
				reach[child] = shares[move].Quo(shares[move].Mul(shares[move], reach[k]), total)
			}
		}
	}
	for set, parent := range slices.Backward(parents) {
		best := &gains[first[set]]
		for a := first[set]; a < first[set+1]; a++ {
			if gains[a].Cmp(best) > 0 {
				best = &gains[a]
			}
		}
		gains[parent].Add(&gains[parent], best)
	}
	return gains[0].SetPrec(bits)
}

// shares returns the weights of the moves of chance or of p's opponent, and their sum.
func (t Tree) shares(n node, p game.Mover, behaviour []float64) (shares []*big.Float, total *big.Float) {
	total = wide(0)
	for move := 0; move < len(n.children) && n.mover != p; move++ {
		share := wide(0)
		if n.mover == game.Chance {
			share.SetInt64(n.weights[move])
		} else {
			share.SetFloat64(behaviour[t.first[n.mover][n.set]+move])
		}
		shares = append(shares, share)
		total.Add(total, share)
	}
	return shares, total
}
