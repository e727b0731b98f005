package npy

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
)

var treeArrays = []string{"row_first.npy", "row_parent.npy", "col_first.npy", "col_parent.npy"}

func isTreeArray(file string) bool { return slices.Contains(treeArrays, file) }

// readTree reads sparse payoffs, and the decisions that lie beside them.
func readTree(src *input.Source, a input.Archive, files []string) (*input.Game, error) {
	if !isSciPy(files) {
		return nil, errors.New("this has a tree's decisions, but no sparse payoffs; save them beside the arrays of scipy.sparse.save_npz")
	}
	for _, file := range treeArrays {
		if !slices.Contains(files, file) {
			return nil, fmt.Errorf("the tree lacks %s; save row_first, row_parent, col_first and col_parent", file)
		}
	}
	g, err := readSciPy(src, a)
	if err != nil {
		return nil, err
	}
	r, t := sciPy{src: src, a: a}, game.Tree{}
	for p, side := range [2]string{"row", "col"} {
		t.Players[p] = &game.Decisions{First: r.sequences(side + "_first"), Parent: r.sequences(side + "_parent")}
	}
	if slices.Contains(files, "payoff_range.npy") {
		if span := r.vector("payoff_range"); len(span) == 1 && span[0] >= 0 && span[0] <= math.MaxFloat64 {
			t.Range = span[0]
		} else if r.err == nil {
			r.err = errors.New("payoff_range is not one finite number of at least 0; give the greatest leaf less the least")
		}
	}
	if r.err != nil {
		return nil, r.err
	}
	g.Game, err = game.FromSequenceForm(g.Game, t)
	return g, err
}

// vector reads an array, and names it in an error.
func (r *sciPy) vector(name string) []float64 {
	if r.err != nil {
		return nil
	}
	values, _ := r.numbers(name, 1, 1)
	if r.err != nil {
		r.err = fmt.Errorf("%s: %w", name, r.err)
	}
	return values
}

// sequences reads numbers of any type, since NumPy saves the empty list of a player who never moves as floats.
func (r *sciPy) sequences(name string) []int32 {
	values := r.vector(name)
	sequences := make([]int32, len(values))
	for k, v := range values {
		if sequences[k] = int32(v); r.err == nil && (v != math.Floor(v) || !(v >= 0 && v <= math.MaxInt32)) {
			r.err = fmt.Errorf("%s[%d] is %v; give the number of a sequence, from 0", name, k, v)
		}
	}
	return sequences
}
