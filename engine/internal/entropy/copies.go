package entropy

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// copies gives, for each pure strategy, the first one that has the same payoffs. Copies make
// the Newton systems singular, so the supports are found without them.
type copies [2][]int

// probe plays two random vectors for both players. Payoffs against them show which
// strategies are alike, at the cost of two scans.
func probe(run *core.Run) (probes [2]core.Point, err error) {
	for k := range probes {
		probes[k] = core.NewPoint(run.Size)
		for _, weights := range probes[k].Strategy {
			random := rand.New(rand.NewPCG(1, uint64(k)))
			for i := range weights {
				weights[i] = random.NormFloat64() / math.Sqrt(float64(len(weights)))
			}
		}
		err = cmp.Or(err, run.Evaluate(probes[k]))
	}
	return probes, err
}

// alike is the share of a tie by which probes of equal payoffs may differ.
const alike = 0.01

// isSymmetric reports whether both players face the same game, but for a constant.
func isSymmetric(probes [2]core.Point, tie float64) bool {
	for _, z := range probes {
		a, b := z.Loss[core.Row], z.Loss[core.Col]
		if !slices.EqualFunc(a, b, func(u, v float64) bool { return math.Abs(u-v-(a[0]-b[0])) <= alike*tie }) {
			return false
		}
	}
	return true
}

func findCopies(probes [2]core.Point, tie float64) (first copies) {
	for p := range first {
		n := len(probes[0].Strategy[p])
		a, b, order := probes[0].Loss[1-p], probes[1].Loss[1-p], vec.Indices(n)
		slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(a[i], a[j]) })
		first[p] = vec.Indices(n)
		for k := 1; k < n; k++ {
			if i, j := order[k], first[p][order[k-1]]; a[i]-a[j] <= alike*tie && math.Abs(b[i]-b[j]) <= alike*tie {
				first[p][i] = j
			}
		}
	}
	return first
}

func (c copies) isCopy(p, i int) bool { return c[p][i] != i }

// merged moves the copies' weights to their originals.
func (c copies) merged(z core.Point) core.Point {
	z = z.Clone()
	for p, weights := range z.Strategy {
		for i, original := range c[p] {
			if original != i {
				weights[original], weights[i] = weights[original]+weights[i], 0
			}
		}
	}
	return z
}

// shared divides each original's weight evenly among its copies.
func (c copies) shared(z core.Point) core.Point {
	even := z.Clone()
	for p, weights := range even.Strategy {
		count := make([]float64, len(weights))
		for _, original := range c[p] {
			count[original]++
		}
		for i, original := range c[p] {
			weights[i] = z.Strategy[p][original] / count[original]
		}
	}
	return even
}
