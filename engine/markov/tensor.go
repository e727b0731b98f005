package markov

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/sysmem"
	"github.com/dgfast/dgfast/kernels"
)

// Tensor is a game in the textbook's dense arrays, which are flat and in C's order. All states have the same actions.
type Tensor struct {
	// Rows and Cols count the players' actions. A decision process has one column.
	States, Rows, Cols int
	// Transitions[s][a][b][t] is the chance that the actions a and b lead from state s to state t.
	Transitions []float64
	// Give either Rewards[s][a][b], or NextRewards[s][a][b][t], which is paid on going to state t.
	Rewards, NextRewards []float64
	Discount             float64
	Start                []float64 // as in [Arrays]
	// Any of these may be nil. The actions' names are those of one state.
	StateNames, RowNames, ColNames []string
	Memory                         int64 // the most bytes to use; 0 means what the system has free
}

// FromTensor copies the transitions that are not 0. It keeps none of t's arrays.
func FromTensor(ctx context.Context, t Tensor) (*Game, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	m, err := kernels.NewIn(ctx, "", 0)
	if err != nil {
		return nil, err
	}
	m = m.Until(ctx)
	cells := t.States * t.Rows * t.Cols
	a := Arrays{
		RowActions: slices.Repeat([]int32{int32(t.Rows)}, t.States), ColActions: slices.Repeat([]int32{int32(t.Cols)}, t.States),
		Rewards: make([]float64, cells), First: make([]int64, cells+1), Discount: t.Discount, Start: slices.Clone(t.Start),
		StateNames: slices.Clone(t.StateNames), RowActionNames: t.repeat(t.RowNames), ColActionNames: t.repeat(t.ColNames),
	}
	copy(a.Rewards, t.Rewards)
	t.eachTransition(m, func(cell, _ int, _ int64, _ float64) { a.First[cell+1]++ })
	for c := range cells {
		a.First[c+1] += a.First[c]
	}
	if err := sysmem.Check("the Markov game", arrayBytes(float64(t.States), float64(cells), float64(a.First[cells])), t.Memory); err != nil {
		return nil, err
	}
	a.Next, a.Chances = make([]int32, a.First[cells]), make([]float64, a.First[cells])
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	t.eachTransition(m, func(cell, to int, k int64, chance float64) {
		a.Next[a.First[cell]+k], a.Chances[a.First[cell]+k] = int32(to), chance
		if t.NextRewards != nil && chance > 0 {
			a.Rewards[cell] += chance * t.NextRewards[cell*t.States+to]
		}
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return New(ctx, a)
}

func (t *Tensor) check() error {
	cells := float64(t.States) * float64(t.Rows) * float64(t.Cols)
	shape := fmt.Sprintf("%d states of %d×%d actions", t.States, t.Rows, t.Cols)
	switch {
	case min(t.States, t.Rows, t.Cols) < 1 || max(t.States, t.Rows, t.Cols) > math.MaxInt32:
		return fmt.Errorf("%s make no game; each number must be from 1 to 2³¹ − 1", shape)
	case float64(len(t.Transitions)) != cells*float64(t.States):
		return fmt.Errorf("%s have %.0f chances, not %d", shape, cells*float64(t.States), len(t.Transitions))
	case t.NextRewards == nil && float64(len(t.Rewards)) != cells:
		return fmt.Errorf("%s have %.0f rewards, not %d", shape, cells, len(t.Rewards))
	case t.NextRewards != nil && (t.Rewards != nil || len(t.NextRewards) != len(t.Transitions)):
		return fmt.Errorf("%s take either %.0f rewards or %d by the next state, not %d and %d", shape, cells, len(t.Transitions), len(t.Rewards), len(t.NextRewards))
	case t.RowNames != nil && len(t.RowNames) != t.Rows || t.ColNames != nil && len(t.ColNames) != t.Cols:
		return fmt.Errorf("%s have %d and %d names for the actions", shape, len(t.RowNames), len(t.ColNames))
	}
	return sysmem.Check("the Markov game", arrayBytes(float64(t.States), cells, 0), t.Memory)
}

// repeat gives every state the same names.
func (t *Tensor) repeat(names []string) []string {
	if names == nil {
		return nil
	}
	return slices.Repeat(names, t.States)
}

// eachTransition calls do for each chance that is not 0, which is the k-th of its cell. A state's calls come in order, on one thread.
func (t *Tensor) eachTransition(m *kernels.Machine, do func(cell, to int, k int64, chance float64)) {
	m.Each(t.States, func(s int) {
		for cell := s * t.Rows * t.Cols; cell < (s+1)*t.Rows*t.Cols; cell++ {
			k := int64(0)
			for to, chance := range t.Transitions[cell*t.States:][:t.States] {
				if chance != 0 {
					do(cell, to, k, chance)
					k++
				}
			}
		}
	})
}
