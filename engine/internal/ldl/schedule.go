package ldl

import (
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
)

// task is some neighbouring supernodes that one thread factors in turn, or one large front that all share.
type task struct {
	from, to int32
	shared   bool
	room     int64 // for the updates that stay within it
}

const (
	// A front with this much work is shared among the threads.
	sharedWork = 1 << 23
	// A task has a share of all the work, within bounds: long enough to be worth a thread, and short enough to be cancelled soon.
	tasksWanted, leastWork, mostWork = 256, 1 << 19, 1 << 28
)

// effort is a supernode's work with its overheads.
func (s node) effort() float64 {
	return s.work() + 2000 + 16*float64(s.below)*float64(s.below) + 16*s.entries()
}

// cutTasks cuts the supernodes where the tree branches into subtrees that are worth a task each.
func (o *Order) cutTasks() (tasks []task) {
	n := len(o.nodes)
	weight, leftmost, heavyChildren, total := make([]float64, n), []int32(vec.NewForest(n)), make([]int32, n), 0.0
	for k, s := range o.nodes {
		weight[k], total = weight[k]+s.effort(), total+s.effort()
		if s.parent != none {
			weight[s.parent], leftmost[s.parent] = weight[s.parent]+weight[k], min(leftmost[s.parent], leftmost[k])
		}
	}
	grain := min(max(total/tasksWanted, leastWork), mostWork)
	opens := make([]int32, n) // the largest subtree that starts at a leaf
	for k, s := range o.nodes {
		opens[leftmost[k]] = int32(k)
		if s.parent != none && weight[k] > grain/2 {
			heavyChildren[s.parent]++
		}
	}
	held := 0.0
	for k, s := range o.nodes {
		shared, cut := s.work() >= sharedWork, weight[k] > grain && (heavyChildren[k] > 1 || held >= grain)
		if leftmost[k] == int32(k) {
			top := o.nodes[opens[k]].parent
			cut = weight[opens[k]] > grain/2 || held >= grain && (top == none || weight[top] > grain)
		}
		if k == 0 || cut || shared || tasks[len(tasks)-1].shared {
			tasks, held = append(tasks, task{from: int32(k), shared: shared}), 0
		}
		tasks[len(tasks)-1].to, held = int32(k)+1, held+s.effort()
	}
	return tasks
}

// cutLevels groups the tasks so that each needs only those of earlier levels. It returns each supernode's level.
func (o *Order) cutLevels(tasks []task) (levelOf []int) {
	levelOf = make([]int, len(o.nodes)) // until its task is reached, the least that its children allow
	for k := range tasks {
		t := &tasks[k]
		level := slices.Max(levelOf[t.from:t.to])
		for s := t.from; s < t.to; s++ {
			levelOf[s] = level
			if o.nodes[s].parent >= t.to {
				levelOf[o.nodes[s].parent] = max(levelOf[o.nodes[s].parent], level+1)
			}
		}
		if level == len(o.levels) {
			o.levels = append(o.levels, nil)
		}
		o.levels[level] = append(o.levels[level], t)
	}
	return levelOf
}

// placeUpdates gives each update an offset, and sets the size of the room that tasks share.
// One that leaves its task lies in that room, from its level to its parent's. Any other lies in the
// task's own, and its offset is complemented.
func (o *Order) placeUpdates(levelOf []int) {
	type block struct {
		from, to int64
		until    int
	}
	var taken []block // in order
	o.offsets = make([]int64, len(o.nodes))
	for level, tasks := range o.levels {
		taken = slices.DeleteFunc(taken, func(b block) bool { return b.until < level })
		for _, t := range tasks {
			b := block{}
			for s := t.from; s < t.to; s++ {
				if n := o.nodes[s]; n.parent >= t.to {
					o.offsets[s], b.to, b.until = b.to, b.to+int64(n.below)*int64(n.below), max(b.until, levelOf[n.parent])
				}
			}
			at := 0
			for ; at < len(taken) && taken[at].from < b.to; at++ {
				b.from, b.to = taken[at].to, b.to+taken[at].to-b.from
			}
			taken, o.shared = slices.Insert(taken, at, b), max(o.shared, b.to)
			for s := t.from; s < t.to; s++ {
				o.offsets[s] += b.from
			}
			o.stackUpdates(t)
		}
	}
}

// stackUpdates places the updates that stay within a task on two stacks, by the parity of their depth.
// A front's children are then the top of the one, and its own update goes on the other.
func (o *Order) stackUpdates(t *task) {
	inside := func(s int32) bool { return o.nodes[s].parent != none && o.nodes[s].parent < t.to }
	side, owed := make([]int, t.to-t.from), make([]int64, t.to-t.from)
	for s := t.to - 1; s >= t.from; s-- {
		if inside(s) {
			side[s-t.from] = 1 - side[o.nodes[s].parent-t.from]
		}
	}
	var top, highest [2]int64
	for s := t.from; s < t.to; s++ {
		own := side[s-t.from]
		top[1-own] -= owed[s-t.from]
		if inside(s) {
			size := int64(o.nodes[s].below) * int64(o.nodes[s].below)
			o.offsets[s], top[own] = top[own], top[own]+size
			owed[o.nodes[s].parent-t.from], highest[own] = owed[o.nodes[s].parent-t.from]+size, max(highest[own], top[own])
		}
	}
	for s := t.from; s < t.to; s++ {
		if inside(s) {
			o.offsets[s] = ^(o.offsets[s] + int64(side[s-t.from])*highest[0])
		}
	}
	t.room = highest[0] + highest[1]
}
