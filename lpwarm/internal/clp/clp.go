// Package clp binds one minimax LP to a CLP simplex model:
//
//	minimise v  subject to  A·z ≤ v,  Σ z = 1,  z ≥ 0.
//
// Debian's CLP keeps its assertions, and a failed one ends the process. So
// every number and index is checked here, before CLP sees it.
package clp

/*
#cgo pkg-config: clp
#cgo CXXFLAGS: -O2 -std=c++17 -Wall -Wextra -Werror
#include "shim.h"
*/
import "C"

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync/atomic"
	"syscall"
	"unsafe"

	"github.com/dgfast/dgfast/kernels"
)

const (
	// MaxEntry is the largest magnitude that a model accepts.
	MaxEntry = 1e12
	// MaxEntries is the most entries that CLP's 32-bit offsets reach.
	MaxEntries = math.MaxInt32

	// CLP notices a cancellation only between pivots. Past this size a single
	// factorisation can outlast a user's patience, so a cancelled caller leaves.
	detachEntries = 1 << 17
)

// ErrNotOptimal reports that CLP stopped without an optimum. The LP always has
// one, so the cause is numerical.
var ErrNotOptimal = errors.New("CLP found no optimum")

var live atomic.Int64

// Live counts the models that have not been freed.
func Live() int { return int(live.Load()) }

// Model is one CLP model. It is for one goroutine, and must be closed. After an
// error, only Load and Close may be called.
type Model struct {
	// NoGuess makes Load start from a single vertex.
	NoGuess bool

	lp         *C.dg_lp
	rows, cols int
	pivots     int
}

// Vertex is a basic solution.
type Vertex struct {
	Weights, Duals []float64 // per column and per row
	basicColumns   []byte
	basicRows      []byte
}

// ColumnIsBasic reports whether column c is in the basis.
func (v *Vertex) ColumnIsBasic(c int) bool { return v.basicColumns[c] != 0 }

// RowIsSlack reports whether row r's slack is in the basis.
func (v *Vertex) RowIsSlack(r int) bool { return v.basicRows[r] != 0 }

// Close frees the model.
func (m *Model) Close() {
	if m.lp != nil {
		free(m.lp)
		m.lp = nil
	}
}

func free(lp *C.dg_lp) {
	C.dg_lp_free(lp)
	live.Add(-1)
}

// Pivots counts the simplex pivots of all solves so far.
func (m *Model) Pivots() int { return m.pivots }

// Guessed reports whether the last Load has started from a guessed basis, and not from a single vertex.
func (m *Model) Guessed() bool { return m.lp != nil && C.dg_lp_guessed(m.lp) != 0 }

// Load replaces A, and keeps nothing of an earlier LP. A careful model uses CLP's
// own scaling and sparse factorisation, which are slower and sturdier.
func (m *Model) Load(ctx context.Context, rows int, byColumn []float64, careful bool) error {
	if m.lp == nil {
		m.lp = C.dg_lp_new()
		if m.lp == nil {
			return outcome(C.DG_NO_MEMORY)
		}
		live.Add(1)
	}
	m.rows, m.cols = rows, 0
	cols, err := m.admit(byColumn, rows, m.cols)
	if err != nil {
		return err
	}
	m.cols = cols
	guesses := flag(!m.NoGuess)
	return m.interruptibly(ctx, func(lp *C.dg_lp, lapack bool) C.int {
		return C.dg_lp_load(lp, C.int(rows), C.int(cols), doubles(byColumn), flag(careful), flag(lapack), guesses)
	})
}

// AddColumns appends columns, outside the basis.
func (m *Model) AddColumns(byColumn []float64) error {
	count, err := m.admit(byColumn, m.rows, m.cols)
	if err != nil {
		return err
	}
	m.cols += count
	return outcome(C.dg_lp_add_columns(m.lp, C.int(count), doubles(byColumn)))
}

// AddRows appends rows, with their slacks in the basis.
func (m *Model) AddRows(byRow []float64) error {
	count, err := m.admit(byRow, m.cols, m.rows)
	if err != nil {
		return err
	}
	m.rows += count
	return outcome(C.dg_lp_add_rows(m.lp, C.int(count), doubles(byRow)))
}

