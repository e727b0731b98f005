package zoo

import (
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/dgfast/dgfast/engine/game"
)

const shuffledPrefix = "shuffled-"

// shufflable holds the kinds that have a shuffled variant.
var shufflable = append(slices.Clone(denseKinds), kind{game.Duel, duel})

// Shuffled names the variant of a dense kind, or of the family duel, whose rows and
// columns are each in a random order. With the same seed it is otherwise the same game.
func Shuffled(name game.Family) game.Family { return shuffledPrefix + name }

// Unshuffled undoes [Shuffled], and returns any other name as it is.
func Unshuffled(name game.Family) (plain game.Family, wasShuffled bool) {
	rest, wasShuffled := strings.CutPrefix(string(name), shuffledPrefix)
	return game.Family(rest), wasShuffled
}

// duel has the payoffs of the public family, in a matrix that can be shuffled in place.
func duel(n int, _ *rand.Rand) matrix {
	t := evenly(n)
	return formula(n, n, func(i, j int) float64 {
		both := float64(t[i] * t[j]) // the conversion prevents a fused multiply-add
		switch {
		case i < j:
			return t[i] - t[j] + both
		case i > j:
			return t[i] - t[j] - both
		}
		return 0
	})
}

// shuffle reorders the rows and the columns, without a second matrix.
func (a matrix) shuffle(rng *rand.Rand) {
	order := rng.Perm(a.cols)
	inBands(a.rows, func(from, to int) {
		old := make([]float64, a.cols)
		for i := from; i < to; i++ {
			row := a.row(i)
			copy(old, row)
			for j, source := range order {
				row[j] = old[source]
			}
		}
	})
	spare := make([]float64, a.cols)
	rng.Shuffle(a.rows, func(i, k int) {
		copy(spare, a.row(i))
		copy(a.row(i), a.row(k))
		copy(a.row(k), spare)
	})
}
