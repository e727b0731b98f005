package game

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/game/internal/family"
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

// The families of game trees. Their Spec's Rows gives the size, and nothing in them is random.
const (
	// Leduc is Leduc poker with two cards of each of Rows ranks: an ante of 1, a private card, a round
	// with bets of 2, a public card, and a round with bets of 4. A round has at most two bets.
	Leduc Family = "leduc"
	// LiarsDice gives each player one die of Rows sides, whose highest face is wild.
	LiarsDice Family = "liars-dice"
)

// TreeFamilies lists the families of game trees.
func TreeFamilies() []Family { return []Family{Leduc, LiarsDice} }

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
	const maxDegree = 1 << 16 // keeps the number of payoffs far from overflow
	switch {
	case slices.Contains(TreeFamilies(), s.Family):
		return s.treeShape()
	case !slices.Contains(Families(), s.Family):
		return 0, 0, fmt.Errorf("unknown family %q; choose one of %v", s.Family, append(Families(), TreeFamilies()...))
	case s.Storage != StorageAuto && s.Storage != StorageStored && s.Storage != StorageComputed:
		return 0, 0, fmt.Errorf("unknown storage %q; choose auto, stored or computed", s.Storage)
	case s.Rank < 1 || s.Rank > family.MaxRank:
		return 0, 0, fmt.Errorf("rank must be between 1 and %d, not %d", family.MaxRank, s.Rank)
	case !(s.Spread > 0 && s.Spread <= 1e30):
		return 0, 0, fmt.Errorf("spread must be above 0 and at most 1e30, not %v", s.Spread)
	case s.Degree < 1 || s.Degree > maxDegree:
		return 0, 0, fmt.Errorf("degree must be between 1 and %d, not %d", maxDegree, s.Degree)
	case s.Family == Blotto:
		return s.blottoShape()
	}
	return s.Rows, s.Cols, checkShape(s.Rows, s.Cols)
}

// army returns the soldiers of a Blotto player who asks for about n strategies.
func (s Spec) army(n int) int {
	if s.Soldiers != 0 {
		return s.Soldiers
	}
	return family.Army(n, s.Fields)
}

func (s Spec) blottoShape() (rows, cols int, err error) {
	const maxFields = 1000
	if s.Fields < 2 || s.Fields > maxFields || s.Soldiers < 0 {
		return 0, 0, fmt.Errorf("blotto needs 2 to %d fields and some soldiers, not %d and %d", maxFields, s.Fields, s.Soldiers)
	}
	if err := checkShape(s.Rows, s.Cols); err != nil && s.Soldiers == 0 {
		return 0, 0, err
	}
	m, n := family.Allocations(s.army(s.Rows), s.Fields), family.Allocations(s.army(s.Cols), s.Fields)
	if max(m, n) > MaxStrategies {
		return 0, 0, fmt.Errorf("blotto with these soldiers and fields has %.3g strategies; the most is %d", max(m, n), MaxStrategies)
	}
	return int(m), int(n), nil
}

// treeSize counts a generated tree's sequences for each player, its leaves, and each player's nodes.
func (s Spec) treeSize() (sequences, leaves, nodes float64) {
	n := float64(s.Rows)
	if s.Family == Leduc {
		return 35*n*n + 7*n + 1, n * n * (45*n + 4), n * n * (15*n + 3)
	}
	bids := math.Exp2(2 * n)
	return n*(bids-1) + 1, n * n * (bids - 1), n * n * bids / 2
}

func (s Spec) treeShape() (rows, cols int, err error) {
	sequences, _, _ := s.treeSize()
	switch {
	case s.Rows < 2 || s.Cols != s.Rows:
		return 0, 0, fmt.Errorf("a %s tree has one size, of at least 2", s.Family)
	case sequences > MaxStrategies:
		return 0, 0, fmt.Errorf("%s of size %d has %.3g sequences, and a player may have %d; choose a smaller one", s.Family, s.Rows, sequences, MaxStrategies)
	}
	return int(sequences), int(sequences), nil
}
