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
	if !stored {
		if s, sparse := game.Compressed(p.seenBy(player)); sparse && f.Shift == 0 {
			p.sparseGains(s, f.Scale, weights, gain)
			return nil
		}
	}
	for k, rough := range p.gain[player] {
		gain[k] = vec.Twofold{High: rough}
	}
	rows := p.Spaces[player].Contenders(p.room.list, p.gain[player], rounding)
	support := vec.AppendAbove(rows[len(rows):], p.z[1-player], 0)
	if stored && len(rows)*len(support) <= taskEntries {
		p.storedGains(a, byColumn != (player == col), f, rows, support, weights, gain)
		return nil
	}
	return p.denseGains(p.seenBy(player), f, rows, support, weights, gain)
}

// seenBy returns the game whose rows are a player's strategies.
func (p *proof) seenBy(player int) game.Game {
	if player == col {
		return game.Transpose(p.Game)
	}
	return p.Game
}

// denseGains sets the gains of the given rows.
func (p *proof) denseGains(g game.Game, f kernels.Affine, rows, support []int, weights, gain []vec.Twofold) error {
	reader, hasCells := game.AsCellReader(g)
	most := min(len(rows), 1+resident.Scratch(bandEntries, 8)/len(weights))
	cells := make([]float64, most*len(support))
	byCells := hasCells && (4*len(support) <= len(weights) || len(cells) <= taskEntries) // one thread picks them
	for band := range slices.Chunk(rows, most) {
		if byCells {
			if err := reader.Cells(p.machine, band, support, cells[:len(band)*len(support)]); err != nil {
				return err
			}
		} else {
			lines, err := g.Rows(p.machine, band, &p.room.buffer)
			if err != nil {
				return err
			}
			kernels.GatherRows(p.machine, cells[:len(band)*len(support)], lines, support)
		}
		p.read += int64(len(band)) * int64(len(support))
		tasks := min(len(band), 1+len(cells)/taskEntries)
		p.machine.Each(tasks, func(task int) {
			for r := task; r < len(band); r += tasks {
				var sum dot
				for k, a := range cells[r*len(support):][:len(support)] {
					sum = sum.plus(weights[support[k]].Times((a - f.Shift) * f.Scale))
				}
				gain[band[r]] = vec.TwoSum(sum.total, sum.errors)
			}
		})
	}
	return nil
}

// storedGains is denseGains for a few payoffs that can be read in place.
func (p *proof) storedGains(a kernels.Matrix, byColumn bool, f kernels.Affine, rows, support []int, weights, gain []vec.Twofold) {
	down, across := a.Cols, 1
	if byColumn {
		down, across = 1, a.Cols
	}
	p.read += int64(len(rows) * len(support))
	for _, i := range rows {
		if a.F32 != nil {
			gain[i] = stridedDot(a.F32[i*down:], across, f, support, weights)
		} else {
			gain[i] = stridedDot(a.F64[i*down:], across, f, support, weights)
		}
	}
}

func stridedDot[T kernels.Float](line []T, stride int, f kernels.Affine, support []int, weights []vec.Twofold) vec.Twofold {
	var sum dot
	for _, j := range support {
		sum = sum.plus(weights[j].Times((float64(line[j*stride]) - f.Shift) * f.Scale))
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
