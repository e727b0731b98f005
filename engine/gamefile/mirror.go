package gamefile

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
	"github.com/dgfast/dgfast/kernels"
)

// ownColumns returns each row's column: the one with its label, or else with its
// number. It returns nil unless the game is square.
func ownColumns(g *input.Game) []int {
	rows, cols := g.Game.Size()
	if rows != cols {
		return nil
	}
	place, own := map[string]int{}, make([]int, rows)
	for j, label := range g.ColLabels {
		place[label] = j
	}
	byLabel := len(place) == cols && len(g.RowLabels) == rows
	for i := 0; i < rows && byLabel; i++ {
		own[i], byLabel = place[g.RowLabels[i]]
		delete(place, g.RowLabels[i])
	}
	for i := 0; i < rows && !byLabel; i++ {
		own[i] = i
	}
	return own
}

// reviewMirror looks for mirrored cells with a constant sum, as in a table of results.
// There a header names the rows too, and a diagonal far from half the sum is a marker.
func reviewMirror(g *input.Game, warn bool) {
	const mostCompared, rounding = 300, 0.011 // of the cells' range: two rounded percentages
	a, transposed, stored := game.Stored(g.Game)
	if !stored || a.Rows != a.Cols || a.Rows < 2 {
		return
	}
	own, n := ownColumns(g), min(a.Rows, mostCompared)
	at := func(i, k int) float64 {
		if transposed {
			return a.At(own[k], i)
		}
		return a.At(i, own[k])
	}
	sums, cells := kernels.NoExtremes(), kernels.NoExtremes()
	for i := range n {
		for k := range i {
			sum := at(i, k) + at(k, i)
			sums = sums.Union(kernels.Extremes{Min: sum, Max: sum})
			cells = cells.Union(kernels.Extremes{Min: min(at(i, k), at(k, i)), Max: max(at(i, k), at(k, i))})
		}
	}
	sum, slack := at(1, 0)+at(0, 1), 2*rounding*(cells.Max-cells.Min)
	if !(sums.Max-sums.Min <= slack) || cells.Min == cells.Max {
		return
	}
	even, alike := true, true
	for i := range n {
		even, alike = even && math.Abs(at(i, i)-sum/2) <= slack, alike && at(i, i) == at(0, 0)
	}
	// One pair has a sum whatever it is, so it must be that of shares or percentages.
	if n == 2 && !even && (!alike || math.Abs(sum-1) > 1e-9 && sum != 100 || cells.Min < 0 || at(0, 0) > 0) {
		return
	}
	if g.RowLabels == nil && g.ColLabels != nil && (even || alike) {
		g.RowLabels, g.Reading = g.ColLabels, append(g.Reading, "the header names the rows too")
	}
	if warn && alike && !even {
		g.Warn("mirrored cells add up to %.6g, but the diagonal holds %g; if that only marks a match not played, give --diagonal %.6g", sum, at(0, 0), sum/2)
	}
}

// setDiagonal copies a game that its reader could not change, with a new diagonal.
func setDiagonal(g *input.Game, payoff float64, memory int64) error {
	rows, cols := g.Game.Size()
	own := ownColumns(g)
	if own == nil {
		return fmt.Errorf("--diagonal is for a square game, and this is %d×%d; drop it", rows, cols)
	}
	for i := 0; i < rows && g.Typed != nil; i++ {
		g.Typed[i*cols+own[i]] = number.Shortest(payoff)
	}
	if a, sparse := game.Compressed(g.Game); sparse {
		return setSparseDiagonal(g, a, own, payoff)
	}
	if err := input.CheckShape(rows, cols, 8, memory); err != nil {
		return err
	}
	a, transposed, _ := game.Stored(g.Game)
	data := kernels.Alloc[float64](rows * cols)
	for at := range data {
		if transposed {
			data[at] = a.At(at%cols, at/cols)
		} else {
			data[at] = a.At(at/cols, at%cols)
		}
	}
	for i, j := range own {
		data[i*cols+j] = payoff
	}
	var err error
	g.Game, err = game.FromSlice(rows, cols, data)
	return errors.Join(err, g.Close())
}

func setSparseDiagonal(g *input.Game, a kernels.Sparse, own []int, payoff float64) (err error) {
	var rows, cols []int
	var payoffs []float64
	for i, j := range own {
		rows, cols, payoffs = append(rows, i), append(cols, j), append(payoffs, payoff)
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			if int(a.Index[k]) != j {
				rows, cols, payoffs = append(rows, i), append(cols, int(a.Index[k])), append(payoffs, a.Value(k))
			}
		}
	}
	g.Game, err = game.FromCoordinates(a.Rows, a.Cols, rows, cols, payoffs)
	return err
}

// reviewLabels warns of labels that a guess at the code page may have garbled.
func reviewLabels(g *input.Game, lists ...[]string) {
	labels := slices.Concat(lists...)
	if at := slices.IndexFunc(labels, func(label string) bool { return !input.LooksWestern(label) }); at >= 0 {
		g.Warn("the file is not UTF-8, and as Windows-1252 it has the label %s; name its code page, as in --encoding windows-1251", input.Quote(labels[at]))
	}
}
