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

// original is what a run puts aside while it uses a copy.
type original struct {
	game   game.Game
	terms  Terms
	target float64
	best   Point
}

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

// OnProducts is OnSparseCopy for a copy that can only be multiplied.
func (r *Run) OnProducts(multiply Multiplier, target float64, solve func() error) error {
	return r.onCopy(multiplied{r.game, multiply, r.LossMap(Col).Scale}, r.Terms, target, solve)
}

// OnSparseCopy calls solve while the run's game is the copy, and its target the given one. Afterwards
// the best strategies have their true losses, and are no worse than before.
func (r *Run) OnSparseCopy(copied game.Game, target float64, solve func() error) error {
	terms := r.Terms
	terms.Scaling.exact.Shift = 0 // it went with the background
	return r.onCopy(copied, terms, target, solve)
}

func (r *Run) onCopy(copied game.Game, terms Terms, target float64, solve func() error) error {
	own, bound := &original{r.game, r.Terms, r.Target, r.Best.Clone()}, r.bound
	r.original, r.game, r.Terms, r.Target = own, copied, terms, target
	z := r.Best.Clone()
	reason := r.Evaluate(z)
	if reason == nil {
		r.reset(z)
		reason = solve()
	}
	r.original, r.game, r.Terms, r.Target = nil, own.game, own.terms, own.target
	c, err := r.certify()
	if err != nil {
		return err
	}
	if r.Best.Loss = c.loss.Clone(); bound[Row]+bound[Col] < r.Gap() && !c.done {
		r.reset(own.best)
	}
	return reason
}

// reset makes z the best strategies, whatever their gap.
func (r *Run) reset(z Point) {
	for _, p := range Players {
		r.keep(p, z.Strategy[p], z.Loss[p], r.BoundOf(p, z.Loss[p]))
	}
}

// OnCopy reports whether the methods see a copy of the payoffs.
func (r *Run) OnCopy() bool { return r.original != nil }

// judge certifies z on the user's game.
func (r *Run) judge(m *kernels.Machine, z Pair) (Certificate, error) {
	if own := r.original; own != nil {
		return Certify(m, own.game, own.terms, r.settings.Goal, z)
	}
	return Certify(m, r.game, r.Terms, r.settings.Goal, z)
}
