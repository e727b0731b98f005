package compress

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// Repair finds the entries that the crosses have missed, and adds them to S. Products with random vectors show the rows
// and the columns that are wrong, for one scan, and only the entries where those meet are read.
func (c *Copy) Repair(m *kernels.Machine, a Matrix) error {
	// The wrong lines may meet in this share of all entries, and the repairs may be this share of the copy.
	const mostRead, mostRepaired = 0.25, 1.0
	wrong, err := c.wrongLines(m, a)
	if err != nil {
		return err
	}
	if wrong.Entries() > mostRead*float64(a.Size[rowSide])*float64(a.Size[colSide]) {
		return ErrIncompressible
	}
	found := make([][]block, len(c.blocks))
	err = m.Try(len(c.blocks), func(k int) (err error) {
		found[k], err = c.repairs(m, a, &c.blocks[k], wrong)
		return err
	})
	repairs := slices.Concat(found...)
	if err == nil && float64(len(repairs)*leafSize*leafSize/4) > mostRepaired*(c.Numbers()+float64(leafSize*a.Size[rowSide])) {
		return ErrIncompressible
	}
	c.blocks = append(c.blocks, repairs...)
	return err
}

// wrongLines returns the places of the rows and columns whose products are off by more than small errors add up to.
func (c *Copy) wrongLines(m *kernels.Machine, a Matrix) (wrong Order, err error) {
	z := core.Point{Strategy: core.Pair{weights(a.Size[rowSide]), weights(a.Size[colSide])}, Loss: core.NewPair([2]int{a.Size[colSide], a.Size[rowSide]})}
	if err := a.Scan(kernels.Products{X: z.Strategy[rowSide], Y: z.Strategy[colSide], RTX: z.Loss[rowSide], RY: z.Loss[colSide]}); err != nil {
		return wrong, err
	}
	z = c.order.Restrict(z)
	m.Each(len(wrong), func(side int) {
		own, other := z.Loss[1-side], z.Strategy[1-side]
		for k := range c.blocks {
			c.blocks[k].subtractProduct(side, own, other)
		}
		for at, off := range own {
			if math.Abs(off) > 2*c.tolerance*math.Sqrt(float64(len(other))) {
				wrong[side] = append(wrong[side], at)
			}
		}
	})
	return wrong, m.Err()
}

// subtractProduct takes from own the block's product with the other side's vector. Both are in the copy's order.
func (b *block) subtractProduct(side int, own, other []float64) {
	own, other = own[b.clusters[side].from:b.clusters[side].to], other[b.clusters[1-side].from:b.clusters[1-side].to]
	for r, factor := range b.factors[side] {
		vec.AddScaled(own, -vec.Dot(b.factors[1-side][r], other), factor)
	}
	for r, width := 0, b.clusters[colSide].size(); r*width < len(b.entries); r++ {
		if row := b.entries[r*width:][:width]; side == rowSide {
			own[r] -= vec.Dot(row, other)
		} else {
			vec.AddScaled(own, -other[r], row)
		}
	}
}

// repairs returns what b's factors miss on the wrong lines, as blocks between leaves.
func (c *Copy) repairs(m *kernels.Machine, a Matrix, b *block, wrong Order) ([]block, error) {
	const together = 64 // rows
	for side, own := range b.clusters {
		from, _ := slices.BinarySearch(wrong[side], own.from)
		to, _ := slices.BinarySearch(wrong[side], own.to)
		wrong[side] = wrong[side][from:to]
		if from == to || b.entries != nil {
			return nil, nil
		}
	}
	cols := wrong[colSide]
	across := make([][]float64, b.rank())
	for r, factor := range b.factors[colSide] {
		for _, j := range cols {
			across[r] = append(across[r], factor[j-b.clusters[colSide].from])
		}
	}
	var repairs []block
	known := map[[2]cluster]int{}
	for rows := range slices.Chunk(wrong[rowSide], together) {
		left, err := a.part(c.order).entries(Order{rows, cols})
		if err != nil || m.Err() != nil {
			return nil, err
		}
		for k, i := range rows {
			row := left[k*len(cols):][:len(cols)]
			for r, factor := range b.factors[rowSide] {
				vec.AddScaled(row, -factor[i-b.clusters[rowSide].from], across[r])
			}
			for l, missed := range row {
				if math.Abs(missed) <= 4*c.tolerance {
					continue
				}
				leaves := [2]cluster{b.clusters[rowSide].leafAt(i), b.clusters[colSide].leafAt(cols[l])}
				if _, has := known[leaves]; !has {
					known[leaves] = len(repairs)
					repairs = append(repairs, block{clusters: leaves, entries: make([]float64, leaves[rowSide].size()*leaves[colSide].size())})
				}
				repairs[known[leaves]].entries[(i-leaves[rowSide].from)*leaves[colSide].size()+cols[l]-leaves[colSide].from] = missed
			}
		}
	}
	return repairs, nil
}

// leafAt returns the leaf within c that holds the place.
func (c cluster) leafAt(at int) cluster {
	for !c.isLeaf() {
		halves := c.parts()
		c = halves[slices.IndexFunc(halves, func(half cluster) bool { return at < half.to })]
	}
	return c
}
