package ldl

/*
#cgo CFLAGS: -O3 -std=gnu11 -Wall -Wextra -Werror
#cgo LDFLAGS: -lmetis -lamd -lcamd -lm
#cgo linux LDFLAGS: -ldl
#cgo pkg-config: openblas
#include <suitesparse/amd.h>
#include <suitesparse/camd.h>

#include "metis_calls.h"
*/
import "C"

import (
	"context"
	"fmt"
	"sync"

	"github.com/dgfast/dgfast/engine/internal/sysmem"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// ErrTooLarge marks a matrix that the ordering libraries cannot take. It matches [sysmem.ErrShort].
var ErrTooLarge error = sysmem.Shortage("the matrix is too large to be ordered")

// outcome turns a library's status into an error. A negative status is a failure.
func outcome(library string, status, noMemory C.int) error {
	switch {
	case status == noMemory:
		return fmt.Errorf("%w: %s ran out of memory", ErrTooLarge, library)
	case status < 0:
		return fmt.Errorf("%s failed with the status %d", library, status)
	}
	return nil
}

// unlessCancelled makes a call, but returns without waiting for it if ctx ends, since no library can be interrupted.
// The call must write only to what is its own.
func unlessCancelled(ctx context.Context, call func() error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	done := make(chan error, 1)
	go func() { done <- call() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// minimumDegree orders the vertices. If last is not nil, those for which it is 1 come after those for which it is 0.
func (g pattern) minimumDegree(ctx context.Context, last []int32) ([]int32, error) {
	order := []int32(vec.NewForest(g.size()))
	if len(g.index) == 0 {
		return order, nil
	}
	n, start, index, found := C.int(len(order)), (*C.int)(&g.start[0]), (*C.int)(&g.index[0]), (*C.int)(&order[0])
	return order, unlessCancelled(ctx, func() error {
		if last == nil {
			return outcome("AMD", C.amd_order(n, start, index, found, nil, nil), C.AMD_OUT_OF_MEMORY)
		}
		return outcome("CAMD", C.camd_order(n, start, index, found, nil, nil, (*C.int)(&last[0])), C.CAMD_OUT_OF_MEMORY)
	})
}

// The sides of a separator, as METIS numbers them.
const (
	left int8 = iota
	right
	between
)

var (
	metisIsolated = sync.OnceValue(func() bool { return bool(C.dg_metis_isolate()) })
	// metisTurn keeps calls from sharing random numbers on a system where METIS cannot be isolated.
	metisTurn sync.Mutex
)

// callMETIS makes a call of metis_calls.h.
func callMETIS(ctx context.Context, call func() C.int) error {
	return unlessCancelled(ctx, func() error {
		if !metisIsolated() {
			metisTurn.Lock()
			defer metisTurn.Unlock()
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		return outcome("METIS", call(), C.METIS_ERROR_MEMORY)
	})
}

// separate gives each of the weighted vertices its side. There must be an edge.
func (g pattern) separate(ctx context.Context, weights []int32) ([]int8, error) {
	start, index, weight, found := converted[C.idx_t](g.start), converted[C.idx_t](g.index), converted[C.idx_t](weights), make([]C.idx_t, g.size())
	err := callMETIS(ctx, func() C.int {
		return C.dg_metis_separate(C.idx_t(len(found)), &start[0], &index[0], &weight[0], &found[0])
	})
	if err != nil {
		return nil, err
	}
	return converted[int8](found), ctx.Err()
}

// DissectGraph orders the weighted vertices of a small graph by METIS's nested dissection, on one thread.
// The neighbours of v are index[start[v]:start[v+1]].
func DissectGraph(ctx context.Context, start, index, weights []int32) ([]int32, error) {
	order := []int32(vec.NewForest(len(weights)))
	if len(index) == 0 {
		return order, nil
	}
	from, to, weight, found := converted[C.idx_t](start), converted[C.idx_t](index), converted[C.idx_t](weights), make([]C.idx_t, 2*len(order))
	err := callMETIS(ctx, func() C.int {
		return C.dg_metis_dissect(C.idx_t(len(order)), &from[0], &to[0], &weight[0], &found[0], &found[len(order)])
	})
	if err != nil {
		return nil, err
	}
	return converted[int32](found[:len(order)]), ctx.Err()
}

// converted copies integers to or from METIS's type, whose width depends on its build.
func converted[To, From ~int8 | ~int32 | ~int64](v []From) []To {
	own := make([]To, len(v))
	for k, i := range v {
		own[k] = To(i)
	}
	return own
}
