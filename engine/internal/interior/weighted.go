package interior

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// bandRows is enough rows for a product to run at its peak.
const bandRows = 512

// weighted makes the rows of G in the precision of T. G is the doubly centred game, with a column for each of p's
// strategies, and with each row and column multiplied by the root of its weight. Directions sum to 0, so the
// means are free to go. Centring by the weights removes a part of rank two that would swamp a float32 factor.
type weighted[T kernels.Float] struct {
	game *core.View
	p    core.Player

	weight core.Pair
	means  core.Point
	roots  []float64 // of p's weights
	band   []T
	buffer kernels.Buffer
}

func newWeighted[T kernels.Float](game *core.View, p core.Player) *weighted[T] {
	return &weighted[T]{
		game: game, p: p, means: core.NewPoint(game.Size), roots: make([]float64, game.Size[p]),
		band: kernels.Alloc[T](min(bandRows, game.Size[p.Other()]) * game.Size[p]),
	}
}

// weigh takes new weights.
func (g *weighted[T]) weigh(weight core.Pair) error {
	g.weight = weight
	for p, w := range weight {
		copy(g.means.Strategy[p], w)
		vec.Normalise(g.means.Strategy[p])
	}
	for j, w := range weight[g.p] {
		g.roots[j] = math.Sqrt(w)
	}
	return g.game.Evaluate(g.means)
}

// rows hands all of G to add, a band at a time.
func (g *weighted[T]) rows(add func(band []T)) error {
	n, q := len(g.roots), g.p.Other()
	rowMean, colGain, rowWeight := g.means.Loss[g.p], g.means.Loss[q], g.weight[q]
	mean := vec.Dot(g.means.Strategy[q], rowMean)
	for which := range slices.Chunk(vec.Indices(len(rowWeight)), bandRows) {
		lines, err := g.game.Responses(g.p, which, &g.buffer)
		if err != nil {
			return err
		}
		const together = 8
		g.game.Reader().Each((len(which)+together-1)/together, func(task int) {
			for r := task * together; r < min(len(which), (task+1)*together); r++ {
				at, to, i := r, g.band[r*n:][:n], which[r]
				if lines.Index != nil {
					at = lines.Index[r]
				}
				if a := lines.Matrix; a.F32 != nil {
					centre(to, a.F32[at*n:], lines.Map, rowMean[i]-mean, math.Sqrt(rowWeight[i]), colGain, g.roots)
				} else {
					centre(to, a.F64[at*n:], lines.Map, rowMean[i]-mean, math.Sqrt(rowWeight[i]), colGain, g.roots)
				}
			}
		})
		add(g.band[:len(which)*n])
	}
	return g.game.Reader().Err()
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
