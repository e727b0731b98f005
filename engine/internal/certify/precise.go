package certify

import (
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/internal/resident"
	"github.com/dgfast/dgfast/kernels"
)

// A proof holds at most bandEntries payoffs at once, and gives a thread at least taskEntries.
const bandEntries, taskEntries = 1 << 20, 1 << 13

// tooDistant reports whether the game is too large to fetch from other machines.
func (p *proof) tooDistant() bool {
	const mostEntries = 1 << 22
	d, _, _ := game.AsDistributed(p.Game)
	return d.Shares > 1 && float64(len(p.z[row]))*float64(len(p.z[col])) > mostEntries
}

// preciseBest returns what each player's best response earns, with twice the digits. No gain is off by more than the rounding.
func (p *proof) preciseBest(rounding float64) (best [2]vec.Twofold, err error) {
	n := len(p.z[row]) + len(p.z[col])
	p.room.numbers, p.room.list = slices.Grow(p.room.numbers[:0], n), slices.Grow(p.room.list[:0], n)
	numbers, f := p.room.numbers[:n], p.Scaling.exact
	for i := range best {
		gain, weights := numbers[:len(p.z[i])], numbers[len(p.z[i]):]
		p.Spaces[1-i].Exact(p.z[1-i], weights)
		if err := p.preciseGains(i, f, rounding, weights, gain); err != nil {
			return best, err
		}
		best[i], f.Scale = p.Spaces[i].ExactBest(gain), -f.Scale
	}
	return best, nil
}

// preciseGains sets the gains of a player's strategies that may be the best. The others keep their rough ones.
func (p *proof) preciseGains(player int, f kernels.Affine, rounding float64, weights, gain []vec.Twofold) error {
	a, byColumn, stored := game.Stored(p.Game)
	g := p.Game
	if player == col && (!stored || len(gain)*len(weights) > taskEntries) { // a tiny game is spared the allocation
		g = game.Transpose(g)
	}
	if s, sparse := game.Compressed(g); sparse && f.Shift == 0 {
		p.sparseGains(s, f.Scale, weights, gain)
		return nil
	}
	for k, rough := range p.gain[player] {
		gain[k] = vec.Twofold{High: rough}
	}
	rows := p.Spaces[player].Contenders(p.room.list, p.gain[player], rounding)
	support := vec.AppendAbove(rows[len(rows):], p.z[1-player], 0)
	for k, j := range support {
		weights[k] = weights[j]
	}
	p.read += int64(len(rows)) * int64(len(support))
	if !stored || len(rows)*len(support) > taskEntries {
		return p.fetchedGains(g, f, rows, support, weights, gain)
	}
	down, across := a.Cols, 1
	if byColumn != (player == col) {
		down, across = 1, a.Cols
	}
	for _, i := range rows {
		gain[i] = lineGain(a, i*down, across, f, support, weights)
	}
	return nil
}

// fetchedGains reads the given rows a band at a time, or only their cells in a small support.
func (p *proof) fetchedGains(g game.Game, f kernels.Affine, rows, support []int, weights, gain []vec.Twofold) (err error) {
	reader, hasCells := game.AsCellReader(g)
	_, length := g.Size()
	for band := range slices.Chunk(rows, 1+resident.Scratch(bandEntries, 8)/length) {
		var b kernels.Block
		places := support
		if hasCells && 4*len(support) <= length {
			b.Matrix, places = kernels.MatrixOf(len(band), len(support), make([]float64, len(band)*len(support))), vec.Indices(len(support))
			err = reader.Cells(p.machine, band, support, b.Matrix.F64)
		} else {
			b, err = g.Rows(p.machine, band, &p.room.buffer)
		}
		if err != nil {
			return err
		}
		tasks := min(len(band), 1+len(band)*len(support)/taskEntries)
		p.machine.Each(tasks, func(task int) {
			for r := task; r < len(band); r += tasks {
				gain[band[r]] = lineGain(b.Matrix, rowStart(b, r), 1, f, places, weights)
			}
		})
	}
	return nil
}

// rowStart returns where a block's row starts in its matrix.
func rowStart(b kernels.Block, r int) int {
	if b.Index != nil {
		r = b.Index[r]
	}
	return r * b.Matrix.Cols
}

// lineGain weighs some places of the line of a that has the given start and stride.
func lineGain(a kernels.Matrix, start, stride int, f kernels.Affine, places []int, weights []vec.Twofold) vec.Twofold {
	var sum dot
	for k, j := range places {
		var payoff float64
		if a.F32 != nil {
			payoff = float64(a.F32[start+j*stride])
		} else {
			payoff = a.F64[start+j*stride]
		}
		sum = sum.plus(weights[k].Times((payoff - f.Shift) * f.Scale))
	}
	return vec.TwoSum(sum.total, sum.errors)
}

func (p *proof) sparseGains(a kernels.Sparse, scale float64, weights, gain []vec.Twofold) {
	p.read += int64(len(a.Index))
	vec.OverRows(p.machine, a.Start, func(i int) {
		var sum dot
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			sum = sum.plus(weights[a.Index[k]].Times(a.Value(k) * scale))
		}
		gain[i] = vec.TwoSum(sum.total, sum.errors)
	})
}

// dot keeps the errors of an inner product's products and sums apart, to be added last (Ogita, Rump and Oishi).
type dot struct{ total, errors float64 }

func (d dot) plus(product vec.Twofold) dot {
	sum := vec.TwoSum(d.total, product.High)
	return dot{sum.High, d.errors + (sum.Low + product.Low)}
}
