package pool

import (
	"context"
	"runtime"
	"sync/atomic"
	"time"
)

// spinTime is how long an idle thread watches for work before it gives up its
// core. Waking a sleeping thread costs as much as a whole scan of a small game,
// and an iteration's serial part is shorter than this.
const spinTime = 150 * time.Microsecond

// Pool shares tasks among goroutines. Helpers start on demand and end when
// idle, so an unused pool holds nothing.
type Pool struct {
	threads int32
	helpers atomic.Int32 // running helpers, less the callers that are asleep
	jobs    [8]atomic.Pointer[job]
}

type job struct {
	do       func(task int)
	tasks    int64
	claimed  atomic.Int64
	finished atomic.Int64
	done     chan struct{}
}

// work runs tasks until none is unclaimed, and reports whether it ran any.
func (j *job) work() (ran bool) {
	for j.claimed.Load() < j.tasks {
		task := j.claimed.Add(1) - 1
		if task >= j.tasks {
			break
		}
		j.do(int(task))
		ran = true
		if j.finished.Add(1) == j.tasks {
			close(j.done)
		}
	}
	return ran
}

func (p *Pool) run(tasks int, do func(task int)) {
	if tasks <= 1 || p.threads == 1 {
		for task := range tasks {
			do(task)
		}
		return
	}
	j := &job{do: do, tasks: int64(tasks), done: make(chan struct{})}
	for i := range p.jobs {
		if p.jobs[i].CompareAndSwap(nil, j) {
			defer p.jobs[i].Store(nil)
			break
		}
	}
	for started := 1; started < tasks && p.reserve(); started++ {
		go p.help()
	}
	j.work()
	if finished := func() bool { return j.finished.Load() == j.tasks }; !p.spin(finished) {
		p.helpers.Add(-1) // lend this thread to nested jobs while asleep
		<-j.done
		p.helpers.Add(1)
	}
}

// reserve takes the right to run one more helper.
func (p *Pool) reserve() bool {
	for {
		n := p.helpers.Load()
		if n >= p.threads-1 {
			return false
		}
		if p.helpers.CompareAndSwap(n, n+1) {
			return true
		}
	}
}

func (p *Pool) help() {
	for {
		p.spin(func() bool { return p.helpers.Load() >= p.threads })
		p.helpers.Add(-1)
		// A job posted a moment ago saw this helper as running and started none.
		if p.open() == nil || !p.reserve() {
			return
		}
	}
}

// open returns a job with unclaimed tasks, or nil.
func (p *Pool) open() *job {
	for i := range p.jobs {
		if j := p.jobs[i].Load(); j != nil && j.claimed.Load() < j.tasks {
			return j
		}
	}
	return nil
}

// spin works on open jobs until stop holds (true) or it has idled for spinTime.
func (p *Pool) spin(stop func() bool) bool {
	const pollsPerCheck = 2048
	idleSince := time.Now()
	for polls := 1; !stop(); polls++ {
		if j := p.open(); j != nil && j.work() {
			idleSince, polls = time.Now(), 0
		} else if polls%pollsPerCheck == 0 {
			if time.Since(idleSince) > spinTime {
				return false
			}
			runtime.Gosched()
		}
	}
	return true
}

// Team is a Pool's threads under a context.
type Team struct {
	Pool *Pool
	Ctx  context.Context // nil means none
}

// Init sets the most threads that p keeps busy.
func (p *Pool) Init(threads int) { p.threads = int32(threads) }

// Threads is the most threads that t keeps busy.
func (t Team) Threads() int { return int(t.Pool.threads) }

// Each calls do(0), …, do(tasks−1) and waits for them. It skips those that begin after the context ends.
func (t Team) Each(tasks int, do func(task int)) {
	if t.Ctx == nil {
		t.Pool.run(tasks, do)
		return
	}
	t.Pool.run(tasks, func(task int) {
		if t.Ctx.Err() == nil {
			do(task)
		}
	})
}

// Err returns the context's error, if any.
func (t Team) Err() error {
	if t.Ctx == nil {
		return nil
	}
	return t.Ctx.Err()
}
