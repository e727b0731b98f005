package game

import "github.com/dgfast/dgfast/kernels"

// Probe surveys g from at most 16 rows and columns. From the first and the last
// row it climbs towards the largest payoff, along rows and columns in turn, and
// likewise towards the smallest. The range that it finds is never too wide, so
// it can only overstate a relative gap.
func Probe(m *kernels.Machine, g Game) (Survey, error) {
	const turns = 4
	rows, _ := g.Size()
	var buf kernels.Buffer
	var read int64
	seen := kernels.NoExtremes()
	for climb := range 4 {
		view, line, sign := g, climb/2*(rows-1), float64(1-climb%2*2)
		for turn := range turns {
			b, err := view.Rows(m, []int{line}, &buf)
			if err == nil {
				line, err = climbLine(b, line, sign, &seen)
			}
			if err != nil && turn%2 == 1 {
				err = swapped(err)
			}
			if err != nil {
				return Survey{}, err
			}
			read, view = read+int64(b.Matrix.Cols), Transpose(view)
		}
	}
	return Survey{Min: seen.Min, Max: seen.Max, Read: read}, nil
}

// climbLine returns where sign times the payoff is largest in row i, held in b.
func climbLine(b kernels.Block, i int, sign float64, seen *kernels.Extremes) (int, error) {
	best, top := 0, sign*b.At(0, 0)
	for j := range b.Matrix.Cols {
		a := b.At(0, j)
		if !finite(a) {
			return 0, notFinite(i, j, a)
		}
		if sign*a > top {
			best, top = j, sign*a
		}
		if a < seen.Min || a > seen.Max {
			*seen = seen.Union(kernels.Extremes{Min: a, Max: a})
		}
	}
	return best, nil
}
