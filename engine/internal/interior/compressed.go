package interior

import (
	"cmp"
	"errors"

	"github.com/dgfast/dgfast/engine/internal/compress"
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/ldl"
)

// CopyAnalysis is the Analysis of a compressed copy S + UVᵀ of the payoffs. That has the equilibria of the sparse game
//
//	S    U
//	Vᵀ  −I
//
// in which the added strategies are free in sign.
type CopyAnalysis struct {
	*Analysis
	extended compress.Extended
}

// AnalyseCopy builds and orders the system of a copy, whose entries are in a method's units.
func AnalyseCopy(game *core.View, c *compress.Copy) (*CopyAnalysis, error) {
	extended := c.Extend(game.Reader())
	if err := game.Reader().Err(); err != nil {
		return nil, err
	}
	a, err := analyse(game, extended.Lines, 1)
	if err != nil {
		return nil, err
	}
	if err := a.require(ldl.OrderingBytes(a.matrix) / 2); err != nil { // the outline is a far smaller graph
		return nil, err
	}
	outline := c.Outline()
	vertices, err := ldl.DissectGraph(game.Ctx, outline.Start, outline.Index, outline.Weights)
	if err != nil {
		return nil, tooLarge(err)
	}
	unknowns := make([]int32, 0, a.matrix.Size())
	// The spaces' added variables come first, and then their equations on a single weight. The others come last.
	var last []int32
	for i := range a.added[core.Row] {
		switch isWeight := i < game.Size[core.Row] || i >= a.weights[core.Col] && i < a.weights[core.Col]+game.Size[core.Col]; {
		case isWeight:
		case a.matrix.Start[i+1]-a.matrix.Start[i] <= 2:
			unknowns = append(unknowns, int32(i))
		default:
			last = append(last, int32(i))
		}
	}
	c.Eliminate(vertices, func(p, line int) { unknowns = append(unknowns, a.unknown(p, line)) })
	unknowns = append(unknowns, last...)
	a.order, err = ldl.InOrder(game.Ctx, a.matrix, unknowns)
	a.dissected, a.scanWork = true, 0
	return &CopyAnalysis{a, extended}, err
}

// OnCopy solves the whole game, starting near the given point if it is not zero. It follows the copy's path down to
// the given gap without a scan of the game. If the game needs more, it ends with [core.ErrCopySpent], unless it
// mends: then it goes on with the true losses, and each step also makes up for what the copy has missed.
func OnCopy(run *core.Run, a *CopyAnalysis, near core.Point, gap float64, mends bool) error {
	s := newSolver(run, core.All(run.Size))
	s.analysis = a.Analysis
	var w *path
	err := run.OnProducts(a.extended.Multiply, gap, func() (err error) {
		if w, err = s.begin(near); err != nil {
			return err
		}
		return s.follow(w)
	})
	if w == nil {
		return err
	}
	defer w.close()
	if !errors.Is(err, core.ErrCopySpent) && !errors.Is(err, core.ErrStalled) {
		return err
	}
	if err := run.Check(); err != nil || !mends {
		return cmp.Or(err, core.ErrCopySpent)
	}
	if err := s.arrive(w); err != nil {
		return err
	}
	return s.follow(w)
}
