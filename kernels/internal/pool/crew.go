package pool

import (
	"math/bits"
	"sync"
	"sync/atomic"
)

// crew is a Pool's workers and its open forks.
type crew struct {
	width    int // the workers and one caller
	patience patience
	jobs     [64]atomic.Pointer[job]
	_        apart

	// Only a fork writes these, so the threads that watch them do not disturb each other.
	news  atomic.Uint64 // changes when a fork has been posted
	_     apart
	forks atomic.Uint64
	taken atomic.Uint64 // a bit for each job in use
	_     apart

	awake  atomic.Int32 // workers
	dozing atomic.Int32 // callers asleep on woken
	holds  *atomic.Int32

	mu      sync.Mutex
	woken   sync.Cond
	resting []*worker
}

type worker struct {
	home  int
	alive bool // it has a goroutine
	wake  chan bool
}

// newCrew makes no more workers than could ever run at once. Calls into C run outside
// the limit on Go's threads, so that is the larger of the two counts.
func newCrew(threads, goThreads, cores int, holds *atomic.Int32) *crew {
	c := &crew{width: min(threads, max(goThreads, cores)), holds: holds}
	c.patience, c.woken.L = newPatience(c.width, min(goThreads, cores)), &c.mu
	for home := c.width - 1; home > 0; home-- {
		c.resting = append(c.resting, &worker{home: home, wake: make(chan bool, 1)})
	}
	return c
}

// fork runs the tasks, unless there is no room for one more job.
func (c *crew) fork(t Team, tasks int, do func(task int)) bool {
	slot, alone, ok := c.takeSlot()
	if !ok {
		return false
	}
	j := c.jobs[slot].Load()
	if j == nil {
		j = newJob(c.width)
		c.jobs[slot].Store(j)
	}
	s := stamp(c.forks.Add(1)<<countBits) + stamp(tasks)
	j.post(t.Ctx, s, do)
	c.news.Add(1)
	if awake := int(c.awake.Load()); awake < c.width-1 {
		if !alone {
			awake = 0 // they may all be busy
		}
		c.rouse(tasks - 1 - awake)
	}
	if c.dozing.Load() > 0 {
		c.wakeCallers()
	}
	j.work(s, 0)
	c.await(j, s, t.Aloof)
	j.do, j.ctx = nil, nil
	c.taken.And(^(1 << slot))
	return true
}

func (c *crew) takeSlot() (slot int, alone, ok bool) {
	for c.width > 1 {
		taken := c.taken.Load()
		slot = bits.TrailingZeros64(^taken)
		if slot == len(c.jobs) {
			break
		}
		if c.taken.CompareAndSwap(taken, taken|1<<slot) {
			return slot, taken == 0, true
		}
	}
	return 0, false, false
}

// help works on the open forks that are later than the given one, and reports whether it ran a task.
func (c *crew) help(home int, after stamp) (ran bool) {
	for taken := c.taken.Load(); taken != 0; taken &= taken - 1 {
		j := c.jobs[bits.TrailingZeros64(taken)].Load()
		if j == nil {
			continue
		}
		if s := stamp(j.posted.Load()); s > after && j.work(s, home) {
			ran = true
			if j.asleep.Load() {
				c.wakeCallers()
			}
		}
	}
	return ran
}

// await returns when the tasks of j have finished. Meanwhile it helps with later forks only:
// they may be its own tasks', whereas a task of an earlier one could keep it long after.
func (c *crew) await(j *job, s stamp, aloof bool) {
	watch, seen := c.patience.watch(), uint64(0)
	for share, waits := j.unfinished(s, 0); waits; share, waits = j.unfinished(s, share) {
		if news := c.news.Load(); news != seen {
			seen = news
			if !aloof && c.help(0, s) {
				watch = c.patience.watch()
			}
		} else if !watch.goOn(true) {
			c.doze(j, s, seen)
		}
	}
}

// doze sleeps until j has finished, or there is a new fork.
func (c *crew) doze(j *job, s stamp, seen uint64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	j.asleep.Store(true)
	c.dozing.Add(1)
	for _, waits := j.unfinished(s, 0); waits && c.news.Load() == seen; _, waits = j.unfinished(s, 0) {
		c.woken.Wait()
	}
	c.dozing.Add(-1)
	j.asleep.Store(false)
}

func (c *crew) wakeCallers() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.woken.Broadcast()
}

// rouse sets so many resting workers going.
func (c *crew) rouse(count int) {
	if count <= 0 {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for ; count > 0 && len(c.resting) > 0; count-- {
		w := c.resting[len(c.resting)-1]
		c.resting = c.resting[:len(c.resting)-1]
		c.awake.Add(1)
		if w.alive {
			w.wake <- true
		} else {
			w.alive = true
			go c.serve(w)
		}
	}
}

func (c *crew) serve(w *worker) {
	watch, seen := c.patience.watch(), uint64(0)
	for {
		if news := c.news.Load(); news != seen {
			seen = news
			if c.help(w.home, 0) {
				watch = c.patience.watch()
			}
		} else if !watch.goOn(c.holds.Load() > 0) {
			if !c.rest(w, seen) {
				return
			}
			watch = c.patience.watch()
		}
	}
}

// rest sleeps while the Pool is held, and reports whether the worker is wanted again.
func (c *crew) rest(w *worker, seen uint64) bool {
	c.mu.Lock()
	c.awake.Add(-1)
	if c.news.Load() != seen { // that fork may have counted on this worker
		c.awake.Add(1)
		c.mu.Unlock()
		return true
	}
	stays := c.holds.Load() > 0
	w.alive, c.resting = stays, append(c.resting, w)
	wake := w.wake
	c.mu.Unlock()
	return stays && <-wake
}

// dismiss ends the workers that sleep.
func (c *crew) dismiss() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, w := range c.resting {
		if w.alive {
			close(w.wake)
			w.alive, w.wake = false, make(chan bool, 1)
		}
	}
}
