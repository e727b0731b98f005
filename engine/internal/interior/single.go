package interior

import (
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// singleGap is the gap below which the rounding of a singleCopy would show in the slacks.
const singleGap = 1e-8

// singleCopy holds p's losses in float32, with a row for each of the opponent's strategies. A round of
// conjugate gradients reads it once, and so takes a quarter of the time of two scans in float64.
type singleCopy struct {
	game  *core.View
	lines kernels.Block
	owned bool
	loss  []float64
}

// newSingleCopy returns nil for a sparse game, and if there is no room.
func newSingleCopy(game *core.View, p core.Player) (*singleCopy, error) {
	all, width := vec.Indices(game.Size[p.Other()]), game.Size[p]
	if a, _, stored := game.Stored(); stored && a.F32 != nil && game.Layout(p.Other()) == core.Contiguous {
		return &singleCopy{game: game, lines: kernels.Block{Matrix: a, Map: game.LossMap(p)}, loss: make([]float64, len(all))}, nil
	}
	if game.Sparse() || !game.Memory.Affords(4*game.Entries()+partialBytes(game.Size, 8*firstRank)) {
		return nil, nil
	}
	data := kernels.Alloc[float32](len(all) * width)
	if err := core.Gather(game, p, all, vec.Indices(width), data); err != nil {
		kernels.Release(data)
		return nil, err
	}
	return &singleCopy{game, kernels.Block{Matrix: kernels.MatrixOf(len(all), width, data)}, true, make([]float64, len(all))}, nil
}

func (c *singleCopy) free() {
	if c.owned {
		kernels.Release(c.lines.Matrix.F32)
	}
}

// gains finds what each of p's strategies gains against the opponent's weights z.
func (c *singleCopy) gains(z, gain []float64) {
	c.game.CountRead(c.game.Reader().Scan(c.lines, kernels.Products{X: z, RTX: gain}))
	vec.Negate(c.game.Machine, gain)
}

// respond finds the reply weights∘(loss − level) to the losses of p's weights z, and p's gains against that.
func (c *singleCopy) respond(z, weights []float64, level float64, reply, gain []float64) {
	c.game.CountRead(c.game.Reader().Reply(c.lines, kernels.Products{Y: z, RY: c.loss, X: reply, RTX: gain}, weights, level))
	vec.Negate(c.game.Machine, gain)
}
