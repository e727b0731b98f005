package game

import (
	"fmt"
	"math/bits"
	"math/rand/v2"

	"github.com/dgfast/dgfast/engine/internal/sysmem"
	"github.com/dgfast/dgfast/kernels"
)

// maxDegree keeps the number of payoffs far from overflow.
const maxDegree = 1 << 16

// network lays Degree random matchings over each other. The shorter side wraps
// around, so that no row and no column is empty. It keeps the rows from, …, to−1.
func network(m *kernels.Machine, s Spec, from, to int) (Game, error) {
	const buildingBytes = 48 // for each payoff: 8 in the list, 2 in the shuffles and 38 in compress
	long := max(s.Rows, s.Cols)
	count := (to - from) * ((long + s.Rows - 1) / s.Rows) * s.Degree
	what := fmt.Sprintf("a %d×%d sparse game", s.Rows, s.Cols)
	if err := sysmem.Check(what, buildingBytes*float64(count)+4*float64(long)+sysmem.SolveBytes(s.Rows, s.Cols), s.Memory); err != nil {
		return nil, fmt.Errorf("%w; choose a smaller one", err)
	}
	height := to - from
	each := long/s.Rows*height + min(max(long%s.Rows-from, 0), height) // the payoffs kept of one matching
	cols, payoffs := make([]int32, each*s.Degree), kernels.Alloc[float32](each*s.Degree)
	defer kernels.Release(payoffs)
	// A shuffle needs room for the whole of the longer side, however few rows are kept.
	lanes := min(s.Degree, 1+len(cols)/(2*long), pieces(long*s.Degree).count(), m.Threads())
	m.Each(lanes, func(lane int) {
		matched := make([]int32, long)
		for d := lane; d < s.Degree && m.Err() == nil; d += lanes {
			s.match(d, from, to, matched, payoffs[d*each:])
			for first, at := 0, d*each; first+from < long; first += s.Rows {
				at += copy(cols[at:], matched[first+from:min(first+to, long)])
			}
		}
	})
	return compress(m, listing[int32, float32]{height, s.Cols, func(first int, rows []int64) {
		at, i := first%each, first%each%height
		for k := range rows {
			rows[k] = int64(i)
			if at, i = at+1, i+1; at == each {
				at, i = 0, 0
			} else if i == height {
				i = 0
			}
		}
	}, cols, payoffs}, func() {})
}

// match draws the d-th matching, in which row k mod Rows meets column matched[k].
// It lists the payoffs of the rows from, …, to−1.
func (s Spec) match(d, from, to int, matched []int32, payoffs []float32) {
	// Only the generator's own words are used, which no version of Go changes.
	words, listed := rand.NewPCG(s.Seed, uint64(d)), 0
	for k := range matched {
		other, _ := bits.Mul64(words.Uint64(), uint64(k+1))
		matched[k] = matched[other]
		matched[other] = int32(k % s.Cols)
		if i, payoff := k%s.Rows, float32(words.Uint64()>>40+1)*0x1p-24; i >= from && i < to {
			payoffs[listed] = payoff
			listed++
		}
	}
}
