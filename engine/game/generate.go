package game

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/dgfast/dgfast/engine/game/internal/family"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
	"github.com/dgfast/dgfast/kernels"
)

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
	payoffBytes, strategyBytes := s.bytes()
	tables, matrix := float64(all+cols)*strategyBytes, float64(rows)*float64(cols)*payoffBytes
	keep := s.Storage == StorageStored ||
		s.Storage == StorageAuto && s.Family != LowRank && tables+matrix <= 0.75*sysmem.Usable(s.Memory)
	what := fmt.Sprintf("a %d×%d %s game", rows, cols, s.Family)
	if err := sysmem.Check(what, tables+sysmem.SolveBytes(rows, cols), s.Memory); err != nil {
		return nil, fmt.Errorf("%w; choose a smaller one", err)
	}
	g := s.computed(m, all, cols)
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

// bytes returns the size of a stored payoff, and of a family's tables for each strategy.
func (s Spec) bytes() (payoff, strategy float64) {
	switch s.Family {
	case LowRank:
		return 8, float64(16 + 8*s.Rank)
	case Blotto:
		return 4, float64(4 * s.Fields)
	case Duel:
		return 8, 16
	}
	return 4, 16
}

// computed returns a dense family's game, with its payoffs made on demand.
func (s Spec) computed(m *kernels.Machine, rows, cols int) storable {
	const affordable = 1 << 32 // payoffs, which take about a second to survey
	g := computed[float32]{rows: rows, cols: cols, surveyAll: int64(rows)*int64(cols) <= affordable}
	switch s.Family {
	case LowRank:
		return newFactored(family.LowRank(m, s.Seed, rows, cols, s.Rank))
	case Duel:
		row, col := family.Duel(rows, cols)
		return computed[float64]{rows: rows, cols: cols, row: row, col: col, surveyAll: g.surveyAll}
	case Skill:
		g.row, g.col = family.Skill(m, s.Seed, rows, cols, float32(s.Spread))
	case Blotto:
		g.row, g.col = family.Blotto(s.army(s.Rows), s.army(s.Cols), s.Fields)
	case Gaussian:
		g.row, g.col = family.Random(s.Seed, rows, cols, (*kernels.Machine).FillGaussian)
	default:
		g.row, g.col = family.Random(s.Seed, rows, cols, (*kernels.Machine).FillUniform)
	}
	return g
}

// network lays Degree random matchings over each other. The shorter side wraps
// around, so that no row and no column is empty. It keeps the rows from, …, to−1.
func network(m *kernels.Machine, s Spec, from, to int) (Game, error) {
	const buildingBytes = 48 // for each payoff: 8 in the list, 2 in the shuffles and 38 in compress
	long := max(s.Rows, s.Cols)
	count := (to - from) * ((long + s.Rows - 1) / s.Rows) * s.Degree
	what := fmt.Sprintf("a %d×%d sparse game", s.Rows, s.Cols)
	if err := sysmem.Check(what, buildingBytes*float64(count)+4*float64(long)+sysmem.SolveBytes(s.Rows, s.Cols), s.Memory); err != nil {
		return nil, fmt.Errorf("%w; choose a smaller one", err)
	}
	height := to - from
	each := long/s.Rows*height + min(max(long%s.Rows-from, 0), height) // the payoffs kept of one matching
	cols, payoffs := make([]int32, each*s.Degree), kernels.Alloc[float32](each*s.Degree)
	defer kernels.Release(payoffs)
	// A shuffle needs room for the whole of the longer side, however few rows are kept.
	tasks := min(s.Degree, 1+len(cols)/(2*long), pieces(long*s.Degree).count(), m.Threads())
	m.Each(tasks, func(task int) {
		matched := make([]int32, long)
		for d := task; d < s.Degree && m.Err() == nil; d += tasks {
			family.Matching(s.Seed, d, s.Rows, s.Cols, from, to, matched, payoffs[d*each:])
			for first, at := 0, d*each; first+from < long; first += s.Rows {
				at += copy(cols[at:], matched[first+from:min(first+to, long)])
			}
		}
	})
	return compress(m, listing[int32, float32]{height, s.Cols, func(first int, rows []int64) {
		at, i := first%each, first%each%height
		for k := range rows {
			rows[k] = int64(i)
			at, i = at+1, i+1
			if at == each {
				at, i = 0, 0
			} else if i == height {
				i = 0
			}
		}
	}, cols, payoffs}, func() {})
}

func generateTree(ctx context.Context, s Spec) (Game, error) {
	sequences, leaves, nodes := s.treeSize()
	if err := checkTree(fmt.Sprintf("%s of size %d, with %.3g leaves,", s.Family, s.Rows, leaves), leaves, 2*nodes, 2*sequences, 0, s.Memory); err != nil {
		return nil, fmt.Errorf("%w; choose a smaller one", err)
	}
	b := NewTreeBuilder(ctx, s.Memory)
	b.reserved, b.leaves.rows, b.leaves.cols, b.leaves.payoffs = true, make([]int32, 0, int(leaves)), make([]int32, 0, int(leaves)), make([]float64, 0, int(leaves))
	for _, d := range b.players {
		d.visits = make([]visit, 0, int(nodes))
	}
	if s.Family == Leduc {
		family.Leduc(numberedPlayers{b}, s.Rows)
	} else {
		family.LiarsDice(numberedPlayers{b}, s.Rows)
	}
	return b.Game(s.Threads)
}

// numberedPlayers is a TreeBuilder as a [family.Builder].
type numberedPlayers struct{ *TreeBuilder }

func (b numberedPlayers) Decide(player, set int) { b.TreeBuilder.Decide(Mover(player), set) }

func (b numberedPlayers) NewSet(player int, name string, actions []string) int {
	return b.TreeBuilder.NewSet(Mover(player), name, actions)
}
