package firstorder

import (
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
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
	const side, rounds, noiseEdge, sparseRounds = 32, 20, 1.1, 6
	if run.Sparse() { // a block would hold only zeros
		norm, _, err := newPower(run.Machine, run.Size).norm(run.Losses, core.Pair{}, sparseRounds)
		if norm < core.Resolution {
			norm = flatNorm
		}
		return norm, err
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
	sigma := math.Sqrt(core.Dot(block, block) / float64(max(1, (rows-1)*(cols-1))))
	if sigma < core.Resolution {
		return flatNorm, nil
	}
	products := blockProducts(run.Machine, kernels.Block{Matrix: kernels.MatrixOf(rows, cols, block)}, func(int64) {})
	top, _, err := newPower(run.Machine, [2]int{rows, cols}).norm(products, core.Pair{}, rounds)
	noise := func(size [2]int) float64 { return sigma * (math.Sqrt(float64(size[0])) + math.Sqrt(float64(size[1]))) }
	structure := math.Sqrt(max(0, top*top-noiseEdge*noise(size)*noise(size)) * run.Entries() / float64(rows*cols))
	return max(noise(run.Size), structure), err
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

// power is a power iteration that resumes where it stopped.
type power struct {
	machine *kernels.Machine
	vector  core.Pair
}

func newPower(m *kernels.Machine, size [2]int) power { return power{m, core.NewPoint(size).Strategy} }

// norm returns a lower bound on the centred norm of the game on the supports of z, or on all
// strategies for a zero z. It also returns where such bounds are heading: on a dense spectrum
// the k-th falls short by about c/k. Elsewhere they settle sooner, and little is added.
func (w power) norm(products Products, z core.Pair, rounds int) (norm, limit float64, err error) {
	// A fixed scatter of small values covers what the last vector did not.
	x := w.vector[core.Row]
	w.machine.Spans(len(x), func(a, b int) (_, _ float64) {
		for i := a; i < b; i++ {
			_, scatter := math.Modf(float64(i) * float64(i) * math.Phi)
			x[i] += 0.1 * scatter / math.Sqrt(float64(len(x)))
		}
		return 0, 0
	})
	unit(w.machine, x, z[core.Row])
	for half := range 2 * rounds {
		p := core.Players[half%2]
		if err := products(p, w.vector[p], w.vector[p.Other()]); err != nil {
			return 0, 0, err
		}
		before := norm
		norm = unit(w.machine, w.vector[p.Other()], z[p.Other()])
		limit = norm + float64(half)*max(0, norm-before)
	}
	return norm, limit, nil
}

// centre makes v sum to 0 on the support of z, and vanish off it. A nil z has
// full support. It returns the squared length that v then has.
func centre(m *kernels.Machine, v, z []float64) float64 {
	sum, count := m.Spans(len(v), func(a, b int) (sum, count float64) {
		for i := a; i < b; i++ {
			if z == nil || z[i] != 0 {
				sum, count = sum+v[i], count+1
			}
		}
		return sum, count
	})
	mean := sum / count
	squares, _ := m.Spans(len(v), func(a, b int) (squares, _ float64) {
		for i := a; i < b; i++ {
			if v[i] -= mean; z != nil && z[i] == 0 {
				v[i] = 0
			}
			squares += v[i] * v[i]
		}
		return squares, 0
	})
	return squares
}

// unit centres v and scales it to a length of 1. It returns the length it had.
func unit(m *kernels.Machine, v, z []float64) float64 {
	length := math.Sqrt(centre(m, v, z))
	m.Spans(len(v), func(a, b int) (_, _ float64) {
		for i := a; i < b && length > 0; i++ {
			v[i] /= length
		}
		return 0, 0
	})
	return length
}
