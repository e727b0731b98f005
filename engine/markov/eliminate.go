package markov

import "slices"

// factor is the upper triangle that elimination leaves of I − βP, by rows and with a diagonal of 1.
type factor struct {
	ends    []int32
	columns []int32
	values  []float64

	line    []float64 // the row at work
	present []bool
	open    []int32 // the columns of its entries that are still to do, the first last
}

// eliminate solves (I − damping·P)d = r for the residual r, by Gauss's method in the order of the states. That needs no pivoting. It takes no
// longer for a long horizon, but it fills in unless the chain is small or lies along a line. It reports false once that has cost too much.
func (c *component) eliminate(damping float64, d []float64) bool {
	const stepsWorth, leastBudget = 100, 1 << 17
	if c.fills {
		return false
	}
	n, f, budget := len(d), &c.factor, leastBudget
	for _, b := range c.chain {
		budget += stepsWorth * len(b.targets)
	}
	f.ends, f.columns, f.values = append(f.ends[:0], 0), f.columns[:0], f.values[:0]
	f.line, f.present = append(f.line[:0], make([]float64, n)...), append(f.present[:0], make([]bool, n)...)
	for i := range n {
		f.add(int32(i), 1)
		targets, chances := c.movesFrom(i)
		for k, target := range targets {
			f.add(int32(target/2), -damping*chances[k])
		}
		d[i] = c.residual[c.from+i]
		for k := f.take(); int(k) < i; k = f.take() {
			share := f.line[k]
			d[i], f.line[k] = d[i]-share*d[k], 0
			for e := f.ends[k]; e < f.ends[k+1]; e++ {
				f.add(f.columns[e], -share*f.values[e])
			}
			budget -= 1 + int(f.ends[k+1]-f.ends[k]) + len(f.open)/8
		}
		pivot := max(f.line[i], 1-damping) // rounding cannot make it less
		d[i], f.line[i] = d[i]/pivot, 0
		for len(f.open) > 0 {
			k := f.take()
			f.columns, f.values, f.line[k] = append(f.columns, k), append(f.values, f.line[k]/pivot), 0
		}
		f.ends = append(f.ends, int32(len(f.columns)))
		// A chain that is to stay within the budget must do so from early on.
		c.fills = len(f.columns) > leastBudget+4*n || budget < 0 || n > blockStates && len(f.columns) > leastBudget/16+32*i
		if c.fills {
			f.open = f.open[:0]
			return false
		}
	}
	for i := n - 1; i >= 0; i-- {
		for e := f.ends[i]; e < f.ends[i+1]; e++ {
			d[i] -= f.values[e] * d[f.columns[e]]
		}
	}
	return true
}

// movesFrom takes a place from the component's first.
func (c *component) movesFrom(at int) (targets []uint32, chances []float64) {
	b := &c.chain[at/blockStates]
	k, from := len(b.ends)-1-at%blockStates, int32(0)
	if k > 0 {
		from = b.ends[k-1]
	}
	return b.targets[from:b.ends[k]], b.chances[from:b.ends[k]]
}

func (f *factor) add(column int32, value float64) {
	f.line[column] += value
	if !f.present[column] {
		at, _ := slices.BinarySearchFunc(f.open, column, func(a, b int32) int { return int(b - a) })
		f.present[column], f.open = true, slices.Insert(f.open, at, column)
	}
}

// take returns the first column that is still to do.
func (f *factor) take() int32 {
	column := f.open[len(f.open)-1]
	f.present[column], f.open = false, f.open[:len(f.open)-1]
	return column
}
