package main

/*
#include <stdlib.h>
#include "dgfast.h"
*/
import "C"

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
)

// tree is a game tree that the library holds for its caller. It has a draft until it has a file.
type tree struct {
	sync.Mutex
	draft *draft
	file  *gamefile.File
}

// trees finds a tree by its dgfast_game's payoffs, which is a byte of C's memory, since C may keep no pointer to Go's.
var trees sync.Map

func (t *tree) register(out *C.dgfast_game) {
	*out = C.dgfast_game{payoffs: C.malloc(1), layout: C.DGFAST_TREE}
	trees.Store(out.payoffs, t)
	if t.file != nil {
		t.measure(out)
	}
}

func (t *tree) measure(out *C.dgfast_game) {
	rows, cols := t.file.Game.Size()
	out.rows, out.cols = C.int64_t(rows), C.int64_t(cols)
}

// lockTree returns g's tree, which the caller must unlock.
func lockTree(g *C.dgfast_game) (*tree, error) {
	if g == nil || g.layout != C.DGFAST_TREE {
		return nil, errors.New("the game is no tree")
	}
	found, ok := trees.Load(g.payoffs)
	if !ok {
		return nil, errors.New("the tree has been freed, or belongs to another process; read it again")
	}
	t := found.(*tree)
	t.Lock()
	return t, nil
}

// treeAt returns a tree that is whole.
func treeAt(g *C.dgfast_game) (game.Game, error) {
	t, err := lockTree(g)
	if err != nil {
		return nil, err
	}
	defer t.Unlock()
	if t.file == nil {
		return nil, errors.New("the tree is unfinished; call dgfast_tree_end")
	}
	if rows, cols := t.file.Game.Size(); rows != int(g.rows) || cols != int(g.cols) {
		return nil, fmt.Errorf("the tree has %d×%d sequences, not %d×%d", rows, cols, g.rows, g.cols)
	}
	return t.file.Game, nil
}

//export dgfast_tree_free
func dgfast_tree_free(g *C.dgfast_game) {
	t, err := lockTree(g)
	if err != nil {
		return
	}
	defer t.Unlock()
	if t.file != nil {
		_ = t.file.Close() // it was only read
	}
	trees.Delete(g.payoffs)
	C.free(g.payoffs)
	*g = C.dgfast_game{}
}

//export dgfast_tree_plans
func dgfast_tree_plans(tree *C.dgfast_game, x, y *C.double, control *C.dgfast_control, text **C.char) C.int {
	return call(control, text, func(context.Context) ([]byte, error) {
		g, strategies, err := treeWithPlans(tree, x, y)
		if err != nil {
			return nil, err
		}
		t, _ := game.AsTree(g)
		for p, d := range t.Players {
			copy(strategies[p], d.Plan(strategies[p]))
		}
		return []byte("{}"), nil
	})
}

//export dgfast_tree_sets
func dgfast_tree_sets(tree *C.dgfast_game, control *C.dgfast_control, text **C.char) C.int {
	return call(control, text, func(context.Context) ([]byte, error) {
		g, err := treeAt(tree)
		if err != nil {
			return nil, err
		}
		t, _ := game.AsTree(g)
		var sets [2][][]string
		for p, d := range t.Players {
			sets[p] = make([][]string, d.Sets())
			for set := range d.Sets() {
				sets[p][set] = append([]string{d.Name(set)}, d.ActionNames(set)...)
			}
		}
		return json.Marshal(sets)
	})
}

//export dgfast_tree_read_plans
func dgfast_tree_read_plans(tree *C.dgfast_game, path *C.char, x, y *C.double, control *C.dgfast_control, text **C.char) C.int {
	return call(control, text, func(ctx context.Context) ([]byte, error) {
		g, plans, err := treeWithPlans(tree, x, y)
		if err != nil {
			return nil, err
		}
		in, err := os.Open(C.GoString(path))
		if err != nil {
			return nil, err
		}
		defer func() { _ = in.Close() }() // it was only read
		s, err := gamefile.ReadSolution(ctx, in, &gamefile.File{Game: g})
		if err = cmp.Or(err, fit(plans, s)); err != nil {
			return nil, fmt.Errorf("%s: %w", in.Name(), err)
		}
		locked := slices.DeleteFunc(s.Behaviour, func(set gamefile.InformationSet) bool { return !set.Locked })
		return json.Marshal(struct {
			Minimize bool                      `json:"minimize"`
			Locked   []gamefile.InformationSet `json:"locked,omitempty"`
		}{s.Minimize, locked})
	})
}

func treeWithPlans(tree *C.dgfast_game, x, y *C.double) (g game.Game, plans [2][]float64, err error) {
	if g, err = treeAt(tree); err == nil {
		plans[0], plans[1], err = strategiesAt(tree, x, y)
	}
	return g, plans, err
}

func fit(plans [2][]float64, s gamefile.Solution) error {
	if len(s.RowStrategy) != len(plans[0]) || len(s.ColStrategy) != len(plans[1]) {
		return fmt.Errorf("the plans have %d and %d entries, but the players have %d and %d sequences; give the game that was solved",
			len(s.RowStrategy), len(s.ColStrategy), len(plans[0]), len(plans[1]))
	}
	copy(plans[0], s.RowStrategy)
	copy(plans[1], s.ColStrategy)
	return nil
}
