package firstorder

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// Steps are bounded by the norm of the doubly centred payoffs. Strategies move
// only in directions that sum to 0, where the means of rows and columns cancel.

// products computes the losses of any weights on a player's pure strategies.
type products func(p core.Player, z, loss []float64) error

// flatNorm stands in for a norm of 0, which would allow any step.
const flatNorm = 1

// power is a power iteration that resumes where it stopped.
type power struct {
	*metric
	vector core.Pair
}

func newPower(g *metric) power { return power{g, core.NewPoint(g.mass.Size()).Strategy} }

// norm returns a lower bound on the centred norm of the game on the supports of z, or on all strategies
// for a zero z. It also extrapolates the bounds to their limit: on a dense spectrum the k-th falls short by about c/k.
func (w power) norm(losses products, z core.Pair, rounds int) (norm, limit float64, err error) {
	// Small irregular values cover the directions that the last vector did not.
	x := w.vector[core.Row]
	vec.Over(w.machine, len(x), func(a, b int) {
		for i := a; i < b; i++ {
			_, irregular := math.Modf(float64(i) * float64(i) * math.Phi)
			x[i] = w.mass[core.Row][i] * (x[i] + 0.1*irregular/math.Sqrt(float64(len(x))))
		}
	})
	w.steepest(core.Row, x, z[core.Row])
	for half := range 2 * rounds {
		p, q := core.Players[half%2], core.Players[1-half%2]
		if err := losses(p, w.vector[p], w.vector[q]); err != nil {
			return 0, 0, err
		}
		before := norm
		norm = w.steepest(q, w.vector[q], z[q])
		limit = norm + float64(half)*max(0, norm-before)
	}
	return norm, limit, nil
}

// sampledNorm estimates the centred norm from a small block of the game. Noise
// of deviation σ has a norm of σ(√m + √n), while whatever stands out from the
// block's noise is structure, whose norm grows as √(mn).
func sampledNorm(run *core.Run) (float64, error) {
	const side, rounds, noiseEdge = 32, 20, 1.1
	if run.Sparse() { // a block would hold only zeros
		return sparseNorm(run, euclidean(run.Machine, run.Size))
	}
	p := core.Col
	if run.Layout(core.Row) == core.Strided {
		p = core.Row
	}
	lines, err := run.Responses(p, vec.Scatter(side, run.Size[p.Other()]), new(kernels.Buffer))
	if err != nil {
		return 0, err
	}
	rows, cols := min(side, run.Size[p.Other()]), min(side, run.Size[p])
	block := make([]float64, rows*cols)
	kernels.GatherRows(run.Machine, block, lines, vec.Scatter(side, run.Size[p]))
	centre(block, rows, cols)
	sigma := math.Sqrt(vec.Dot(block, block) / float64(max(1, (rows-1)*(cols-1))))
	if sigma < core.Resolution {
		return flatNorm, nil
	}
	size, b := [2]int{rows, cols}, kernels.Block{Matrix: kernels.MatrixOf(rows, cols, block)}
	top, _, err := newPower(euclidean(run.Machine, size)).norm(func(p core.Player, z, loss []float64) error {
		wanted := [2]kernels.Products{{X: z, RTX: loss}, {Y: z, RY: loss}} // a norm ignores the sign
		run.Machine.Scan(b, wanted[p])
		return nil
	}, core.Pair{}, rounds)
	noise := func(size [2]int) float64 { return sigma * (math.Sqrt(float64(size[0])) + math.Sqrt(float64(size[1]))) }
	structure := math.Sqrt(max(0, top*top-noiseEdge*noise(size)*noise(size)) * run.Entries() / float64(rows*cols))
	return max(noise(run.Size), structure), err
}

// centre subtracts each row's mean, and then each column's.
func centre(block []float64, rows, cols int) {
	means := make([]float64, cols)
	for row := range slices.Chunk(block, cols) {
		mean := vec.Sum(row) / float64(cols)
		for j := range row {
			row[j] -= mean
			means[j] += row[j] / float64(rows)
		}
	}
	for at := range block {
		block[at] -= means[at%cols]
	}
}

func sparseNorm(run *core.Run, g *metric) (float64, error) {
	const rounds = 6
	norm, _, err := newPower(g).norm(run.Losses, core.Pair{}, rounds)
	if norm < core.Resolution {
		norm = flatNorm
	}
	return norm, err
}

// centredNorm adds a few rounds of power iteration on the whole game to the
// sample, which can miss a rare large payoff.
func centredNorm(run *core.Run) (float64, error) {
	const rounds = 3
	sampled, err := sampledNorm(run)
	if err != nil {
		return 0, err
	}
	measured, _, err := newPower(euclidean(run.Machine, run.Size)).norm(run.Losses, core.Pair{}, rounds)
	return max(sampled, measured), err
}
