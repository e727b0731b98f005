package core

import (
	"math"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

// Terms is what strategies are judged by, besides the payoffs.
type Terms struct {
	Scaling Scaling
	// Spaces are the players' in a game tree, and nil in a matrix game.
	Spaces [2]*Space
	// rounding bounds what the making of a tree's payoffs has added to a bound, in payoff units.
	rounding float64
}

// NewTerms takes a game with its survey.
func NewTerms(m *kernels.Machine, c game.Centring, s game.Survey) (t Terms, err error) {
	g := c.Game
	tree, isTree := game.AsTree(g)
	if !isTree {
		return Terms{Scaling: NewScaling(s.Min, s.Max)}, nil
	}
	for p, d := range tree.Players { // the empty sequence is the one action of a first decision
		t.Spaces[p] = NewSpace(append([]int32{0}, d.First...), append([]int32{-1}, d.Parent...))
	}
	// A shift would change a tree, so its range is laid around 0.
	span, largest := tree.Range, max(-s.Min, s.Max)
	if t.Scaling = NewScaling(-largest/2, largest/2); span == 0 {
		rows, cols := g.Size()
		var uniform Certificate
		uniform, err = Certify(m, g, t, Goal{Gap: math.MaxFloat64}, Pair{t.Spaces[Row].Uniform(m, rows), t.Spaces[Col].Uniform(m, cols)})
		if span = uniform.Gap; span < 1e-12*largest { // that is only rounding
			span = largest
		}
	}
	t.Scaling = NewScaling(-span/2, span/2)
	t.Scaling.offset, t.rounding = c.Offset, c.Rounding
	return t, err
}

// IsTree reports whether the game is a tree.
func (t Terms) IsTree() bool { return t.Spaces[Row] != nil }
