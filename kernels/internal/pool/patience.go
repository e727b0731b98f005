package pool

import (
	"runtime"
	"time"
)

const (
	// Waking a thread costs as much as a whole scan of a small game, and an iteration's serial part is shorter than this.
	shortWatch = 150 * time.Microsecond
	// The runtime wakes its threads one after another, so each further sleeper adds about this much to a fork.
	wakeTime = 50 * time.Microsecond
)

// patience is how long an idle thread watches for work before it gives up its core: about what
// sleeping would cost. Where threads outnumber cores it is nothing, since a watcher would keep
// a core from the thread that it waits for.
type patience time.Duration

func newPatience(threads, cores int) patience {
	if threads > cores {
		return 0
	}
	return patience(shortWatch + time.Duration(threads)*wakeTime)
}

// watch is one spell of waiting.
type watch struct {
	limit   time.Duration
	polls   int
	since   time.Time
	yielded time.Duration
}

func (p patience) watch() watch { return watch{limit: time.Duration(p)} }

// goOn pauses for a moment, and reports whether to look again. The watch is short unless more work is expected.
func (w *watch) goOn(expected bool) bool {
	const pollsPerCheck, yields = 64, 8
	if w.limit == 0 {
		return false
	}
	pause()
	w.polls++
	if w.polls%pollsPerCheck != 0 {
		return true
	}
	if w.since.IsZero() {
		w.since = time.Now()
	}
	waited := time.Since(w.since)
	if waited > w.limit || !expected && waited > shortWatch {
		w.limit = 0
		return false
	}
	if waited > w.yielded+w.limit/yields { // seldom, for it takes a lock that all threads share
		w.yielded = waited
		runtime.Gosched()
	}
	return true
}
