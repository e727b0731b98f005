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
	numbers, lists, f := make([]vec.Twofold, n), make([]int, 0, n), p.Scaling.exact
	for i, g := range [2]game.Game{p.Game, game.Transpose(p.Game)} {
		gain, weights := numbers[:len(p.z[i])], numbers[len(p.z[i]):]
		p.Spaces[1-i].Exact(p.z[1-i], weights)
		if a, sparse := game.Compressed(g); sparse && f.Shift == 0 {
			p.sparseGains(a, f.Scale, weights, gain)
		} else {
			for k, rough := range p.gain[i] {
				gain[k] = vec.Twofold{High: rough}
			}
			rows := p.Spaces[i].Contenders(lists, p.gain[i], rounding)
			if err := p.denseGains(g, f, rows, vec.AppendAbove(rows[len(rows):], p.z[1-i], 0), weights, gain); err != nil {
				return best, err
			}
		}
		best[i], f.Scale = p.Spaces[i].ExactBest(gain), -f.Scale
	}
	return best, nil
}

// denseGains sets the gains of the given rows.
func (p *proof) denseGains(g game.Game, f kernels.Affine, rows, support []int, weights, gain []vec.Twofold) error {
	reader, hasCells := game.AsCellReader(g)
	most := min(len(rows), 1+resident.Scratch(bandEntries, 8)/len(weights))
	cells := make([]float64, most*len(support))
	byCells := hasCells && (4*len(support) <= len(weights) || len(cells) <= taskEntries) // one thread picks them
	var buffer kernels.Buffer
	for band := range slices.Chunk(rows, most) {
		if byCells {
			if err := reader.Cells(p.machine, band, support, cells[:len(band)*len(support)]); err != nil {
				return err
			}
		} else {
			lines, err := g.Rows(p.machine, band, &buffer)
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
					sum.add(weights[support[k]], (a-f.Shift)*f.Scale)
				}
				gain[band[r]] = vec.TwoSum(sum.total, sum.errors)
			}
		})
	}
	return nil
}

func (p *proof) sparseGains(a kernels.Sparse, scale float64, weights, gain []vec.Twofold) {
	p.read += int64(len(a.Index))
	vec.OverRows(p.machine, a.Start, func(i int) {
		var sum dot
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			sum.add(weights[a.Index[k]], a.Value(k)*scale)
		}
		gain[i] = vec.TwoSum(sum.total, sum.errors)
	})
}

// dot keeps the errors of an inner product's products and sums apart, to be added last (Ogita, Rump and Oishi).
type dot struct{ total, errors float64 }

func (d *dot) add(weight vec.Twofold, payoff float64) {
	product := weight.Times(payoff)
	sum := vec.TwoSum(d.total, product.High)
	d.total, d.errors = sum.High, d.errors+(sum.Low+product.Low)
}
