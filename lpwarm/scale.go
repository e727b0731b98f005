package lpwarm

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/kernels"
	"github.com/dgfast/dgfast/lpwarm/internal/clp"
)

// widestEntry bounds the rescaled entries of a freshly loaded model, with room
// below clp.MaxEntry for those that join later.
const widestEntry = 1e9

// fitScale returns the map that makes a typical entry about 1. It goes by
// quantiles, so that one huge entry does not push the rest under CLP's
// tolerances, and it shifts by the median, so that a mostly constant matrix
// becomes sparse.
func fitScale(entries []float64) kernels.Affine {
	const samples = 61
	var sample [samples]float64
	for i := range sample {
		_, at := math.Modf(float64(i) * math.Phi)
		sample[i] = entries[int(at*float64(len(entries)))]
	}
	slices.Sort(sample[:])
	median := sample[samples/2]
	widest := 0.0
	for _, a := range entries {
		widest = max(widest, math.Abs(a-median))
	}
	typical := max(median-sample[samples/10], sample[samples-1-samples/10]-median)
	if typical == 0 {
		typical = widest
	}
	typical = max(typical, widest/widestEntry)
	if typical < 0x1p-1000 {
		typical = 1
	}
	_, exponent := math.Frexp(typical)
	return kernels.Affine{Shift: median, Scale: math.Ldexp(1, -exponent)}
}

// rescale maps entries in place, and reports whether all are in CLP's range.
// Those far below its tolerance become zero: they decide nothing, and would be
// offered as pivots.
func (c *clpSolver) rescale(entries []float64) bool {
	for i, a := range entries {
		a = c.scale.Apply(a)
		size := math.Abs(a)
		c.widest = max(c.widest, size)
		if size < tolerance/16 {
			a = 0
		} else if !(size <= clp.MaxEntry) {
			return false
		}
		entries[i] = a
	}
	return true
}
