package pool

import (
	"context"
	"runtime"
	"time"
)

// Task is what one thread did: stretches of its own work, each ended by a fork, and a last stretch.
type Task struct {
	Steps []Step
	Last  time.Duration
}

// Step is a stretch of serial work and the fork that follows it.
type Step struct {
	Before time.Duration
	Tasks  []Task
	site   site
}

// site is the top of the stack at a fork.
type site [6]uintptr

// Record times the tasks of Pools that all run on one goroutine.
type Record struct {
	Root    Task
	current *Task
	start   time.Time
	mark    time.Duration // when the current stretch began
}

// NewRecord returns a Record whose clock runs.
func NewRecord() *Record {
	r := &Record{start: time.Now()}
	r.current = &r.Root
	return r
}

// lap ends a stretch and begins the next.
func (r *Record) lap() time.Duration {
	began := r.mark
	r.mark = time.Since(r.start)
	return r.mark - began
}

// Stop ends the record.
func (r *Record) Stop() { r.Root.Last += r.lap() }

func (r *Record) fork(ctx context.Context, tasks int, do func(task int)) {
	parent, step := r.current, Step{Before: r.lap()}
	step.Tasks = make([]Task, tasks)
	runtime.Callers(3, step.site[:])
	r.lap() // the record's own work does not count
	for task := 0; task < tasks && (ctx == nil || ctx.Err() == nil); task++ {
		r.current = &step.Tasks[task]
		do(task)
		step.Tasks[task].Last = r.lap()
	}
	parent.Steps, r.current = append(parent.Steps, step), parent
	r.lap()
}