// admit checks lines of the given length that are to join the present ones, and
// counts them.
func (m *Model) admit(entries []float64, length, present int) (count int, err error) {
	if m.lp == nil || length < 1 || len(entries) == 0 || len(entries)%length != 0 {
		return 0, fmt.Errorf("%d entries do not make lines of %d in a loaded model", len(entries), length)
	}
	count = len(entries) / length
	if int64(present+count+1)*int64(length+1) > MaxEntries {
		return 0, fmt.Errorf("a %d×%d LP has more than the %d entries that CLP can hold", present+count, length, MaxEntries)
	}
	for _, a := range entries {
		if !(math.Abs(a) <= MaxEntry) {
			return 0, fmt.Errorf("the LP entry %g is out of CLP's range", a)
		}
	}
	return count, nil
}

// DeleteColumns removes non-basic columns, given in increasing order.
func (m *Model) DeleteColumns(which []int) error {
	return shrink(&m.cols, which, func(n C.int, list *C.int) C.int { return C.dg_lp_delete_columns(m.lp, n, list) })
}

// DeleteRows removes rows with basic slacks, given in increasing order.
func (m *Model) DeleteRows(which []int) error {
	return shrink(&m.rows, which, func(n C.int, list *C.int) C.int { return C.dg_lp_delete_rows(m.lp, n, list) })
}

func shrink(size *int, which []int, remove func(n C.int, list *C.int) C.int) error {
	if len(which) == 0 {
		return nil
	}
	list := make([]C.int, len(which))
	for k, i := range which {
		if i < 0 || i >= *size || k > 0 && i <= which[k-1] || len(which) == *size {
			return fmt.Errorf("cannot delete lines %v of %d", which, *size)
		}
		list[k] = C.int(i)
	}
	*size -= len(which)
	return outcome(remove(C.int(len(list)), &list[0]))
}

// RelaxRow lifts the bound of a binding row, so that it can leave without
// breaking the basis.
func (m *Model) RelaxRow(r int) error {
	if r < 0 || r >= m.rows {
		return fmt.Errorf("cannot relax row %d of %d", r, m.rows)
	}
	return outcome(C.dg_lp_relax_row(m.lp, C.int(r)))
}

// Solve runs the dual or the primal simplex from the present basis.
func (m *Model) Solve(ctx context.Context, dual bool, tolerance float64, v *Vertex) error {
	if m.lp == nil {
		return errors.New("no LP is loaded")
	}
	pivots := new(C.int)
	err := m.interruptibly(ctx, func(lp *C.dg_lp, _ bool) C.int {
		return C.dg_lp_solve(lp, flag(dual), C.double(tolerance), pivots)
	})
	if m.lp != nil {
		m.pivots += int(*pivots)
	}
	if err != nil {
		return err
	}
	*v = Vertex{sized(v.Weights, m.cols), sized(v.Duals, m.rows), sized(v.basicColumns, m.cols), sized(v.basicRows, m.rows)}
	C.dg_lp_solution(m.lp, doubles(v.Weights), doubles(v.Duals), (*C.uchar)(&v.basicColumns[0]), (*C.uchar)(&v.basicRows[0]))
	return nil
}

// interruptibly makes a call that ctx can cut short. A large model that is
// cancelled is left to stop and free itself. CLP factorises with LAPACK, which
// is OpenBLAS, so the call is told whether it may.
func (m *Model) interruptibly(ctx context.Context, call func(lp *C.dg_lp, lapack bool) C.int) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	lp := m.lp
	C.dg_lp_cancel(lp, 0)
	flagged := make(chan struct{})
	unwatch := context.AfterFunc(ctx, func() { C.dg_lp_cancel(lp, 1); close(flagged) })
	result := make(chan C.int, 1)
	run := func() {
		status := C.int(C.DG_CANCELLED)
		kernels.WithBLAS(ctx, func(usable bool) { status = call(lp, usable) })
		if !unwatch() {
			<-flagged
		}
		result <- status
	}
	if m.rows*m.cols < detachEntries {
		run()
	} else {
		go run()
	}
	select {
	case status := <-result:
		if status == C.DG_CANCELLED {
			return ctx.Err()
		}
		return outcome(status)
	case <-ctx.Done():
		m.lp = nil
		go func() { <-result; free(lp) }()
		return ctx.Err()
	}
}

func outcome(status C.int) error {
	switch status {
	case C.DG_OPTIMAL:
		return nil
	case C.DG_THREW:
		return errors.New("CLP threw an exception")
	case C.DG_NO_MEMORY:
		return fmt.Errorf("CLP: %w", syscall.ENOMEM)
	}
	return ErrNotOptimal
}

func sized[T byte | float64](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/2)
	}
	return s[:n]
}

func doubles(s []float64) *C.double { return (*C.double)(unsafe.SliceData(s)) }

func flag(set bool) C.int {
	if set {
		return 1
	}
	return 0
}
