package pool

import (
	"context"
	"sync/atomic"
)

// A stamp holds a fork's number above a count of tasks, so that one atomic word tells both.
type stamp uint64

const (
	countBits = 24
	mostTasks = 1<<countBits - 1
)

func (s stamp) fork() stamp { return s &^ mostTasks }

func (s stamp) count() int { return int(s & mostTasks) }

// apart keeps words on different cache lines, and off the pair of lines that some CPUs fetch together.
type apart [128]byte

// job is the room of one fork at a time. Its tasks are dealt in turn into a share for each thread.
// A thread takes its own share first, so that it meets the same tiles at every scan and writes to
// no cache line but its own. Then it takes from the others'.
type job struct {
	posted  atomic.Uint64 // a stamp: the fork and its tasks
	drained atomic.Uint64 // the same stamp, once every task has been claimed
	asleep  atomic.Bool   // the caller is
	do      func(task int)
	ctx     context.Context
	shares  []share
	due     []uint64 // what each share's count of finished tasks must reach
	_       apart
}

// share is never reset: a count that bears an older fork's number stands for 0.
type share struct {
	claimed  atomic.Uint64 // a stamp
	finished atomic.Uint64
	_        apart
}

func newJob(width int) *job { return &job{shares: make([]share, width), due: make([]uint64, width)} }

// post opens the job to other threads. They read do and ctx only while they hold an unfinished task.
func (j *job) post(ctx context.Context, s stamp, do func(task int)) {
	j.do, j.ctx = do, ctx
	for i := range j.dealt(s) {
		j.due[i] += uint64(j.size(s, i))
	}
	j.posted.Store(uint64(s))
}

// dealt is the number of shares that are not empty.
func (j *job) dealt(s stamp) int { return min(s.count(), len(j.shares)) }

func (j *job) size(s stamp, share int) int { return (s.count()-share-1)/len(j.shares) + 1 }

// work runs tasks of the fork s until none is unclaimed, and reports whether it ran any.
func (j *job) work(s stamp, home int) (ran bool) {
	dealt := j.dealt(s)
	for step := range dealt {
		if stamp(j.drained.Load()) == s {
			return ran
		}
		i := (home + step) % dealt
		for task, ok := j.claim(s, i); ok; task, ok = j.claim(s, i) {
			if j.ctx == nil || j.ctx.Err() == nil {
				j.do(task)
			}
			j.shares[i].finished.Add(1)
			ran = true
		}
	}
	if stamp(j.drained.Load()) != s {
		j.drained.Store(uint64(s))
	}
	return ran
}

func (j *job) claim(s stamp, share int) (task int, ok bool) {
	for word := &j.shares[share].claimed; ; {
		seen := stamp(word.Load())
		next := seen
		if seen.fork() != s.fork() {
			if stamp(j.posted.Load()) != s {
				return 0, false // the fork is over, and the share belongs to a later one
			}
			next = s.fork()
		}
		if next.count() == j.size(s, share) {
			return 0, false
		}
		if word.CompareAndSwap(uint64(seen), uint64(next+1)) {
			return share + next.count()*len(j.shares), true
		}
	}
}

// unfinished returns the first share, from the given one on, whose tasks have not all finished.
func (j *job) unfinished(s stamp, from int) (share int, found bool) {
	for share = from; share < j.dealt(s); share++ {
		if j.shares[share].finished.Load() != j.due[share] {
			return share, true
		}
	}
	return share, false
}
