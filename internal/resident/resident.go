package resident

import (
	"math"
	"runtime/debug"
	"sync/atomic"
)

const (
	// This share of the cap and these bytes are kept for what cannot ask: the collector's lag, stacks, small
	// allocations, and code that the step runs for the first time.
	reservedShare, reservedBytes = 1.0 / 8, 5 << 20
	// A buffer whose size is a free choice takes at most this share of the cap, so that a few fit in the reserve.
	scratchShare = 1.0 / 32
	// A step of fewer bytes is within the variation of an idle process.
	negligible = 256 << 10
)

// usage is the bytes that a process has in memory: its own, and pages of files.
type usage struct{ own, files float64 }

// budget is a cap on what a process takes beside what it took when idle.
type budget struct {
	limit, usable float64 // with the reserve, and without
	idle          usage
}

var current atomic.Pointer[budget]

func newBudget(limit float64, idle usage) *budget {
	return &budget{limit, max(negligible, (1-reservedShare)*limit-reservedBytes), idle}
}

// Cap limits the process to so many bytes beside those that it holds now. Only the first call
// with a limit above 0 has an effect, and only where the system tells the resident memory.
func Cap(limit int64) {
	if limit <= 0 {
		return
	}
	idle, known := measure()
	if !known {
		return
	}
	b := newBudget(float64(min(limit, math.MaxInt64/2)), idle)
	if current.CompareAndSwap(nil, b) {
		boundGarbage(b)
	}
}

// Usable returns the bytes that all steps together may take, which are infinite without a cap.
func Usable() float64 {
	if b := current.Load(); b != nil {
		return b.usable
	}
	return math.Inf(1)
}

// Room returns the bytes that a further step may take, which are infinite without a cap. If the
// step needs more, garbage goes back to the system first, so that it decides nothing.
func Room(need float64) float64 {
	b := current.Load()
	if b == nil {
		return math.Inf(1)
	}
	if room := b.room(); need <= room || need > b.usable {
		return room
	}
	debug.FreeOSMemory()
	return b.room()
}

// Scratch returns how many entries of so many bytes a buffer should have, if it would best have the wanted number.
func Scratch(wanted, entryBytes int) int {
	if b := current.Load(); b != nil {
		return int(min(float64(wanted), max(negligible, scratchShare*b.limit)/float64(entryBytes)))
	}
	return wanted
}

func (b *budget) room() float64 { return max(negligible, b.usable-b.held()) }

func (b *budget) held() float64 {
	now, _ := measure()
	return b.charge(now)
}

// charge is the part of a usage that counts. A mapped file does, unless it exceeds the cap
// alone: then it is solved from disk, and its pages are the system's cache.
func (b *budget) charge(u usage) float64 {
	files := u.files - b.idle.files
	if files > b.limit {
		files = 0
	}
	return u.own - b.idle.own + files
}
