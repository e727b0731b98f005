package family

import (
	"math/bits"
	"math/rand/v2"
)

// Matching draws the d-th matching of a sparse game, in which row k mod rows meets column matched[k].
// It lists the payoffs of the rows from, …, to−1.
func Matching(seed uint64, d, rows, cols, from, to int, matched []int32, payoffs []float32) {
	// Only the generator's own words are used, which no version of Go changes.
	words, listed := rand.NewPCG(seed, uint64(d)), 0
	for k := range matched {
		other, _ := bits.Mul64(words.Uint64(), uint64(k+1))
		matched[k] = matched[other]
		matched[other] = int32(k % cols)
		if i, payoff := k%rows, float32(words.Uint64()>>40+1)*0x1p-24; i >= from && i < to {
			payoffs[listed] = payoff
			listed++
		}
	}
}
