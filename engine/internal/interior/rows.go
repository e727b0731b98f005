package interior

import (
	"slices"
	"sort"

	"github.com/dgfast/dgfast/kernels"
)

// largestOverRows cuts the rows of a sparse matrix into pieces of about equal work, and returns the most that do
// returns on them. A NaN prevails.
func largestOverRows(m *kernels.Machine, start []int64, do func(from, to int) float64) float64 {
	const leastWork, mostPieces, rowWork = 1 << 14, 256, 4 // in entries
	rows := len(start) - 1
	workBefore := func(i int) int64 { return start[i] - start[0] + rowWork*int64(i) }
	results := make([]float64, max(1, min(workBefore(rows)/leastWork, mostPieces)))
	border := func(piece int) int {
		return sort.Search(rows, func(i int) bool { return workBefore(i)*int64(len(results)) >= workBefore(rows)*int64(piece) })
	}
	m.Each(len(results), func(piece int) { results[piece] = do(border(piece), border(piece+1)) })
	return slices.Max(results)
}

func overRows(m *kernels.Machine, start []int64, do func(from, to int)) {
	largestOverRows(m, start, func(from, to int) float64 {
		do(from, to)
		return 0
	})
}
