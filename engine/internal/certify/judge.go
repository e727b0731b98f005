// Package certify proves bounds on a game's value from a pair of strategies, in any two spaces. It
// reads the user's own payoffs, in float64 or twice that, and trusts nothing that a method has computed.
package certify

import (
	"math"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/space"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// Pairs of things hold the row player's, and then the column player's.
const row, col = 0, 1

// Judge certifies strategies for one game.
type Judge struct {
	Game    game.Game
	Spaces  [2]space.Space
	Scaling Scaling
	// Room, if not nil, is reused by each certificate, and holds its Loss. The Judge is then for one goroutine.
	Room *Room
	// rounding bounds what the products of leaves and chances have added to a bound, in payoff units.
	rounding float64
}

// Room is the scratch memory of a certificate.
type Room struct {
	numbers []vec.Twofold
	gains   []float64
	list    []int
	buffer  kernels.Buffer
}

// NewJudge takes a game with its players' spaces and its survey.
func NewJudge(m *kernels.Machine, c game.Centring, spaces [2]space.Space, s game.Survey) (j Judge, err error) {
	j = Judge{Game: c.Game, Spaces: spaces, Scaling: NewScaling(s.Min, s.Max)}
	j.Scaling.mass = spaces[row].Total() * spaces[col].Total()
	leaves, hasLeaves := game.AsTree(c.Game)
	if !hasLeaves {
		return j, nil
	}
	// The range is that of the leaves, or else the gap of uniform play. It is laid around 0, since the cells cannot be shifted.
	span, largest := leaves.Range, max(-s.Min, s.Max)
	if span == 0 {
		j.Scaling = NewScaling(-largest/2, largest/2)
		var uniform Certificate
		uniform, err = j.Certify(m, Goal{Gap: math.MaxFloat64}, [2][]float64{spaces[row].Uniform(m), spaces[col].Uniform(m)})
		span = uniform.Gap
		if span < 1e-12*largest { // that is only rounding
			span = largest
		}
	}
	j.Scaling = NewScaling(-span/2, span/2)
	j.Scaling.offset, j.rounding = c.Offset, c.Rounding
	return j, err
}

// Depth is the larger of the two spaces' depths. At 1, a strategy's payoff is a weighted mean of the game's cells.
func (j *Judge) Depth() int { return max(j.Spaces[row].Depth(), j.Spaces[col].Depth()) }

// byColumn reports whether g's columns are cheaper to read than its rows.
func byColumn(g game.Game) bool {
	_, stored, _ := game.Stored(g)
	_, spread, _ := game.AsDistributed(g)
	return stored || spread
}
