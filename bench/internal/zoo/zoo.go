package zoo

import (
	"context"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
)

// These keep a dense game to 3.2 GB, and a sparse one to about a gigabyte.
const largest, largestSparse = 20_000, 2_000_000

// kind makes games of about n² payoffs.
type kind struct {
	name game.Family
	make func(n int, rng *rand.Rand) matrix
}

// First names the kinds that the methods are tuned on.
func First() []game.Family { return names(first) }

// Further names the kinds that are held out from tuning.
func Further() []game.Family { return names(further) }

// Hard names the kinds of [First] and [Further].
func Hard() []game.Family { return append(First(), Further()...) }

// Uniform64 is the kind whose payoffs are uniform on [0, 1), in float64. Those of the
// public family are float32.
const Uniform64 game.Family = "uniform-float64"

func uniform(n int, rng *rand.Rand) matrix { return independent(n, n, rng.Float64) }

var denseKinds = slices.Concat(first, further, onLine, []kind{{Uniform64, uniform}})

// All names every dense kind, without the shuffled variants.
func All() []game.Family { return names(denseKinds) }

func names(kinds []kind) (all []game.Family) {
	for _, k := range kinds {
		all = append(all, k.name)
	}
	return all
}

// isDense reports whether name is a dense kind or a shuffled variant.
func isDense(name game.Family) bool {
	plain, _ := Unshuffled(name)
	return slices.Contains(All(), plain) || name == Shuffled(game.Duel)
}

// Validate reports why [Generate] would refuse its arguments.
func Validate(name game.Family, n int) error {
	most := largestTree[name]
	switch {
	case isDense(name):
		most = largest
	case slices.Contains(Sparse(), name):
		most = largestSparse
	case most == 0:
		return fmt.Errorf("unknown family %q; choose from %v, or the zoo's %v; duel and the zoo's dense kinds may follow %q",
			name, append(game.Families(), game.TreeFamilies()...), slices.Concat(All(), Sparse(), Trees()), shuffledPrefix)
	}
	if n < 2 || n > most {
		return fmt.Errorf("the size of a %s game must be between 2 and %d, not %d", name, most, n)
	}
	return nil
}

// DenseBytes is the memory that [Generate] needs for a dense kind, and 0 for any other.
func DenseBytes(name game.Family, n int) int64 {
	if !isDense(name) {
		return 0
	}
	matrix := 8 * int64(n) * int64(n)
	switch plain, _ := Unshuffled(name); plain {
	case "decay":
		return 3 * matrix // with its two factors
	case "ladder", "portfolio":
		return 2 * matrix // each is made from another matrix
	}
	return matrix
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
	plain, shuffled := Unshuffled(name)
	a := shufflable[slices.Index(names(shufflable), plain)].make(n, stream(plain, seed))
	if shuffled {
		a.shuffle(stream(name, seed))
	}
	return a
}

// stream follows from the name too, so that kinds share no draws.
func stream(name game.Family, seed uint64) *rand.Rand {
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(name))
	return rand.New(rand.NewPCG(seed, hash.Sum64()))
}
