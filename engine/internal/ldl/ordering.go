package ldl

/*
#cgo CFLAGS: -O3 -std=gnu11 -Wall -Wextra -Werror
#cgo LDFLAGS: -lmetis -lamd -lm
#cgo pkg-config: openblas
#include <metis.h>
#include <stdlib.h>
#include <suitesparse/amd.h>

// METIS_NodeND would replace the process's handlers of SIGTERM and SIGABRT, and this entry does not.
// Both seed the C library's random numbers, whose state is the host's.
static int dissect(idx_t n, idx_t *start, idx_t *index, idx_t *order, idx_t *inverse) {
  static long state[16];
  idx_t options[METIS_NOPTIONS], sizes[1];
  METIS_SetDefaultOptions(options);
  options[METIS_OPTION_COMPRESS] = 0;
  char *hosts = initstate(1, (char *)state, sizeof state);
  int status = METIS_NodeNDP(n, start, index, NULL, 1, options, order, inverse, sizes);
  setstate(hosts);
  return status == METIS_OK;
}
*/
import "C"

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"unsafe"
)

// OrderingBytes is about the most memory that finding an order takes.
func OrderingBytes(a Matrix) float64 { return 40*float64(len(a.Index)) + 150*float64(a.Size()) }

// ErrTooLarge marks a matrix that the ordering libraries cannot take.
var ErrTooLarge = errors.New("the matrix is too large to be ordered")

// MinimumDegree orders a by AMD, which is quick, and as good as any where the factor stays thin.
func MinimumDegree(ctx context.Context, a Matrix) (*Order, error) {
	return orderBy(ctx, a, func(g graph, order []int32) bool {
		return C.amd_order(C.int(len(order)), (*C.int)(&g.start[0]), (*C.int)(&g.index[0]), (*C.int)(&order[0]), nil, nil) >= C.AMD_OK
	})
}

// metis guards its random numbers, so that an order depends on the pattern alone.
var metis sync.Mutex

// Dissection orders a by METIS, which takes several times as long, and does better on meshes.
func Dissection(ctx context.Context, a Matrix) (*Order, error) {
	return orderBy(ctx, a, func(g graph, order []int32) bool {
		metis.Lock()
		defer metis.Unlock()
		start, index, found, inverse := forMETIS(g.start), forMETIS(g.index), make([]C.idx_t, len(order)), make([]C.idx_t, len(order))
		ok := ctx.Err() == nil && C.dissect(C.idx_t(len(order)), &start[0], &index[0], &found[0], &inverse[0]) != 0
		for k, i := range found {
			order[k] = int32(i)
		}
		return ok
	})
}

func forMETIS(v []int32) []C.idx_t {
	if unsafe.Sizeof(C.idx_t(0)) == 4 {
		return unsafe.Slice((*C.idx_t)(unsafe.Pointer(&v[0])), len(v))
	}
	wide := make([]C.idx_t, len(v))
	for k, i := range v {
		wide[k] = C.idx_t(i)
	}
	return wide
}

// orderBy leaves the search behind when ctx ends, since neither library can be interrupted.
func orderBy(ctx context.Context, a Matrix, find func(g graph, order []int32) bool) (*Order, error) {
	if len(a.Index) > math.MaxInt32/4 {
		return nil, fmt.Errorf("%w: it has %d entries", ErrTooLarge, len(a.Index))
	}
	found := make(chan *Order, 1)
	go func() {
		g := a.graph()
		order := []int32(newForest(len(g.rows)))
		if len(g.index) > 0 && !find(g, order) {
			found <- nil
			return
		}
		for k, i := range order {
			order[k] = g.rows[i]
		}
		found <- newOrder(a, append(order, g.border...))
	}()
	select {
	case o := <-found:
		if o != nil || ctx.Err() != nil {
			return o, ctx.Err()
		}
		return nil, fmt.Errorf("%w: there is no memory for its %d entries", ErrTooLarge, len(a.Index))
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
