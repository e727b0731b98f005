package list

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
	"github.com/dgfast/dgfast/kernels"
)

// matrix collects the cells of a game, each at most once.
type matrix struct {
	rows, cols int
	dense      []float64 // nil if the game is sparse
	typed      []*big.Rat

	rowIndex, colIndex []int32
	payoffs            []float64
}

// newMatrix makes room for count cells. All others are worth rest.
func newMatrix(rows, cols int, count, rest float64, typed bool, memory int64) (*matrix, error) {
	m := &matrix{rows: rows, cols: cols}
	if rest == 0 && !typed && input.StaysSparse(rows, cols, count) {
		return m, input.CheckSparse(rows, cols, count, memory)
	}
	if err := input.CheckShape(rows, cols, map[bool]float64{false: 8, true: input.TypedBytes}[typed], memory); err != nil {
		return nil, err
	}
	// The list is still held.
	if err := sysmem.CheckMore(fmt.Sprintf("a %d×%d game", rows, cols), 8*float64(rows)*float64(cols), memory); err != nil {
		return nil, err
	}
	m.dense = kernels.Alloc[float64](rows * cols)
	for at := 0; rest != 0 && at < len(m.dense); at++ {
		m.dense[at] = rest
	}
	if typed && math.IsNaN(rest) {
		m.typed = make([]*big.Rat, rows*cols)
	} else if typed {
		m.typed = slices.Repeat([]*big.Rat{number.Shortest(rest)}, rows*cols)
	}
	return m, nil
}

// set gives a cell its payoff. exact is called only if typed payoffs are kept.
func (m *matrix) set(i, j int32, payoff float64, exact func() *big.Rat) {
	if m.dense == nil {
		m.rowIndex, m.colIndex, m.payoffs = append(m.rowIndex, i), append(m.colIndex, j), append(m.payoffs, payoff)
		return
	}
	at := int(i)*m.cols + int(j)
	m.dense[at] = payoff
	if m.typed != nil {
		m.typed[at] = exact()
	}
}

func (m *matrix) finish(g *input.Game) (err error) {
	g.Typed = m.typed
	if m.dense == nil {
		g.Game, err = game.FromCoordinates(m.rows, m.cols, m.rowIndex, m.colIndex, m.payoffs)
	} else {
		g.Game, err = game.FromSlice(m.rows, m.cols, m.dense)
	}
	return err
}
