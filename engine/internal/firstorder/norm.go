package firstorder

import (
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// Steps are bounded by the norm of the doubly centred payoffs. Strategies move
// only in directions that sum to 0, where the means of rows and columns cancel.

// Products computes the losses of any weights on a player's pure strategies.
type Products func(p core.Player, z, loss []float64) error

// flatNorm stands in for a norm of 0, which would allow any step.
const flatNorm = 1

// sampledNorm estimates the centred norm from a small block of the game. Noise
// of deviation σ has a norm of σ(√m + √n), while whatever stands out from the
// block's noise is structure, whose norm grows as √(mn).
func sampledNorm(run *core.Run) (float64, error) {
	const side, rounds, noiseEdge = 32, 20, 1.1
	if run.Sparse() { // a block would hold only zeros
		return sparseNorm(run, nil)
	}
	p := core.Col
	if run.Layout(core.Row) == core.Strided {
		p = core.Row
	}
	var size [2]int
	var picked [2][]int
	for q, n := range run.Size {
		size[q] = min(n, side)
		for i := range size[q] {
			picked[q] = append(picked[q], (2*i+1)*n/(2*size[q]))
		}
	}
	lines, err := run.Responses(p, picked[p.Other()], new(kernels.Buffer))
	if err != nil {
		return 0, err
	}
	rows, cols := size[p.Other()], size[p]
	block := make([]float64, rows*cols)
	kernels.GatherRows(run.Machine, block, lines, picked[p])
	centreBlock(run.Machine, block, rows, cols)
	sigma := math.Sqrt(vec.Dot(block, block) / float64(max(1, (rows-1)*(cols-1))))
	if sigma < core.Resolution {
		return flatNorm, nil
	}
	products := blockProducts(run.Machine, kernels.Block{Matrix: kernels.MatrixOf(rows, cols, block)}, func(int64) {})
	top, _, err := newPower(run.Machine, [2]int{rows, cols}).norm(products, core.Pair{}, rounds)
	noise := func(size [2]int) float64 { return sigma * (math.Sqrt(float64(size[0])) + math.Sqrt(float64(size[1]))) }
	structure := math.Sqrt(max(0, top*top-noiseEdge*noise(size)*noise(size)) * run.Entries() / float64(rows*cols))
	return max(noise(run.Size), structure), err
}

func sparseNorm(run *core.Run, steps *ownSteps) (float64, error) {
	const rounds = 6
	w := newPower(run.Machine, run.Size)
	w.steps = steps
	norm, _, err := w.norm(run.Losses, core.Pair{}, rounds)
	if norm < core.Resolution {
		norm = flatNorm
	}
	return norm, err
}

// FirstTuning gives the strategies steps of their own where it can.
func FirstTuning(run *core.Run) (Tuning, error) {
	steps := newOwnSteps(run)
	if steps == nil {
		norm, err := sampledNorm(run)
		return newTuning(norm), err
	}
	norm, err := sparseNorm(run, steps)
	t := newTuning(norm)
	t.whole = steps
	return t, err
}

func centreBlock(m *kernels.Machine, block []float64, rows, cols int) {
	means := make([]float64, cols)
	for i := range rows {
		centre(m, block[i*cols:][:cols], nil)
		for j, a := range block[i*cols:][:cols] {
			means[j] += a / float64(rows)
		}
	}
	for at := range block {
		block[at] -= means[at%cols]
	}
}

// blockProducts returns the Products of the game whose payoffs are b.
func blockProducts(m *kernels.Machine, b kernels.Block, count func(read int64)) Products {
	negated := b
	negated.Map = b.Map.Then(kernels.Affine{Scale: -1})
	return func(p core.Player, z, loss []float64) error {
		if p == core.Row {
			count(m.Scan(negated, kernels.Products{X: z, RTX: loss}))
		} else {
			count(m.Scan(b, kernels.Products{Y: z, RY: loss}))
		}
		return m.Err()
	}
}

// centredNorm adds a few rounds of power iteration on the whole game to the
// sample, which can miss a rare large payoff.
func centredNorm(run *core.Run) (float64, error) {
	const rounds = 3
	sampled, err := sampledNorm(run)
	if err != nil {
		return 0, err
	}
	measured, _, err := newPower(run.Machine, run.Size).norm(run.Losses, core.Pair{}, rounds)
	return max(sampled, measured), err
}
