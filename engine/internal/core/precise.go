package core

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/internal/resident"
	"github.com/dgfast/dgfast/kernels"
)

// Where the rounding of float64 sums could decide what a certificate claims, its bounds are summed again with twice the digits.

// sumError bounds the rounding in one product of a matrix game, under the exact map.
func (t Terms) sumError(z Pair, products Pair) float64 {
	size := t.Scaling.size
	for _, own := range products { // a probed range may be too narrow
		size = max(size, slices.Max(own), -slices.Min(own))
	}
	return Resolution * size * float64(2+max(vec.Support(z[Row]), vec.Support(z[Col])))
}

// precise finds what a best response earns against a strategy, whose weights it makes sum to exactly 1.
type precise struct {
	machine *kernels.Machine
	terms   Terms
	read    int64
}

// bounds takes the products in float64, which are off by at most the doubt. It reports false if the game is too far away to read again.
func (s *precise) bounds(g game.Game, z, gains Pair, doubt float64) (best [2]twofold, ok bool, err error) {
	const cachedEntries, distantEntries = 1 << 16, 1 << 22
	if storageOf(g).Shares > 1 && float64(len(z[Row]))*float64(len(z[Col])) > distantEntries {
		return best, false, nil
	}
	if a, byColumn, stored := game.Stored(g); stored && a.Rows*a.Cols <= cachedEntries {
		return s.small(a, byColumn, z, gains, doubt), true, nil
	}
	lines, sparse := linesOf(g)
	for p, own := range [2]game.Game{Row: g, Col: game.Transpose(g)} {
		f := s.terms.Scaling.exact
		if Player(p) == Col {
			f.Scale = -f.Scale
		}
		if sparse && f.Shift == 0 {
			best[p] = s.sparse(lines[p], f.Scale, Player(p), z[1-p])
		} else if best[p], err = s.dense(own, f, z[1-p], gains[p], doubt); err != nil {
			return best, false, err
		}
	}
	return best, true, nil
}

// small is dense for both players, in place. Gathering and lists would take longer than such a game's solve.
func (s *precise) small(a kernels.Matrix, byColumn bool, z, gains Pair, doubt float64) (best [2]twofold) {
	var room [64]int
	f, strides := s.terms.Scaling.exact, [2]int{Row: a.Cols, Col: 1}
	if byColumn {
		strides = [2]int{Row: 1, Col: a.Cols}
	}
	for p, gain := range gains {
		weights, bar := z[1-p], slices.Max(gain)-2*doubt
		support := appendSupport(room[:0], weights)
		best[p].high = math.Inf(-1)
		for i, own := range gain {
			if own >= bar {
				best[p] = best[p].max(preciseLine(a, i*strides[p], strides[1-p], f, weights, support))
			}
		}
		best[p], f.Scale = best[p].over(twofoldSum(weights)), -f.Scale
	}
	return best
}

func appendSupport(support []int, weights []float64) []int {
	for j, w := range weights {
		if w > 0 {
			support = append(support, j)
		}
	}
	return support
}

// dense reads only the rows that may be the best.
func (s *precise) dense(g game.Game, f kernels.Affine, weights, gain []float64, doubt float64) (twofold, error) {
	const bandEntries = 1 << 20
	var near []int
	support := appendSupport(nil, weights)
	bar := slices.Max(gain) - 2*doubt
	for i, a := range gain {
		if a >= bar {
			near = append(near, i)
		}
	}
	if reader, has := game.AsCellReader(g); has && len(near)*len(support) <= resident.Scratch(bandEntries, 8) && 4*len(support) <= len(weights) {
		return s.cells(reader, f, near, support, weights)
	}
	var buffer kernels.Buffer
	best := twofold{high: math.Inf(-1)}
	for band := range slices.Chunk(near, 1+resident.Scratch(bandEntries, 8)/len(weights)) {
		b, err := g.Rows(s.machine, band, &buffer)
		if err != nil {
			return best, err
		}
		s.read += int64(len(band)) * int64(len(support))
		sums := make([]twofold, len(band))
		overLines(s.machine, len(band), len(support), func(r int) {
			at := r * len(weights)
			if b.Index != nil {
				at = b.Index[r] * len(weights)
			}
			sums[r] = preciseLine(b.Matrix, at, 1, f, weights, support)
		})
		for _, sum := range sums {
			best = best.max(sum)
		}
	}
	return best.over(twofoldSum(weights)), nil
}

