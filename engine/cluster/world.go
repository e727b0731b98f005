//go:build mpi

package cluster

/*
#cgo pkg-config: ompi-c
#cgo CFLAGS: -Wall -Wextra -Werror -Wno-unused-parameter
#include "collectives.h"
*/
import "C"

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"
	"unsafe"

	"github.com/dgfast/dgfast/engine/cluster/internal/cores"
)

// MPI must end on the thread on which it began.
func init() { runtime.LockOSThread() }

// World is this process's place among the ranks.
type World struct {
	rank, ranks, neighbours int

	mu      sync.Mutex // one exchange at a time
	ctx     context.Context
	stop    context.CancelFunc
	held    holder
	traffic Traffic
	room    [4][]float64 // of a serving rank, for what it receives and returns
}

// Traffic counts what the first rank has sent and received. Broadcast and Summed count a vector
// once, as each rank handles it. Scattered and Gathered count the other ranks' parts together.
type Traffic struct {
	Exchanges, Collectives                 int64
	Broadcast, Scattered, Gathered, Summed int64 // bytes
}

// Start joins the ranks, and divides among them the cores that the job may use. Call it and
// Close from the main goroutine. The context that it returns ends when that of any rank does.
func Start(ctx context.Context) (*World, context.Context, error) {
	c := C.dg_start()
	w := &World{rank: int(c.rank), ranks: int(c.ranks), neighbours: int(c.neighbours)}
	if c.usable == 0 {
		C.dg_finish()
		return nil, nil, errors.New("this MPI library does not allow MPI_THREAD_SERIALIZED")
	}
	runtime.GOMAXPROCS(min(runtime.GOMAXPROCS(0), w.shareOfCores()))
	w.ctx, w.stop = context.WithCancel(ctx)
	return w, w.ctx, nil
}

func (w *World) shareOfCores() int {
	own, machine := cores.Own(), make([]cores.Allowance, w.neighbours)
	C.dg_meet_neighbours(unsafe.Pointer(&own), pointer(machine), C.int(unsafe.Sizeof(own)))
	return cores.Share(own, machine)
}

// Leads reports whether this is the first rank.
func (w *World) Leads() bool { return w.rank == 0 }

// Ranks returns their number.
func (w *World) Ranks() int { return w.ranks }

// Traffic returns the totals so far.
func (w *World) Traffic() Traffic {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.traffic
}

// Close ends the other ranks' Serve if this is the first, and leaves MPI. No game of w may be
// used after it.
func (w *World) Close() {
	w.mu.Lock() // for good, since a load that was cancelled may still be on its way
	if w.Leads() {
		w.announce(&header{op: opQuit}, make([]int32, 2*w.ranks))
	}
	C.dg_finish()
}

func pointer[T byte | int32 | float64 | status | cores.Allowance](s []T) unsafe.Pointer {
	return unsafe.Pointer(unsafe.SliceData(s))
}

type element interface {
	byte | int | int32 | int64 | float32 | float64 | header
}

// view returns the memory of s as another type. All ranks have one architecture.
func view[To, From element](s []From) []To {
	var to To
	var from From
	if s == nil {
		return nil
	}
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(s))), uintptr(len(s))*unsafe.Sizeof(from)/unsafe.Sizeof(to))
}

func (w *World) announce(h *header, sizes []int32) {
	head := view[byte](unsafe.Slice(h, 1))
	all := slices.Concat(head, view[byte](sizes))
	C.dg_announce(pointer(all), C.int(len(all)))
	copy(view[byte](sizes), all[copy(head, all):])
	w.count(&w.traffic.Broadcast, len(all))
}

func (w *World) confer(own status) []status {
	all := make([]status, w.ranks)
	C.dg_confer(unsafe.Pointer(&own), pointer(all), C.int(unsafe.Sizeof(own)))
	w.count(&w.traffic.Gathered, (w.ranks-1)*int(unsafe.Sizeof(own)))
	return all
}

func (w *World) broadcast(bytes []byte) {
	if len(bytes) > 0 {
		C.dg_broadcast(pointer(bytes), C.int(len(bytes)))
		w.count(&w.traffic.Broadcast, len(bytes))
	}
}

// offsets returns where each rank's part starts, and where the last ends.
func offsets(sizes []int32) []int32 {
	starts := make([]int32, len(sizes)+1)
	for r, size := range sizes {
		starts[r+1] = starts[r] + size
	}
	return starts
}

func (w *World) scatter(bytes []byte, sizes []int32) {
	if starts := offsets(sizes); starts[w.ranks] > sizes[0] {
		C.dg_scatter(C.int(w.rank), pointer(bytes), (*C.int)(pointer(sizes)), (*C.int)(pointer(starts)))
		w.count(&w.traffic.Scattered, int(starts[w.ranks]-sizes[0]))
	}
}

func (w *World) gather(bytes []byte, sizes []int32) {
	if starts := offsets(sizes); starts[w.ranks] > sizes[0] {
		C.dg_gather(C.int(w.rank), pointer(bytes), (*C.int)(pointer(sizes)), (*C.int)(pointer(starts)))
		w.count(&w.traffic.Gathered, int(starts[w.ranks]-sizes[0]))
	}
}

func (w *World) sum(values []float64) {
	if len(values) > 0 {
		C.dg_sum(C.int(w.rank), (*C.double)(pointer(values)), C.int(len(values)))
		w.count(&w.traffic.Summed, 8*len(values))
	}
}

func (w *World) count(total *int64, bytes int) {
	*total += int64(bytes)
	w.traffic.Collectives++
}
