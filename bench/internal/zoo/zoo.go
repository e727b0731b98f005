package zoo

import (
	"context"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

// These keep a game to about a gigabyte.
const largest, largestSparse = 10_000, 2_000_000

// kind makes games of about n² payoffs.
type kind struct {
	name game.Family
	make func(n int, rng *rand.Rand) matrix
}

// First names the kinds that the methods are tuned on.
func First() []game.Family { return names(first) }

// Further names the kinds that are held out from tuning.
func Further() []game.Family { return names(further) }

// All names every dense kind.
func All() []game.Family { return append(First(), Further()...) }

func names(kinds []kind) (all []game.Family) {
	for _, k := range kinds {
		all = append(all, k.name)
	}
	return all
}

// Validate reports why [Generate] would refuse its arguments.
func Validate(name game.Family, n int) error {
	most := largestTree[name]
	switch {
	case slices.Contains(All(), name):
		most = largest
	case slices.Contains(Sparse(), name):
		most = largestSparse
	case most == 0:
		return fmt.Errorf("unknown family %q; choose from %v, or the zoo's %v",
			name, append(game.Families(), game.TreeFamilies()...), slices.Concat(All(), Sparse(), Trees()))
	}
	if n < 2 || n > most {
		return fmt.Errorf("the size of a %s game must be between 2 and %d, not %d", name, most, n)
	}
	return nil
}

// Generate returns a game that is held in memory. Most kinds of matrix are n×n.
func Generate(ctx context.Context, name game.Family, n int, seed uint64) (game.Game, error) {
	if err := Validate(name, n); err != nil {
		return nil, err
	}
	if root := Rules(name, n); root != nil {
		return game.FromRules(ctx, root)
	}
	if slices.Contains(Sparse(), name) {
		l := buildSparse(name, n, seed)
		return game.FromCoordinates(l.rows, l.cols, l.i, l.j, l.payoffs)
	}
	a := build(name, n, seed)
	return game.FromSlice(a.rows, a.cols, a.data)
}

func build(name game.Family, n int, seed uint64) matrix {
	return slices.Concat(first, further)[slices.Index(All(), name)].make(n, stream(name, seed))
}

// stream follows from the name too, so that kinds share no draws.
func stream(name game.Family, seed uint64) *rand.Rand {
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(name))
	return rand.New(rand.NewPCG(seed, hash.Sum64()))
}

// matrix holds payoffs row by row.
type matrix struct {
	rows, cols int
	data       []float64
}

func (a matrix) row(i int) []float64 { return a.data[i*a.cols:][:a.cols] }

func zeros(rows, cols int) matrix { return matrix{rows, cols, kernels.Alloc[float64](rows * cols)} }

// table calls entry row by row.
func table(rows, cols int, entry func(i, j int) float64) matrix {
	a := zeros(rows, cols)
	for i := range rows {
		for j := range cols {
			a.data[i*cols+j] = entry(i, j)
		}
	}
	return a
}

// independent draws every payoff afresh.
func independent(rows, cols int, draw func() float64) matrix {
	return table(rows, cols, func(_, _ int) float64 { return draw() })
}

// skew returns the skew-symmetric matrix with the given entries for i < j.
func skew(n int, upper func(i, j int) float64) matrix {
	a := zeros(n, n)
	for i := range n {
		for j := i + 1; j < n; j++ {
			v := upper(i, j)
			a.data[i*n+j], a.data[j*n+i] = v, -v
		}
	}
	return a
}

func draws[T int | float64](n int, draw func() T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = draw()
	}
	return values
}

func sign(rng *rand.Rand) float64 { return float64(2*rng.IntN(2) - 1) }

// timesTransposed returns UVᵀ.
func timesTransposed(u, v matrix) matrix {
	a := zeros(u.rows, v.rows)
	dense.Dgemm(blas.NoTrans, blas.Trans, a.rows, a.cols, u.cols, 1, u.data, u.cols, v.data, v.cols, 0, a.data, a.cols)
	return a
}