// cells is dense for a small support, beside which whole lines would cost far more.
func (s *precise) cells(reader game.CellReader, f kernels.Affine, near, support []int, weights []float64) (twofold, error) {
	best, payoffs, used := twofold{high: math.Inf(-1)}, make([]float64, len(near)*len(support)), make([]float64, len(support))
	if err := reader.Cells(s.machine, near, support, payoffs); err != nil {
		return best, err
	}
	s.read += int64(len(payoffs))
	for k, j := range support {
		used[k] = weights[j]
	}
	all := vec.Indices(len(used))
	for row := range slices.Chunk(payoffs, len(used)) {
		best = best.max(preciseDot(row, 1, f, used, all))
	}
	return best.over(twofoldSum(used)), nil
}

// overLines calls do for so many lines of about the given length, on all threads if that repays a fork.
func overLines(m *kernels.Machine, lines, length int, do func(line int)) {
	const taskEntries = 1 << 13
	tasks := max(1, min(lines, lines*(1+length)/taskEntries))
	m.Each(tasks, func(task int) {
		for line := task * lines / tasks; line < (task+1)*lines/tasks; line++ {
			do(line)
		}
	})
}

// preciseLine takes the line of a that has its first entry at the given place, and the others so far apart.
func preciseLine(a kernels.Matrix, at, stride int, f kernels.Affine, weights []float64, support []int) twofold {
	if a.F32 != nil {
		return preciseDot(a.F32[at:], stride, f, weights, support)
	}
	return preciseDot(a.F64[at:], stride, f, weights, support)
}

// preciseDot keeps the errors of all products and sums apart, and adds them last (Ogita, Rump and Oishi).
func preciseDot[T kernels.Float](row []T, stride int, f kernels.Affine, weights []float64, support []int) twofold {
	var total, errors float64
	for _, j := range support {
		product := twofold{high: weights[j]}.times((float64(row[j*stride]) - f.Shift) * f.Scale)
		sum := twoSum(total, product.high)
		total, errors = sum.high, errors+(sum.low+product.low)
	}
	return twoSum(total, errors)
}

// sparse takes p's lines, and the opponent's strategy.
func (s *precise) sparse(a kernels.Sparse, scale float64, p Player, z []float64) twofold {
	weights, values := s.terms.Spaces[p.Other()].exactPlan(z), make([]twofold, a.Rows)
	s.read += int64(len(a.Index))
	overLines(s.machine, a.Rows, len(a.Index)/a.Rows, func(i int) {
		var total, errors float64
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			product := weights[a.Index[k]].times(a.Value(k) * scale)
			sum := twoSum(total, product.high)
			total, errors = sum.high, errors+(sum.low+product.low)
		}
		values[i] = twoSum(total, errors)
	})
	return s.terms.Spaces[p].exactBest(values)
}

// exactPlan returns the plan that has z's proportions at each decision.
func (s *Space) exactPlan(z []float64) []twofold {
	if s == nil {
		s = Simplex(len(z))
	}
	plan := make([]twofold, len(z))
	for k, parent := range s.Parent {
		own, reach := z[s.First[k]:s.First[k+1]], twofold{high: 1}
		if k > 0 {
			reach = plan[parent]
		}
		if sum := twofoldSum(own); sum.high > 0 {
			share := reach.over(sum)
			for a, w := range own {
				plan[int(s.First[k])+a] = share.times(w)
			}
		}
	}
	return plan
}

// exactBest is Best. It overwrites the gains.
func (s *Space) exactBest(gain []twofold) (best twofold) {
	if s == nil {
		s = Simplex(len(gain))
	}
	for k, parent := range slices.Backward(s.Parent) {
		best = gain[s.First[k]]
		for _, other := range gain[s.First[k]:s.First[k+1]] {
			best = best.max(other)
		}
		if k > 0 {
			gain[parent] = gain[parent].plus(best)
		}
	}
	return best
}
