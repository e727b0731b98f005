package interior

import (
	"errors"
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/kernels"
)

// errIndefinite reports that rounding defeated the factorisation.
var errIndefinite = errors.New("the Newton system is not positive definite")

// preconditioner inverts I + GᵀG roughly, for the G of [weighted].
type preconditioner interface {
	factor(weight core.Pair) error
	Solve(b []float64)
	Free()
}

// cholesky is the full factor, in the precision of T.
type cholesky[T kernels.Float] struct {
	*kernels.Cholesky[T]
	g      *weighted[T]
	margin float64
}

func newCholesky[T kernels.Float](game *core.View, p core.Player) preconditioner {
	const firstMargin = 0.5
	return &cholesky[T]{kernels.NewCholesky[T](game.Reader()), newWeighted[T](game, p), firstMargin}
}

func (c *cholesky[T]) factor(weight core.Pair) error {
	const attempts, widening = 5, 8
	if err := c.g.weigh(weight); err != nil {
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
