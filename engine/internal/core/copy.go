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

// Multiplier computes products with payoffs in a method's units, and returns how many numbers it read.
type Multiplier func(m *kernels.Machine, p kernels.Products) (read int64)

// multiplied is a game whose scans come from a copy.
type multiplied struct {
	game.Game
	multiply Multiplier
	scale    float64 // of the map that the copy has had
}

// Scan takes only the maps that differ from the copy's by a factor.
func (g multiplied) Scan(m *kernels.Machine, f kernels.Affine, p kernels.Products) (int64, error) {
	read, factor := g.multiply(m, p), f.Scale/g.scale
	for _, product := range [2][]float64{p.RY, p.RTX} {
		for i := 0; i < len(product) && factor != 1; i++ {
			product[i] *= factor
		}
	}
	return read, m.Err()
}

// OnProducts is OnCopy for a copy that can only be multiplied.
func (r *Run) OnProducts(multiply Multiplier, target float64, solve func() error) error {
	return r.OnCopy(multiplied{r.game, multiply, r.units.Scale}, target, solve)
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
