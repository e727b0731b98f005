package engine

import (
	"fmt"
	"math"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// plan is distribution for a tree. The certificate makes the sums exact.
func plan(player string, weights []float64, d *game.Decisions) ([]float64, error) {
	if weights == nil {
		return nil, nil
	}
	refuse := func(format string, args ...any) ([]float64, error) {
		return nil, &StrategyError{player, "is not a realisation plan: " + fmt.Sprintf(format, args...)}
	}
	if len(weights) != d.Sequences() {
		return refuse("it has %d entries, but the player has %d sequences, with the empty one", len(weights), d.Sequences())
	}
	z := make([]float64, len(weights))
	for i, w := range weights {
		if !(w >= -signSlack && w <= 1+sumSlack) || i == 0 && w < 1-sumSlack {
			return refuse("entry %d of %d is %v", i+1, len(z), w)
		}
		z[i] = max(w, 0)
	}
	for k, parent := range d.Parent {
		if sum := vec.Sum(z[d.First[k]:d.First[k+1]]); math.Abs(sum-z[parent]) > sumSlack {
			return refuse("the weights at %.60q sum to %.9g, and the sequence before has %.9g", d.Name(k), sum, z[parent])
		}
	}
	return z, nil
}
