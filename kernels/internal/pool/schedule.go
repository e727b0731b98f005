package pool

import (
	"container/heap"
	"time"
)

// ForkCost is what the model charges for handing out a fork's tasks and hearing of their end.
const ForkCost = 2 * time.Microsecond

// Work is the time of t on one thread.
func (t *Task) Work() time.Duration {
	work := t.Last
	for _, s := range t.Steps {
		work += s.Before
		for i := range s.Tasks {
			work += s.Tasks[i].Work()
		}
	}
	return work
}

// On is the time of t on so many threads. A thread that falls free takes the next task of the latest
// fork that has one, and the thread that ends a fork's last task goes on with the task that forked.
func (t *Task) On(threads int) time.Duration {
	if threads <= 1 {
		return t.Work()
	}
	s := schedule{free: threads - 1}
	s.resume(&progress{task: t})
	for len(s.running) > 0 {
		p, _ := heap.Pop(&s.running).(*progress)
		s.now = p.until
		s.endStretch(p)
		s.handOut()
	}
	return s.now
}

type schedule struct {
	now     time.Duration
	free    int
	running byEnd
	open    []*progress // tasks whose fork has tasks to hand out
}

// progress is how far a task has come.
type progress struct {
	task              *Task
	parent            *progress
	step              int
	started, finished int // of that step's tasks
	until             time.Duration
}

// resume begins p's next stretch, on a thread that it already has.
func (s *schedule) resume(p *progress) {
	p.until = s.now + p.task.Last
	if p.step < len(p.task.Steps) {
		p.until = s.now + p.task.Steps[p.step].Before + ForkCost
	}
	heap.Push(&s.running, p)
}

func (s *schedule) endStretch(p *progress) {
	if p.step < len(p.task.Steps) {
		p.started, p.finished, s.open = 0, 0, append(s.open, p)
	} else if parent := p.parent; parent != nil {
		parent.finished++
		if parent.finished == len(parent.task.Steps[parent.step].Tasks) {
			parent.step++
			s.resume(parent)
			return
		}
	}
	s.free++
}

func (s *schedule) handOut() {
	for ; s.free > 0 && len(s.open) > 0; s.free-- {
		p := s.open[len(s.open)-1]
		tasks := p.task.Steps[p.step].Tasks
		s.resume(&progress{task: &tasks[p.started], parent: p})
		p.started++
		if p.started == len(tasks) {
			s.open = s.open[:len(s.open)-1]
		}
	}
}

// byEnd is a heap of the stretches under way.
type byEnd []*progress

func (h byEnd) Len() int           { return len(h) }
func (h byEnd) Less(i, j int) bool { return h[i].until < h[j].until }
func (h byEnd) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }

func (h *byEnd) Push(x any) {
	p, _ := x.(*progress)
	*h = append(*h, p)
}

func (h *byEnd) Pop() any {
	p := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return p
}
