package kernels

import (
	"math"
	"math/bits"
	"slices"

	"github.com/dgfast/dgfast/kernels/internal/pages"
	"github.com/dgfast/dgfast/kernels/internal/simd"
)

// Max returns the largest of values, or −Inf if there is none. It passes over
// NaNs.
func (m *Machine) Max(values []float64) float64 {
	const worthACall = 32
	if len(values) < worthACall {
		return simd.Plain.Largest(values)
	}
	if len(values) < fewestSpans*vectorLength {
		return m.tier.Largest(values)
	}
	largest, _ := m.spans(len(values), vectorLength, func(from, to int) (float64, float64) {
		return m.tier.Largest(values[from:to]), 0
	}, larger)
	return largest
}

// Selector finds the largest entries of vectors without sorting them, and keeps
// its room from call to call. Values must not be NaN. It is for one goroutine.
type Selector struct {
	tier   *simd.Tier
	index  []int
	values []float64
}

// NewSelector returns a Selector on m's tier.
func (m *Machine) NewSelector() *Selector { return &Selector{tier: m.tier} }

// AtLeast returns the indices of the values that reach floor, in increasing
// order. The result is valid until the next call.
func (s *Selector) AtLeast(values []float64, floor float64) []int {
	if len(s.index) < len(values) {
		s.index = make([]int, len(values))
	}
	return s.index[:s.tier.AtLeast(values, floor, s.index)]
}

// TopK returns the indices of the k largest values, in increasing order of
// index. Ties go to the lower index. The result is valid until the next call.
func (s *Selector) TopK(values []float64, k int) []int {
	if k <= 0 {
		return nil
	}
	if k >= len(values) {
		return s.AtLeast(values, math.Inf(-1))
	}
	candidates, cut := s.candidates(values, k)
	ties := 1
	for _, v := range s.values[:k-1] {
		if v == cut {
			ties++
		}
	}
	n := 0
	for _, i := range candidates {
		candidates[n] = i
		v := values[i]
		if v > cut {
			n++
		}
		if v == cut && ties > 0 {
			n++
			ties--
		}
	}
	return candidates[:n]
}

// Kth returns the k-th largest value, for 1 ≤ k ≤ len(values).
func (s *Selector) Kth(values []float64, k int) float64 {
	if k == 1 {
		return s.tier.Largest(values)
	}
	_, cut := s.candidates(values, k)
	return cut
}

// candidates returns a superset of the top k and the k-th largest value, and
// leaves the k largest values at the front of s.values.
func (s *Selector) candidates(values []float64, k int) (index []int, cut float64) {
	index = s.AtLeast(values, s.guessFloor(values, k))
	if len(index) < k {
		index = s.AtLeast(values, math.Inf(-1))
	}
	s.values = pages.Resize(&s.values, len(index))
	for c, i := range index {
		s.values[c] = values[i]
	}
	return index, quickselect(s.values, k-1)
}

// guessFloor returns a level from a sample that a few more than k values reach,
// all but surely.
func (s *Selector) guessFloor(values []float64, k int) float64 {
	const stride = 31
	samples := len(values) / stride
	expected := float64(k) / stride
	rank := int(expected+3*math.Sqrt(expected)) + 2
	if 2*rank > samples {
		return math.Inf(-1)
	}
	s.values = pages.Resize(&s.values, samples)
	for i := range s.values {
		s.values[i] = values[i*stride]
	}
	return quickselect(s.values, rank)
}

// quickselect reorders v so that v[rank] is as in descending order, with
// nothing smaller before it, and returns it.
func quickselect(v []float64, rank int) float64 {
	state := uint32(len(v))
	draw := func() float64 {
		state = simd.Mix(state + simd.Golden)
		return v[uint64(state)*uint64(len(v))>>32]
	}
	for rounds := 4 * bits.Len(uint(len(v))); rounds > 0 && len(v) > 1; rounds-- {
		a, b, c := draw(), draw(), draw()
		pivot := max(min(a, b), min(max(a, b), c))
		above := partition(v, pivot)
		if rank < above {
			v = v[:above]
			continue
		}
		if above == 0 { // the pivot is the largest: set its ties aside
			above = partition(v, math.Nextafter(pivot, math.Inf(-1)))
			if rank < above {
				return pivot
			}
		}
		v, rank = v[above:], rank-above
	}
	slices.Sort(v)
	slices.Reverse(v)
	return v[rank]
}

// partition moves the values above pivot to the front and counts them. It has
// no branch that depends on the data.
func partition(v []float64, pivot float64) int {
	n := 0
	for i, x := range v {
		v[i] = v[n]
		v[n] = x
		step := 0
		if x > pivot {
			step = 1
		}
		n += step
	}
	return n
}
