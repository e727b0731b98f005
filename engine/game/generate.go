package game

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/dgfast/dgfast/engine/internal/sysmem"
	"github.com/dgfast/dgfast/kernels"
)

// Family names a kind of generated game.
type Family string

// The families. An entry depends only on the Spec and its own row and column,
// never on the tier, the threads or the storage.
const (
	// Uniform payoffs are independent multiples of 2⁻²⁴ in [0, 1).
	Uniform Family = "uniform"
	// Gaussian payoffs are independent, standard normal and exact in float32.
	Gaussian Family = "gaussian"
	// LowRank is UVᵀ with factors uniform in [0, 1).
	LowRank Family = "lowrank"
	// Skill is (W − Wᵀ)/2 + Spread·(s·1ᵀ − 1·sᵀ) with Gaussian W and s, rounded
	// to float32.
	Skill Family = "skill"
	// Blotto is Colonel Blotto: fields won less fields lost.
	Blotto Family = "blotto"
	// Duel is the silent duel on evenly spaced points of [0, 1].
	Duel Family = "duel"
	// Network is a sparse game: the sum of Degree random matchings, with payoffs that
	// are multiples of 2⁻²⁴ in (0, 1]. It is always held, and held sparse.
	Network Family = "sparse"
)

// Families lists the families of matrix games.
func Families() []Family { return []Family{Uniform, Gaussian, LowRank, Skill, Blotto, Duel, Network} }

// Storage says where a generated game's payoffs live.
type Storage string

// The kinds of storage.
const (
	// StorageAuto keeps a low-rank game factored, and stores any other game that
	// fits in three quarters of the memory.
	StorageAuto Storage = "auto"
	// StorageStored keeps every payoff in memory.
	StorageStored Storage = "stored"
	// StorageComputed makes payoffs on demand.
	StorageComputed Storage = "computed"
)

// Spec describes a generated game.
type Spec struct {
	Family Family // "" means Uniform
	Rows   int    // Blotto takes the army whose number of strategies is nearest
	Cols   int    // 0 means Rows
	Seed   uint64

	Rank     int     // of LowRank; 0 means 10
	Spread   float64 // of Skill; 0 means 1
	Soldiers int     // of Blotto, for both players, in place of Rows and Cols
	Degree   int     // of Network; 0 means 10
	Fields   int     // of Blotto; 0 means 5

	Storage Storage // "" means StorageAuto
	Memory  int64   // the most bytes to use; 0 means what the system has free
	Threads int     // for storing or building; 0 means all cores

	// Progress, if not nil, hears what share of a stored game is ready. It is
	// called from several goroutines.
	Progress func(share float64)
}

// Validate reports what is wrong with s, apart from a lack of memory.
func (s Spec) Validate() error {
	_, _, err := s.withDefaults().shape()
	return err
}

// Size returns the shape of the game, or what Validate would.
func (s Spec) Size() (rows, cols int, err error) { return s.withDefaults().shape() }

func (s Spec) withDefaults() Spec {
	s.Family, s.Storage, s.Cols = cmp.Or(s.Family, Uniform), cmp.Or(s.Storage, StorageAuto), cmp.Or(s.Cols, s.Rows)
	s.Rank, s.Spread, s.Fields = cmp.Or(s.Rank, 10), cmp.Or(s.Spread, 1), cmp.Or(s.Fields, 5)
	s.Degree = cmp.Or(s.Degree, 10)
	return s
}

func (s Spec) shape() (rows, cols int, err error) {
	switch {
	case slices.Contains(TreeFamilies(), s.Family):
		return s.treeShape()
	case !slices.Contains(Families(), s.Family):
		return 0, 0, fmt.Errorf("unknown family %q; choose one of %v", s.Family, append(Families(), TreeFamilies()...))
	case s.Storage != StorageAuto && s.Storage != StorageStored && s.Storage != StorageComputed:
		return 0, 0, fmt.Errorf("unknown storage %q; choose auto, stored or computed", s.Storage)
	case s.Rank < 1 || s.Rank > maxRank:
		return 0, 0, fmt.Errorf("rank must be between 1 and %d, not %d", maxRank, s.Rank)
	case !(s.Spread > 0 && s.Spread <= 1e30):
		return 0, 0, fmt.Errorf("spread must be above 0 and at most 1e30, not %v", s.Spread)
	case s.Degree < 1 || s.Degree > maxDegree:
		return 0, 0, fmt.Errorf("degree must be between 1 and %d, not %d", maxDegree, s.Degree)
	case s.Family == Blotto:
		return s.blottoShape()
	}
	return s.Rows, s.Cols, checkShape(s.Rows, s.Cols)
}

// storable is a computed game that can be copied into memory.
type storable interface {
	Game
	window(from, to int) storable // of some rows
	store(m *kernels.Machine, progress func(rows int)) (Game, error)
}

// Generate returns the game that s describes. It refuses, before allocating, a
// game that does not fit in memory.
func Generate(ctx context.Context, s Spec) (Game, error) {
	rows, _, _ := s.Size()
	return GenerateRows(ctx, s, 0, rows)
}

// GenerateRows is Generate for only the rows from, …, to−1.
func GenerateRows(ctx context.Context, s Spec, from, to int) (Game, error) {
	s = s.withDefaults()
	all, cols, err := s.shape()
	if err != nil {
		return nil, err
	}
	rows := to - from
	if from < 0 || rows < 1 || to > all {
		return nil, fmt.Errorf("the rows from %d to %d are not among %d", from, to, all)
	}
	if slices.Contains(TreeFamilies(), s.Family) {
		if rows < all {
			return nil, fmt.Errorf("%s is a game tree, which cannot be cut into rows", s.Family)
		}
		return generateTree(ctx, s)
	}
	m, err := kernels.NewIn(ctx, "auto", s.Threads)
	if err != nil {
		return nil, err
	}
	if s.Family == Network {
		return network(m.Until(ctx), s, from, to)
	}
	f := families[s.Family]
	tables := float64(all+cols) * float64(f.bytesPerStrategy(s))
	matrix := float64(rows) * float64(cols) * float64(f.entryBytes)
	keep := s.Storage == StorageStored ||
		s.Storage == StorageAuto && s.Family != LowRank && tables+matrix <= 0.75*sysmem.Usable(s.Memory)
	what := fmt.Sprintf("a %d×%d %s game", rows, cols, s.Family)
	if err := sysmem.Check(what, tables+sysmem.SolveBytes(rows, cols), s.Memory); err != nil {
		return nil, fmt.Errorf("%w; choose a smaller one", err)
	}
	g := f.build(m, s)
	if rows < all {
		g = g.window(from, to)
	}
	if !keep {
		return g, nil
	}
	if err := sysmem.Check("storing "+what, tables+matrix, s.Memory); err != nil {
		return nil, fmt.Errorf("%w; use computed storage", err)
	}
	var done atomic.Int64
	return g.store(m.Until(ctx), func(more int) {
		if s.Progress != nil {
			s.Progress(float64(done.Add(int64(more))) / float64(rows))
		}
	})
}
