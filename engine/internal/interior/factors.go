package interior

import (
	"errors"
	"fmt"
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/kernels"
)

// factors is the preconditioner, and the way to better ones: partial factors whose rank doubles, the
// full factor in float32, and that in float64.
type factors struct {
	inverse preconditioner
	partial *partial // the same, or nil once the factor is full

	on     *core.View
	player core.Player
	spaces [2]*equations
	// These say whether there is room for twice the rank, and for the full factor.
	mayDouble, mayFill bool
	precise            bool // the factor is the full one in float64, or there is no room for that
}

func (f *factors) open(game *core.View, p core.Player) error {
	f.on, f.player = game, p
	what := fmt.Sprintf("the interior-point method on %d×%d", game.Size[core.Row], game.Size[core.Col])
	need := LeastBytes(game.Size)
	if !game.InPlace() && !game.Sparse() { // each round would compute or fetch it twice, so the factor must be able to end them
		need = Bytes(game.Size, 4)
	}
	if err := game.Memory.Require(what, need+ConstraintBytes(game, game.Size)); err != nil {
		return err
	}
	for r, count := range variables(game) {
		f.spaces[r] = newEquations(game.Spaces[r], game.Size[r], count)
	}
	if !startsPartial(game.Size) {
		f.inverse = newCholesky[float32](f)
		return nil
	}
	f.partial = newPartial(newWeighted[float64](f), firstRank)
	f.inverse = f.partial
	f.checkRoom()
	return nil
}

func (f *factors) checkRoom() {
	size, rank := f.on.Size, 2*f.partial.rank
	f.mayFill = f.on.Memory.Affords(Bytes(size, 4))
	f.mayDouble = 2*rank < min(size[core.Row], size[core.Col]) && f.on.Memory.Affords(partialBytes(size, rank))
}

// improve takes the work of the conjugate gradients on a partial factor at one iterate. It changes to a better factor if
// that would have cost less, and reports whether it did. The rounds grow as the root of what a factor leaves, and
// twice the rank should cut that as the last doubling has. On noise it cuts nothing.
func (f *factors) improve(spent float64) bool {
	const singleShare = 1e-4 // if a partial factor leaves less of the trace, float32 will not do
	size, rank := f.on.Size, f.partial.rank
	now, doubled := partialWork(size, rank)+spent, partialWork(size, 2*rank)+spent*math.Sqrt(f.partial.fall)
	switch {
	case f.mayDouble && doubled < now:
		f.partial.rank *= 2
		f.checkRoom()
	case f.partial.share < singleShare && f.on.Memory.Affords(Bytes(size, 8)):
		return 2*fullWork(size) < now && f.widen()
	case f.mayFill && fullWork(size) < now:
		f.replace(newCholesky[float32](f))
	default:
		return false
	}
	return true
}

// widen changes to the full factor in float64 if there is room, and reports whether it did.
func (f *factors) widen() bool {
	if f.precise || !f.on.Memory.Affords(Bytes(f.on.Size, 8)) {
		return false
	}
	f.precise = true
	f.replace(newCholesky[float64](f))
	return true
}

func (f *factors) replace(full preconditioner) {
	f.inverse.Free()
	f.inverse, f.partial = full, nil
}

// errIndefinite reports that rounding defeated the factorisation.
var errIndefinite = errors.New("the Newton system is not positive definite")

// preconditioner inverts I + GᵀG roughly, for the G of [weighted].
type preconditioner interface {
	factor() error
	Solve(b []float64)
	Free()
}

// cholesky is the full factor, in the precision of T.
type cholesky[T kernels.Float] struct {
	*kernels.Cholesky[T]
	g      *weighted[T]
	margin float64
}

func newCholesky[T kernels.Float](f *factors) preconditioner {
	const firstMargin = 0.5
	return &cholesky[T]{kernels.NewCholesky[T](f.on.Reader()), newWeighted[T](f), firstMargin}
}

func (c *cholesky[T]) factor() error {
	const attempts, widening = 5, 8
	if err := c.g.weigh(); err != nil {
		return err
	}
	for range attempts {
		c.Reset(len(c.g.roots))
		if err := c.g.rows(c.Add); err != nil {
			return err
		}
		c.addConstraint()
		if c.Factor(c.margin) {
			return nil
		}
		if err := c.g.game.Reader().Err(); err != nil {
			return err
		}
		c.margin *= widening
	}
	return errIndefinite
}

// addConstraint adds a multiple of the row that sums a direction. That changes
// nothing on directions that sum to 0, and fills the null space left by centring.
func (c *cholesky[T]) addConstraint() {
	length, row := 0.0, c.g.band[:len(c.g.roots)]
	for j, root := range c.g.roots {
		length += root * root / c.Diagonal(j)
	}
	for j, root := range c.g.roots {
		row[j] = T(root/math.Sqrt(length) + grain - grain)
	}
	c.Add(row)
}
