//go:build cgo && !noblas

package blas

/*
#cgo pkg-config: openblas
#cgo linux LDFLAGS: -ldl
#include "blas_library.h"
*/
import "C"

import (
	"context"
	"math"
	"os"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"syscall"

	"gonum.org/v1/netlib/blas/netlib"
)

// Linked reports whether the build has OpenBLAS.
const Linked = true

type openBLAS = netlib.Implementation

// What openblas_get_parallel reports.
const (
	serialBuild = iota
	pthreadBuild
	openMPBuild
)

var blasBuild = int(C.openblas_get_parallel())

// blasSeats has a place for each caller that may be inside OpenBLAS at once.
var blasSeats = sync.OnceValue(func() chan struct{} {
	seats := spareBuffers(blasBuild, C.GoString(C.openblas_get_config()))
	if mappingsAreCapped() {
		seats = int(C.dg_blas_map_buffers(C.int(min(seats, runtime.GOMAXPROCS(0)))))
	}
	return make(chan struct{}, seats)
})

func setBLASThreads(n int) { C.openblas_set_num_threads(C.int(n)) }

func blasThreads() int { return int(C.openblas_get_num_threads()) }

// confinement keeps OpenBLAS to the calling thread while any caller is inside it. Its own
// threads would compete with the Machine's, and would make sums depend on the number of
// cores. The setting is the whole process's, so the last to leave puts it back.
var confinement struct {
	sync.Mutex
	callers, before int
}

func confine(change int) {
	c := &confinement
	c.Lock()
	defer c.Unlock()
	if c.callers == 0 {
		c.before = blasThreads()
		if c.before > 1 {
			setBLASThreads(1)
		}
	}
	c.callers += change
	if c.callers == 0 && c.before > 1 {
		setBLASThreads(c.before)
	}
}

// spareBuffers counts the work buffers that callers can rely on. A build for T
// threads has max(50, 2T), of which its own threads keep up to T. The serial
// build hands them out without a lock.
func spareBuffers(build int, config string) int {
	const fewest = 50
	if build == serialBuild {
		return 1
	}
	threads := fewest / 2 // the worst case
	if match := regexp.MustCompile(`MAX_THREADS=(\d{1,6})`).FindStringSubmatch(config); match != nil {
		threads, _ = strconv.Atoi(match[1])
	}
	return max(fewest-threads, threads)
}

// mappingsAreCapped reports whether the system may refuse memory that is not yet
// touched. Control groups count only the pages in use.
func mappingsAreCapped() bool {
	for _, resource := range []int{syscall.RLIMIT_AS, syscall.RLIMIT_DATA} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) != nil || limit.Cur < math.MaxInt64 {
			return true
		}
	}
	const strict = "2"
	policy, _ := os.ReadFile("/proc/sys/vm/overcommit_memory")
	return strings.TrimSpace(string(policy)) == strict
}

// Seated makes the call once OpenBLAS has a buffer for it, with OpenBLAS kept to the
// calling thread. If ctx ends first, the call is not made.
func Seated(ctx context.Context, call func(usable bool)) {
	seats := blasSeats()
	if cap(seats) == 0 {
		call(false)
		return
	}
	// Waiting, rather than going on in Go, keeps the threads out of the result.
	select {
	case seats <- struct{}{}:
		defer func() { <-seats }()
	case <-ctx.Done():
		return
	}
	switch blasBuild {
	case pthreadBuild:
		confine(1)
		defer confine(-1)
	case openMPBuild: // it asks OpenMP, which keeps a count for each thread
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		before := C.dg_blas_swap_openmp_threads(1)
		defer C.dg_blas_swap_openmp_threads(before)
	}
	call(true)
}
