package vec

import (
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/dgfast/dgfast/kernels"
)

// Over calls do on pieces that cover [0, n), side by side if n is large.
func Over(m *kernels.Machine, n int, do func(from, to int)) {
	m.Spans(n, func(from, to int) (_, _ float64) {
		do(from, to)
		return 0, 0
	})
}

// Negate turns the sign of every entry.
func Negate(m *kernels.Machine, v []float64) {
	const lightWork = 1 << 13 // fewer entries take less than a fork
	if len(v) < lightWork {
		Scale(v, -1)
		return
	}
	Over(m, len(v), func(from, to int) { Scale(v[from:to], -1) })
}

// Largest returns the most that do returns on pieces that cover [0, n). A NaN prevails.
func Largest(m *kernels.Machine, n int, do func(from, to int) float64) float64 {
	var mu sync.Mutex
	largest := math.Inf(-1)
	Over(m, n, func(from, to int) {
		own := do(from, to)
		mu.Lock()
		defer mu.Unlock()
		largest = max(largest, own)
	})
	return largest
}

// Inner is Dot on all threads.
func Inner(m *kernels.Machine, u, v []float64) float64 {
	sum, _ := m.Spans(len(u), func(a, b int) (_, _ float64) { return Dot(u[a:b], v[a:b]), 0 })
	return sum
}

// LargestOverRows cuts the rows of a sparse matrix into pieces of about equal work, and returns the most that do
// returns on them. A NaN prevails.
func LargestOverRows(m *kernels.Machine, start []int64, do func(from, to int) float64) float64 {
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

// OverRows calls do for each row of a sparse matrix.
func OverRows(m *kernels.Machine, start []int64, do func(row int)) {
	LargestOverRows(m, start, func(from, to int) float64 {
		for row := from; row < to; row++ {
			do(row)
		}
		return 0
	})
}
