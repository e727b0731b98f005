package main

// #include "dgfast.h"
import "C"

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"unsafe"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
)

type building struct {
	resources
	Leaves float64 `json:"leaves"`
}

// draft is a tree whose nodes are still coming.
type draft struct {
	*game.TreeBuilder
	threads int
	sets    [2]int
	failure error
}

// batch is what is left of the caller's numbers and sets.
type batch struct {
	numbers []float64
	sets    [][]string
}

//export dgfast_tree_begin
func dgfast_tree_begin(options *C.char, out *C.dgfast_game, control *C.dgfast_control, text **C.char) C.int {
	return call(control, text, func(context.Context) ([]byte, error) {
		o, err := decode[building](C.GoString(options))
		memory, badSize := o.bytes()
		if err = cmp.Or(err, badSize); err != nil || out == nil {
			return nil, cmp.Or(err, errors.New("the game is NULL"))
		}
		b := game.NewTreeBuilder(context.Background(), memory) // it outlasts this call
		b.Expect(o.Leaves)
		if b.Err() != nil {
			return nil, b.Err()
		}
		(&tree{draft: &draft{TreeBuilder: b, threads: o.Threads}}).register(out)
		return []byte("{}"), nil
	})
}

//export dgfast_tree_add
func dgfast_tree_add(g *C.dgfast_game, nodes *C.dgfast_nodes, control *C.dgfast_control, text **C.char) C.int {
	return continueDraft(g, control, text, func(t *tree) error {
		if nodes == nil {
			return errors.New("the nodes are NULL")
		}
		nodes.added = 0
		if nodes.count < 0 || nodes.count > 0 && (nodes.movers == nil || nodes.details == nil) ||
			nodes.number_count < 0 || nodes.number_count > 0 && nodes.numbers == nil {
			return fmt.Errorf("the arrays do not hold %d nodes and %d numbers", nodes.count, nodes.number_count)
		}
		rest := batch{numbers: unsafe.Slice((*float64)(nodes.numbers), nodes.number_count)}
		if err := json.Unmarshal([]byte(cmp.Or(C.GoString(nodes.sets), "[]")), &rest.sets); err != nil {
			return fmt.Errorf("sets: %w", err)
		}
		details := unsafe.Slice(nodes.details, nodes.count)
		for k, mover := range unsafe.Slice(nodes.movers, nodes.count) {
			if err := cmp.Or(t.draft.add(game.Mover(mover), int(details[k]), &rest), t.draft.Err()); err != nil {
				return err
			}
			nodes.added++
		}
		if len(rest.numbers)+len(rest.sets) > 0 {
			return fmt.Errorf("the nodes leave %d numbers and %d sets unused", len(rest.numbers), len(rest.sets))
		}
		return nil
	})
}

func (d *draft) add(mover game.Mover, detail int, rest *batch) error {
	switch mover {
	case game.RowPlayer, game.ColPlayer:
		if detail != d.sets[mover] {
			d.Decide(mover, detail)
			return nil
		}
		if len(rest.sets) == 0 || len(rest.sets[0]) == 0 {
			return errors.New("a new information set needs an entry in sets, with its name and its actions")
		}
		d.NewSet(mover, rest.sets[0][0], rest.sets[0][1:])
		d.sets[mover]++
		rest.sets = rest.sets[1:]
	case game.Chance:
		if detail < 0 || detail > len(rest.numbers) {
			return fmt.Errorf("chance has %d moves, and %d numbers are left", detail, len(rest.numbers))
		}
		d.Chance(rest.numbers[:detail])
		rest.numbers = rest.numbers[detail:]
	case game.End:
		if len(rest.numbers) == 0 {
			return errors.New("no number is left for the leaf's payoff")
		}
		d.Leaf(rest.numbers[0])
		rest.numbers = rest.numbers[1:]
	default:
		return fmt.Errorf("the mover is %d, but dgfast solves games of two players", mover)
	}
	return nil
}

//export dgfast_tree_end
func dgfast_tree_end(g *C.dgfast_game, control *C.dgfast_control, text **C.char) C.int {
	return continueDraft(g, control, text, func(t *tree) error {
		whole, err := t.draft.Game(t.draft.threads)
		if err == nil {
			t.draft, t.file = nil, &gamefile.File{Game: whole}
			t.measure(g)
		}
		return err
	})
}

// continueDraft is call for a step of building. A failed step fails all later ones, or a node could go missing unseen.
func continueDraft(g *C.dgfast_game, control *C.dgfast_control, text **C.char, step func(*tree) error) C.int {
	return call(control, text, func(context.Context) ([]byte, error) {
		t, err := lockTree(g)
		if err != nil {
			return nil, err
		}
		defer t.Unlock()
		d := t.draft
		if d == nil {
			return nil, errors.New("the tree is already finished")
		}
		if d.failure == nil {
			d.failure = step(t)
		}
		return []byte("{}"), d.failure
	})
}
