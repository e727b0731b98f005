package compress

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
)

// Noise estimates the least tolerance at which a compresses in the given order. In a small tile, ten crosses leave
// nothing of a smooth function, so what they leave is rounding. A matrix without smooth blocks is all noise.
// It also returns the span of the entries that it has seen.
func Noise(a Matrix, o Order) (noise, span float64, err error) {
	// A large block's crosses leave a few times as much as a tile's.
	const tiles, side, steps, growth = 9, 32, 10, 4
	left, low, high := make([]float64, tiles), math.Inf(1), math.Inf(-1)
	for k := range left {
		var tile Order
		for s, places := range o {
			size := min(side, len(places))
			tile[s] = places[scattered(s, k, len(places)-size+1):][:size]
		}
		entries, err := a.entries(tile)
		if err != nil {
			return 0, 0, err
		}
		low, high = min(low, slices.Min(entries)), max(high, slices.Max(entries))
		left[k] = leftAfter(steps, entries, len(tile[colSide]))
	}
	slices.Sort(left)
	return growth * left[tiles*2/3], high - low, nil // a few tiles may lie on a curve
}

// leftAfter eliminates with complete pivoting, and returns the least size that the largest entry has had.
func leftAfter(steps int, entries []float64, width int) float64 {
	at, least := largest(entries)
	for ; steps > 0 && least > 0; steps-- {
		pivotRow, j := slices.Clone(entries[at-at%width:][:width]), at%width
		for row := range slices.Chunk(entries, width) {
			vec.AddScaled(row, -row[j]/pivotRow[j], pivotRow)
		}
		var size float64
		at, size = largest(entries)
		least = min(least, size)
	}
	return least
}
