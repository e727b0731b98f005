package interior

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/kernels"
)

// errIndefinite reports that rounding defeated the factorisation.
var errIndefinite = errors.New("the Newton system is not positive definite")

// bandRows is enough rows for a product to run at its peak.
const bandRows = 512

// Bytes is the memory that a game of the given size needs besides its payoffs,
// with a factor whose entries have 4 or 8 bytes.
func Bytes(size [2]int, entryBytes int) float64 {
	const vectors = 40
	n := float64(min(size[core.Row], size[core.Col]))
	return float64(entryBytes)*n*(n/2+2*bandRows) + 8*(n*bandRows+vectors*float64(size[core.Row]+size[core.Col]))
}

// DenseWork is about what an iteration on a dense factor takes, in payoffs read by a scan. It forms and
// factors a matrix, scans its game many times, and handles each strategy.
func DenseWork(size [2]int) float64 {
	const flopsPerRead, scans, strategyWork = 28, 40, 3000
	short, long := float64(min(size[core.Row], size[core.Col])), float64(max(size[core.Row], size[core.Col]))
	return short*short*(long+short/3)/flopsPerRead + scans*short*long + strategyWork*(short+long)
}

// preconditioner inverts I + GᵀG roughly. G is the doubly centred game, with each
// row and column multiplied by the root of its weight.
type preconditioner interface {
	factor(weight core.Pair) error
	Solve(b []float64)
	Free()
}

// cholesky is the preconditioner in the precision of T, on p's strategies.
type cholesky[T kernels.Float] struct {
	*kernels.Cholesky[T]
	game   *core.Oracle
	p      core.Player
	margin float64

	means  core.Point
	roots  []float64
	band   []T
	buffer kernels.Buffer
}

func newCholesky[T kernels.Float](game *core.Oracle, p core.Player, entryBytes int) (preconditioner, error) {
	const firstMargin = 0.5
	what := fmt.Sprintf("the interior-point method on %d×%d", game.Size[core.Row], game.Size[core.Col])
	if err := game.Memory.Require(what, Bytes(game.Size, entryBytes)); err != nil {
		return nil, err
	}
	return &cholesky[T]{
		Cholesky: kernels.NewCholesky[T](game.Reader()), game: game, p: p, margin: firstMargin,
		means: core.NewPoint(game.Size), roots: make([]float64, game.Size[p]),
		band: kernels.Alloc[T](min(bandRows, game.Size[p.Other()]) * game.Size[p]),
	}, nil
}

func (c *cholesky[T]) factor(weight core.Pair) error {
	const attempts, widening = 5, 8
	for p, w := range weight {
		copy(c.means.Strategy[p], w)
		core.Normalise(c.means.Strategy[p])
	}
	if err := c.game.Evaluate(c.means); err != nil {
		return err
	}
	for j, w := range weight[c.p] {
		c.roots[j] = math.Sqrt(w)
	}
	for range attempts {
		if err := c.sum(weight[c.p.Other()]); err != nil {
			return err
		}
		if c.Factor(c.margin) {
			return nil
		}
		if err := c.game.Reader().Err(); err != nil {
			return err
		}
		c.margin *= widening
	}
	return errIndefinite
}

// sum forms GᵀG. Directions sum to 0, so the means of rows and columns are free
// to go. Centring by the weights removes a part of rank two that would swamp a
// float32 factor.
func (c *cholesky[T]) sum(rowWeight []float64) error {
	n, q := len(c.roots), c.p.Other()
	rowMean, colGain := c.means.Loss[c.p], c.means.Loss[q]
	mean := core.Dot(c.means.Strategy[q], rowMean)
	c.Reset(n)
	for which := range slices.Chunk(core.Indices(len(rowWeight)), bandRows) {
		lines, err := c.game.Responses(c.p, which, &c.buffer)
		if err != nil {
			return err
		}
		const together = 16
		c.game.Reader().Each((len(which)+together-1)/together, func(task int) {
			for r := task * together; r < min(len(which), (task+1)*together); r++ {
				at, to, i := r, c.band[r*n:][:n], which[r]
				if lines.Index != nil {
					at = lines.Index[r]
				}
				if a := lines.Matrix; a.F32 != nil {
					centre(to, a.F32[at*n:], lines.Map, rowMean[i]-mean, math.Sqrt(rowWeight[i]), colGain, c.roots)
				} else {
					centre(to, a.F64[at*n:], lines.Map, rowMean[i]-mean, math.Sqrt(rowWeight[i]), colGain, c.roots)
				}
			}
		})
		c.Add(c.band[:len(which)*n])
	}
	c.addConstraint()
	return c.game.Reader().Err()
}

// addConstraint adds a multiple of the row that sums a direction. That changes
// nothing on directions that sum to 0, and fills the null space left by centring.
func (c *cholesky[T]) addConstraint() {
	length := 0.0
	for j, root := range c.roots {
		length += root * root / c.Diagonal(j)
	}
	for j, root := range c.roots {
		c.band[j] = T(root/math.Sqrt(length) + grain - grain)
	}
	c.Add(c.band[:len(c.roots)])
}

// grain, added and taken away, turns entries below 1e-15 into 0. Beside the
// identity they mean nothing, and their products may be subnormal.
const grain = 8

// centre makes a row of G from a row of payoffs.
func centre[T, S kernels.Float](to []T, row []S, f kernels.Affine, rowMean, root float64, colGain, roots []float64) {
	row, colGain, roots = row[:len(to)], colGain[:len(to)], roots[:len(to)]
	for j, a := range row {
		to[j] = T(((float64(a)-f.Shift)*f.Scale-rowMean+colGain[j])*root*roots[j] + grain - grain)
	}
}
