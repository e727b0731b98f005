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
//
// Each further equation of the opponent's is projected out like the mean. Its inequality's variable adds a row to G.
type weighted[T kernels.Float] struct {
	game   *core.View
	p      core.Player
	spaces [2]*equations

	means  core.Point
	gains  [][]float64 // p's, centred, against the image of each further equation
	roots  []float64   // of p's weights
	band   []T
	buffer kernels.Buffer
}

func newWeighted[T kernels.Float](f *factors) *weighted[T] {
	size, p := f.on.Size, f.player
	g := &weighted[T]{
		game: f.on, p: p, spaces: f.spaces, means: core.NewPoint(size), roots: make([]float64, size[p]),
		band: kernels.Alloc[T](min(bandRows, size[p.Other()]) * size[p]),
	}
	for range f.spaces[p.Other()].rows[1:] {
		g.gains = append(g.gains, make([]float64, size[p]))
	}
	return g
}

// weigh takes the equations' new weights.
func (g *weighted[T]) weigh() error {
	for p, own := range g.spaces {
		copy(g.means.Strategy[p], own.weight)
		vec.Normalise(g.means.Strategy[p])
	}
	for j, w := range g.spaces[g.p].weight {
		g.roots[j] = math.Sqrt(w)
	}
	q := g.p.Other()
	for k, gain := range g.gains {
		if err := g.game.Losses(q, g.spaces[q].diagonal.images[k+1][:g.game.Size[q]], gain); err != nil {
			return err
		}
		mean := vec.Dot(g.means.Strategy[g.p], gain)
		for j := range gain {
			gain[j] -= mean
		}
	}
	return g.game.Evaluate(g.means)
}

// colGain returns what is added to the payoffs of one of the opponent's variables, on top of the given gains.
func (g *weighted[T]) colGain(variable int, gain, room []float64) []float64 {
	other := g.spaces[g.p.Other()]
	if len(g.gains) == 0 {
		return gain
	}
	ratio := other.ratio[variable]
	if variable < len(other.weight) {
		ratio = other.weight[variable]
	}
	room = append(room[:0], gain...)
	for k, further := range g.gains {
		vec.AddScaled(room, other.diagonal.images[k+1][variable]*other.diagonal.pivots[k+1]/ratio, further)
	}
	return room
}

// rows hands all of G to add, a band at a time.
func (g *weighted[T]) rows(add func(band []T)) error {
	n, q := len(g.roots), g.p.Other()
	rowMean, other := g.means.Loss[g.p], g.spaces[q]
	mean := vec.Dot(g.means.Strategy[q], rowMean)
	for which := range slices.Chunk(vec.Indices(len(other.weight)), bandRows) {
		lines, err := g.game.Responses(g.p, which, &g.buffer)
		if err != nil {
			return err
		}
		const together = 8
		g.game.Reader().Each((len(which)+together-1)/together, func(task int) {
			room := make([]float64, min(len(g.gains), 1)*n)
			for r := task * together; r < min(len(which), (task+1)*together); r++ {
				at, to, i := r, g.band[r*n:][:n], which[r]
				if lines.Index != nil {
					at = lines.Index[r]
				}
				root, colGain := math.Sqrt(other.weight[i]), g.colGain(i, g.means.Loss[q], room)
				if a := lines.Matrix; a.F32 != nil {
					centre(to, a.F32[at*n:], lines.Map, rowMean[i]-mean, root, colGain, g.roots)
				} else {
					centre(to, a.F64[at*n:], lines.Map, rowMean[i]-mean, root, colGain, g.roots)
				}
			}
		})
		add(g.band[:len(which)*n])
	}
	zeros, room := make([]float64, n), make([]float64, n)
	for which := range slices.Chunk(other.spare, len(g.band)/n) {
		for r, t := range which {
			centre(g.band[r*n:][:n], zeros, kernels.Affine{}, 0, math.Sqrt(other.ratio[t]), g.colGain(t, zeros, room), g.roots)
		}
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
