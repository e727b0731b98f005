package main

/*
#cgo CFLAGS: -Wall -Wextra -Werror -Wno-unused-parameter
#include "dgfast.h"

void dg_restore_file_limit(void);
*/
import "C"

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"sync/atomic"
	"syscall"
	"time"
	"unsafe"

	"github.com/dgfast/dgfast/cmd/internal/flagtext"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/lpwarm"
)

// The caller's payoffs lie outside Go's heap, which is then so small that a loop over small
// games would spend its time collecting garbage. Untouched, these bytes take no memory.
var ballast []byte

func init() {
	C.dg_restore_file_limit()
	if os.Getenv("GOGC") == "" {
		ballast = make([]byte, 16<<20)
	}
}

// call does the work of an exported function, and turns its outcome into a code and a report.
func call(control *C.dgfast_control, report **C.char, work func(context.Context) ([]byte, error)) C.int {
	text, err := guarded(control, work)
	code, err := classify(err)
	if err != nil {
		text = []byte(asKeywords(err.Error()))
	}
	if report != nil {
		*report = C.CString(unsafe.String(unsafe.SliceData(text), len(text)))
	}
	return code
}

var errInternal = errors.New("internal error")

func guarded(control *C.dgfast_control, work func(context.Context) ([]byte, error)) (text []byte, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v\n%s", errInternal, cause, debug.Stack())
		}
	}()
	if control == nil {
		return work(context.Background())
	}
	ctx, cancel := context.WithCancel(context.Background())
	watched := make(chan struct{})
	go func() {
		defer close(watched)
		for tick := time.Tick(20 * time.Millisecond); atomic.LoadInt32((*int32)(&control.cancel)) == 0; {
			select {
			case <-tick:
			case <-ctx.Done():
				return
			}
		}
		cancel()
	}()
	defer func() { cancel(); <-watched }() // the caller may free control next
	return work(ctx)
}

func classify(err error) (C.int, error) {
	if err == nil {
		return C.DGFAST_OK, nil
	}
	if e := new(engine.OptionError); errors.As(err, &e) {
		return C.DGFAST_BAD_VALUE, fmt.Errorf("%s %s", subject(flagtext.OptionOf(e.Option)), e.Reason)
	}
	switch {
	case errors.As(err, new(typeError)):
		return C.DGFAST_BAD_TYPE, err
	case errors.Is(err, engine.ErrNoMemory), errors.Is(err, syscall.ENOMEM):
		return C.DGFAST_NO_MEMORY, err
	case errors.As(err, new(callbackError)):
		return C.DGFAST_FAILED, err
	case errors.Is(err, errInternal), errors.Is(err, lpwarm.ErrNumerical), errors.Is(err, context.Canceled), errors.As(err, new(*json.UnsupportedValueError)):
		return C.DGFAST_FAILED, err
	}
	return C.DGFAST_BAD_VALUE, err
}

// publish returns what shows a solve's progress in control.
func publish(control *C.dgfast_control) func(engine.Progress) {
	if control == nil {
		return nil
	}
	return func(p engine.Progress) {
		atomic.StoreUint64((*uint64)(unsafe.Pointer(&control.gap)), math.Float64bits(p.Gap))
		atomic.StoreUint64((*uint64)(unsafe.Pointer(&control.target)), math.Float64bits(p.Target))
		atomic.StoreInt64((*int64)(&control.iteration), int64(p.Iteration))
	}
}
