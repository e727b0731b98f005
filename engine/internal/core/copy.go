package core

import (
	"errors"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

// For a while a run may show its methods an approximate copy of the payoffs, which is far cheaper to
// scan. Its gaps are then the copy's. The certificate stays on the user's game.

// ErrCopySpent ends a method that has reached the copy's target, where the user's game needs more.
var ErrCopySpent = errors.New("the copy is too coarse")

// OnProducts is OnCopy for a copy that can only be multiplied. Its payoffs are in a method's units, and multiply returns how many it read.
func (r *Run) OnProducts(multiply func(*kernels.Machine, kernels.Products) int64, target float64, solve func() error) error {
	r.multiply = multiply
	defer func() { r.multiply = nil }()
	return r.OnCopy(r.game, target, solve)
}

// OnCopy calls solve while the methods see the copy and the given target.
// Afterwards the best strategies have their true losses, and are no worse than before.
func (r *Run) OnCopy(copied game.Game, target float64, solve func() error) error {
	view, ownTarget, best, gap := r.View, r.Target, r.Best.Clone(), r.Gap()
	r.game, r.Target, r.onCopy = copied, target, true
	if r.Sparse() {
		r.units.Shift = 0 // it went with the background
	}
	z := r.Best.Clone()
	reason := r.Evaluate(z)
	if reason == nil {
		r.reset(z)
		reason = solve()
	}
	r.View, r.Target, r.onCopy = view, ownTarget, false
	c, err := r.certifyBest()
	if err != nil {
		return err
	}
	r.Best.Loss = Pair(c.Loss).Clone()
	if gap < r.Gap() && !c.Final {
		r.reset(best)
	}
	return reason
}
