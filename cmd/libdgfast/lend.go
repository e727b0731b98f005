package main

/*
#include <stdlib.h>
#include "dgfast.h"
*/
import "C"

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"unsafe"

	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/markov"
)

// loan is a Markov game that the library made. Its arrays are pinned, so that the caller reads them without a copy.
type loan struct {
	pins runtime.Pinner
	file *gamefile.File // or nil; the arrays may be mapped from it
}

// loans finds a loan by its *C.dgfast_markov.
var loans sync.Map

// pinned returns the first of some values, or nil if there are none.
func pinned[T int32 | int64 | float64 | byte | *C.char](l *loan, values []T) unsafe.Pointer {
	if len(values) == 0 {
		return nil
	}
	l.pins.Pin(&values[0])
	return unsafe.Pointer(&values[0])
}

// names returns C's form of a list of names, or NULL for nil.
func (l *loan) names(names []string) **C.char {
	var text []byte
	for _, name := range names {
		text = append(append(text, name...), 0)
	}
	pointers, first, at := make([]*C.char, len(names)), pinned(l, text), 0
	for k, name := range names {
		pointers[k] = (*C.char)(unsafe.Add(first, at))
		at += len(name) + 1
	}
	return (**C.char)(pinned(l, pointers))
}

// lend describes g in C's memory.
func (l *loan) lend(g *markov.Game) *C.dgfast_markov {
	a, out := g.Description(), (*C.dgfast_markov)(C.malloc(C.sizeof_dgfast_markov))
	clear(unsafe.Slice((*byte)(unsafe.Pointer(out)), C.sizeof_dgfast_markov)) // the collector must not see stale pointers
	*out = C.dgfast_markov{
		states: C.int64_t(g.States()), cells: C.int64_t(len(a.Rewards)), transitions: C.int64_t(len(a.Next)),
		row_actions: (*C.int32_t)(pinned(l, a.RowActions)), col_actions: (*C.int32_t)(pinned(l, a.ColActions)),
		rewards: (*C.double)(pinned(l, a.Rewards)), first: (*C.int64_t)(pinned(l, a.First)),
		next: (*C.int32_t)(pinned(l, a.Next)), chances: (*C.double)(pinned(l, a.Chances)),
		discount: C.double(a.Discount), start: (*C.double)(pinned(l, a.Start)),
		state_names: l.names(a.StateNames), row_names: l.names(a.RowActionNames), col_names: l.names(a.ColActionNames),
	}
	loans.Store(out, l)
	return out
}

// lendFile checks the Markov game of a file, which stays open until the game is freed.
func lendFile(ctx context.Context, f *gamefile.File, out *C.dgfast_game) error {
	g, err := markov.New(ctx, markov.Arrays(*f.Markov))
	if err != nil {
		_ = f.Close() // it was only read
		return err
	}
	*out = C.dgfast_game{
		rows: total(g.RowActions), cols: total(g.ColActions), payoffs: unsafe.Pointer((&loan{file: f}).lend(g)), layout: C.DGFAST_MARKOV,
	}
	return nil
}

//export dgfast_markov_from_tensor
func dgfast_markov_from_tensor(given *C.dgfast_tensor, out **C.dgfast_markov, control *C.dgfast_control, text **C.char) C.int {
	return call(control, text, func(ctx context.Context) ([]byte, error) {
		if given == nil || out == nil {
			return nil, errors.New("the tensor or the game is NULL")
		}
		states, rows, cols := given.states, given.rows, given.cols
		if min(states, rows, cols) < 1 || float64(states)*float64(rows)*float64(cols)*float64(states) > mostEntries ||
			given.transitions == nil || given.rewards == nil {
			return nil, fmt.Errorf("the arrays do not hold a game of %d states and %d×%d actions", states, rows, cols)
		}
		t := markov.Tensor{
			States: int(states), Rows: int(rows), Cols: int(cols), Transitions: floatsAt(given.transitions, states*rows*cols*states),
			Discount: float64(given.discount), Start: floatsAt(given.start, states),
			StateNames: namesAt(given.state_names, states), RowNames: namesAt(given.row_names, rows), ColNames: namesAt(given.col_names, cols),
		}
		if given.by_next != 0 {
			t.NextRewards = floatsAt(given.rewards, states*rows*cols*states)
		} else {
			t.Rewards = floatsAt(given.rewards, states*rows*cols)
		}
		g, err := markov.FromTensor(ctx, t)
		if err != nil {
			return nil, err
		}
		*out = new(loan).lend(g)
		return []byte("{}"), nil
	})
}

//export dgfast_markov_free
func dgfast_markov_free(g *C.dgfast_markov) {
	found, ok := loans.LoadAndDelete(g)
	if !ok {
		return
	}
	l := found.(*loan)
	C.free(unsafe.Pointer(g))
	l.pins.Unpin()
	if l.file != nil {
		_ = l.file.Close() // it was only read
	}
}
