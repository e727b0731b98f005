package npy

import (
	"errors"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
)

func isTreeArray(file string) bool {
	return slices.Contains([]string{"row_first.npy", "row_parent.npy", "col_first.npy", "col_parent.npy"}, file)
}

// readTree reads the decisions that lie beside a tree's sparse payoffs.
func readTree(src *input.Source, a input.Archive, payoffs game.Game, hasRange bool) (game.Game, error) {
	r, t := sciPy{src: src, a: a}, game.Tree{}
	for p, side := range [2]string{"row", "col"} {
		t.Players[p] = &game.Decisions{First: r.sequences(side + "_first"), Parent: r.sequences(side + "_parent")}
	}
	if hasRange {
		if span, _ := r.numbers("payoff_range", 1, 1); len(span) == 1 {
			t.Range = span[0]
		} else if r.err == nil {
			r.err = errors.New("payoff_range is not one number; give the greatest leaf less the least")
		}
	}
	if r.err != nil {
		return nil, r.err
	}
	return game.FromSequenceForm(payoffs, t)
}

// sequences reads numbers of any type, since NumPy saves the empty list of a player who never moves as floats.
func (r *sciPy) sequences(name string) []int32 {
	values, _ := r.numbers(name, 1, 1)
	sequences := make([]int32, len(values))
	for k, v := range values {
		if sequences[k] = int32(v); v != math.Floor(v) || !(v >= 0 && v <= math.MaxInt32) {
			sequences[k] = -1
		}
	}
	return sequences
}
