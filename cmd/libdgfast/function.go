package main

/*
#include "dgfast.h"

static inline int dg_payoffs(dgfast_function *f, int64_t row_count, int64_t *rows, int64_t col_count, int64_t *cols, double *out) {
  return f->payoffs(f->data, row_count, rows, col_count, cols, out);
}
*/
import "C"

import (
	"errors"
	"fmt"
	"sync/atomic"
	"unsafe"

	"github.com/dgfast/dgfast/engine/game"
)

// callbackError is the code with which the caller's function failed.
type callbackError int32

func (e callbackError) Error() string {
	return fmt.Sprintf("the payoff function returned %d", int32(e))
}

// callback is the caller's function, during one call of the library.
type callback struct {
	function *C.dgfast_function
	failure  atomic.Int32 // the first code that was not 0
}

// withGame hands use the game g, which may also be a DGFAST_FUNCTION.
func withGame(g *C.dgfast_game, use func(game.Game) error) error {
	if g == nil || g.layout != C.DGFAST_FUNCTION {
		held, err := gameAt(g, 0)
		if err != nil {
			return err
		}
		return use(held)
	}
	c := &callback{function: (*C.dgfast_function)(g.payoffs)}
	if c.function == nil || c.function.payoffs == nil {
		return errors.New("the payoff function is NULL")
	}
	made, err := game.FromBlockFunc(game.BlockFunc{Rows: int(g.rows), Cols: int(g.cols), Payoffs: c.payoffs, BlockSize: int(c.function.block_size)})
	if err != nil {
		return err
	}
	return c.outcome(use(made))
}

func (c *callback) payoffs(rows, cols []int, dst []float64) error {
	if c.failure.Load() == 0 {
		code := C.dg_payoffs(c.function, C.int64_t(len(rows)), indices(rows), C.int64_t(len(cols)), indices(cols), (*C.double)(&dst[0]))
		if code == 0 {
			return nil
		}
		c.failure.CompareAndSwap(0, int32(code))
	}
	return callbackError(c.failure.Load())
}

// indices copies nothing: the library builds only where an int has 64 bits.
func indices(list []int) *C.int64_t { return (*C.int64_t)(unsafe.Pointer(&list[0])) }

// outcome puts a failure of the function before whatever the engine made of it, and notes a bad payoff's place.
func (c *callback) outcome(err error) error {
	if code := c.failure.Load(); code != 0 {
		return callbackError(code)
	}
	if bad := new(game.PayoffError); errors.As(err, &bad) {
		atomic.StoreInt64((*int64)(&c.function.bad_row), int64(bad.Row))
		atomic.StoreInt64((*int64)(&c.function.bad_col), int64(bad.Col))
	}
	return err
}
