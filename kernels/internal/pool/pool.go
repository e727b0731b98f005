package pool

import (
	"context"
	"runtime"
	"sync/atomic"
)

// Pool shares tasks among goroutines. Its workers start on demand. While it is held they sleep
// when idle, and otherwise they end, so an unused Pool holds nothing.
type Pool struct {
	threads int
	record  *Record
	holds   atomic.Int32
	crew    atomic.Pointer[crew] // made at the first fork, which a small game never reaches
}

// Init sets the most threads that p keeps busy. With a record, p runs every task on the caller instead.
func (p *Pool) Init(threads int, record *Record) { p.threads, p.record = threads, record }

// Hold keeps the workers from ending until Release.
func (p *Pool) Hold() { p.holds.Add(1) }

// Release undoes one Hold.
func (p *Pool) Release() {
	if p.holds.Add(-1) == 0 {
		if c := p.crew.Load(); c != nil {
			c.dismiss()
		}
	}
}

func (p *Pool) gather() *crew {
	if p.crew.Load() == nil {
		p.crew.CompareAndSwap(nil, newCrew(p.threads, runtime.GOMAXPROCS(0), runtime.NumCPU(), &p.holds))
	}
	return p.crew.Load()
}

// Team is a Pool's threads under a context.
type Team struct {
	Pool *Pool
	Ctx  context.Context // nil means none
	// Aloof keeps a caller that waits for its tasks from taking up others', which might need a lock that it holds.
	Aloof bool
}

// Threads is the most threads that t keeps busy.
func (t Team) Threads() int { return t.Pool.threads }

// Width is how many tasks can run at once. Work whose result does not depend on its cuts may be cut by it.
func (t Team) Width() int {
	switch p := t.Pool; {
	case p.record != nil:
		return p.threads
	case p.threads == 1:
		return 1
	default:
		return p.gather().width
	}
}

// Each calls do(0), …, do(tasks−1) and waits for them. It skips those that begin after the context ends.
func (t Team) Each(tasks int, do func(task int)) {
	switch p := t.Pool; {
	case tasks > 1 && p.record != nil:
		p.record.fork(t.Ctx, tasks, do)
	case tasks > mostTasks:
		t.Each(mostTasks, do)
		t.Each(tasks-mostTasks, func(task int) { do(mostTasks + task) })
	case tasks > 1 && p.threads > 1 && p.gather().fork(t, tasks, do):
	default:
		for task := 0; task < tasks && t.Err() == nil; task++ {
			do(task)
		}
	}
}

// Err returns the context's error, if any.
func (t Team) Err() error {
	if t.Ctx == nil {
		return nil
	}
	return t.Ctx.Err()
}
