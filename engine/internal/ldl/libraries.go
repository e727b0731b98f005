package ldl

/*
#cgo CFLAGS: -O3 -std=gnu11 -Wall -Wextra -Werror
#cgo LDFLAGS: -lmetis -lamd -lcamd -lm
#cgo pkg-config: openblas
#include <metis.h>
#include <stdlib.h>
#include <suitesparse/amd.h>
#include <suitesparse/camd.h>

// METIS seeds the C library's random numbers, whose state is the host's.
static int separate(idx_t n, idx_t *start, idx_t *index, idx_t *weight, idx_t *side) {
  static long state[16];
  idx_t options[METIS_NOPTIONS], size;
  METIS_SetDefaultOptions(options);
  char *hosts = initstate(1, (char *)state, sizeof state);
  int status = METIS_ComputeVertexSeparator(&n, start, index, weight, options, &size, side);
  setstate(hosts);
  return status == METIS_OK;
}

static int dissect_whole(idx_t n, idx_t *start, idx_t *index, idx_t *weight, idx_t *order, idx_t *place) {
  static long state[16];
  idx_t options[METIS_NOPTIONS];
  METIS_SetDefaultOptions(options);
  char *hosts = initstate(1, (char *)state, sizeof state);
  int status = METIS_NodeND(&n, start, index, weight, options, order, place);
  setstate(hosts);
  return status == METIS_OK;
}
*/
import "C"

import (
	"context"
	"errors"
	"fmt"
	"sync"
)

// ErrTooLarge marks a matrix that the ordering libraries cannot take.
var ErrTooLarge = errors.New("the matrix is too large to be ordered")

// unlessCancelled leaves a call on many entries behind when ctx ends, since no library can be interrupted.
// The call reports whether it had the memory, and must write only to what is its own.
func unlessCancelled(ctx context.Context, entries int, call func() bool) error {
	const few = 1 << 15
	if ctx.Err() != nil {
		return ctx.Err()
	}
	done := make(chan bool, 1)
	if entries < few {
		done <- call()
	} else {
		go func() { done <- call() }()
	}
	select {
	case ok := <-done:
		if !ok {
			return fmt.Errorf("%w: there is no memory for that", ErrTooLarge)
		}
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// minimumDegree orders the vertices. If last is not nil, those for which it is 1 come after those for which it is 0.
func (g pattern) minimumDegree(ctx context.Context, last []int32) ([]int32, error) {
	order := []int32(newForest(g.size()))
	if len(g.index) == 0 {
		return order, nil
	}
	n, start, index, found := C.int(len(order)), (*C.int)(&g.start[0]), (*C.int)(&g.index[0]), (*C.int)(&order[0])
	return order, unlessCancelled(ctx, len(g.index), func() bool {
		if last == nil {
			return C.amd_order(n, start, index, found, nil, nil) >= C.AMD_OK
		}
		return C.camd_order(n, start, index, found, nil, nil, (*C.int)(&last[0])) >= C.CAMD_OK
	})
}

// The sides of a separator, as METIS numbers them.
const (
	left int8 = iota
	right
	between
)

// metis guards its random numbers, so that a separator depends on the pattern alone.
var metis sync.Mutex

// separate gives each of the weighted vertices its side. There must be an edge.
func (g pattern) separate(ctx context.Context, weights []int32) ([]int8, error) {
	start, index, weight, found := forMETIS(g.start), forMETIS(g.index), forMETIS(weights), make([]C.idx_t, g.size())
	err := unlessCancelled(ctx, len(index), func() bool {
		metis.Lock()
		defer metis.Unlock()
		return ctx.Err() != nil || C.separate(C.idx_t(len(found)), &start[0], &index[0], &weight[0], &found[0]) != 0
	})
	if err != nil {
		return nil, err
	}
	sides := make([]int8, len(found))
	for i, side := range found {
		sides[i] = int8(side)
	}
	return sides, ctx.Err()
}

// DissectGraph orders the weighted vertices of a small graph by METIS's nested dissection, on one thread.
// The neighbours of v are index[start[v]:start[v+1]].
func DissectGraph(ctx context.Context, start, index, weights []int32) ([]int32, error) {
	order := []int32(newForest(len(weights)))
	if len(index) == 0 {
		return order, nil
	}
	from, to, weight, found := forMETIS(start), forMETIS(index), forMETIS(weights), make([]C.idx_t, 2*len(order))
	err := unlessCancelled(ctx, len(index), func() bool {
		metis.Lock()
		defer metis.Unlock()
		return ctx.Err() != nil || C.dissect_whole(C.idx_t(len(order)), &from[0], &to[0], &weight[0], &found[0], &found[len(order)]) != 0
	})
	if err != nil {
		return nil, err
	}
	for k := range order {
		order[k] = int32(found[k])
	}
	return order, ctx.Err()
}

func forMETIS(v []int32) []C.idx_t {
	own := make([]C.idx_t, len(v))
	for k, i := range v {
		own[k] = C.idx_t(i)
	}
	return own
}
