package zoo

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
)

// sparseKind makes games with about n strategies for each player, and a few payoffs for each strategy.
type sparseKind struct {
	name game.Family
	make func(n int, rng *rand.Rand) listing
}

var (
	separable = []sparseKind{
		{"grid-search", gridSearch}, {"grid-weighted", gridWeighted}, {"line-ambush", lineAmbush},
		{"road-patrol", roadPatrol}, {"target-values", targetValues},
	}
	tangled = []sparseKind{{"power-law", powerLaw}, {"sparse-tournament", sparseTournament}}
)

// Separable names the sparse kinds that have small separators, and so a sparse factor.
func Separable() []game.Family { return sparseNames(separable) }

// Tangled names the sparse kinds whose factor would fill in.
func Tangled() []game.Family { return sparseNames(tangled) }

// Sparse names every sparse kind.
func Sparse() []game.Family { return append(Separable(), Tangled()...) }

func sparseNames(kinds []sparseKind) (all []game.Family) {
	for _, k := range kinds {
		all = append(all, k.name)
	}
	return all
}

func buildSparse(name game.Family, n int, seed uint64) listing {
	return slices.Concat(separable, tangled)[slices.Index(Sparse(), name)].make(n, stream(name, seed))
}

// listing holds payoffs by their cells. Those of one cell add up.
type listing struct {
	rows, cols int
	i, j       []int32
	payoffs    []float64
}

func (l *listing) add(i, j int, payoff float64) {
	l.i, l.j, l.payoffs = append(l.i, int32(i)), append(l.j, int32(j)), append(l.payoffs, payoff)
}

// covering pays 1 where a row's list has the column, however often.
func covering(cols int, lists [][]int) listing {
	l := listing{rows: len(lists), cols: cols}
	for i, list := range lists {
		slices.Sort(list)
		for _, j := range slices.Compact(list) {
			l.add(i, j, 1)
		}
	}
	return l
}

// side is that of the largest square grid with at most n cells.
func side(n int) int { return int(math.Sqrt(float64(n))) }

// gridSearch has a searcher on a square grid, who sees the 3×3 cells around it.
func gridSearch(n int, _ *rand.Rand) listing {
	k := side(n)
	l := listing{rows: k * k, cols: k * k}
	for at := range k * k {
		for y := max(at/k-1, 0); y < min(at/k+2, k); y++ {
			for x := max(at%k-1, 0); x < min(at%k+2, k); x++ {
				l.add(at, y*k+x, 1)
			}
		}
	}
	return l
}

// gridWeighted is gridSearch where some cells hide better than others.
func gridWeighted(n int, rng *rand.Rand) listing {
	l := gridSearch(n, rng)
	seen := draws(l.cols, func() float64 { return 0.2 + 0.8*rng.Float64() })
	for at, j := range l.j {
		l.payoffs[at] = seen[j]
	}
	return l
}

// lineAmbush has an ambush on a border, which reaches three places to either side.
func lineAmbush(n int, rng *rand.Rand) listing {
	const reach = 3
	l := listing{rows: n, cols: n}
	for i := range n {
		for j := max(i-reach, 0); j <= min(i+reach, n-1); j++ {
			l.add(i, j, 0.5+0.5*rng.Float64())
		}
	}
	return l
}

// roadPatrol sets two random walks from each crossing of a grid against the crossings.
func roadPatrol(n int, rng *rand.Rand) listing {
	const steps = 12
	k := side(n)
	walks := make([][]int, 2*k*k)
	for w := range walks {
		at := [2]int{w / k % k, w % k}
		for range steps {
			walks[w] = append(walks[w], at[0]*k+at[1])
			axis := rng.IntN(2)
			at[axis] = min(max(at[axis]+int(sign(rng)), 0), k-1)
		}
	}
	return covering(k*k, walks)
}

// targetValues has one guard, and targets of very different worth d. Its value is 1 over the sum of 1/d.
func targetValues(n int, rng *rand.Rand) listing {
	l := listing{rows: n, cols: n}
	for i := range n {
		l.add(i, i, math.Exp(1.5*rng.NormFloat64()))
	}
	return l
}

// powerLaw has a guard who covers a node and its neighbours, in a network with hubs.
func powerLaw(n int, rng *rand.Rand) listing {
	const links = 5
	near := make([][]int, n)
	for i := range n {
		near[i] = append(near[i], i)
		for range links {
			u := rng.Float64()
			j := int(float64(n) * u * u * u)
			near[i] = append(near[i], j)
			near[j] = append(near[j], i)
		}
	}
	return covering(n, near)
}

// sparseTournament has agents who have each met about 16 others.
func sparseTournament(n int, rng *rand.Rand) listing {
	const challenges = 8
	l := listing{rows: n, cols: n}
	for i := range n {
		for range challenges {
			if j, margin := rng.IntN(n), rng.NormFloat64(); j != i {
				l.add(i, j, margin)
				l.add(j, i, -margin)
			}
		}
	}
	return l
}
