package cores

import (
	"math"
	"slices"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/kernels"
)

// mostCores is the machine that the claims and the serial parts are for.
const mostCores = 64

// tabledCores are the counts of cores in the model's tables.
var tabledCores = []int{2, 8, 16, mostCores}

// modelledCores lists every count above one that is tabled, plotted or measured.
func modelledCores(measured []int) []int {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(threadCounts(mostCores), measured))))[1:]
}

// threadCounts lists the powers of two below all, and then all.
func threadCounts(all int) (counts []int) {
	for threads := 1; threads < all; threads *= 2 {
		counts = append(counts, threads)
	}
	return append(counts, all)
}

// finding is what is known of a work.
type finding struct {
	Work
	modelled, measured timings
	serial             []kernels.SerialPart // of the first game on mostCores
	serialOf           time.Duration        // that game's whole time there
	miss               engine.Status        // of a run that missed its target
}

// timings holds each game's seconds, by the count of threads.
type timings map[int][]float64

func (t timings) add(threads int, took time.Duration) {
	t[threads] = append(t[threads], took.Seconds())
}

// seconds is the median time, or NaN if there is none.
func (t timings) seconds(threads int) float64 { return median(t[threads]) }

// speedUp is the median of each game's time on one thread over its time on these, or NaN.
func (t timings) speedUp(threads int) float64 {
	var ratios []float64
	for i, seconds := range t[threads] {
		ratios = append(ratios, t[1][i]/seconds)
	}
	return median(ratios)
}

func median(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	return results.Median(values, func(x float64) float64 { return x })
}
