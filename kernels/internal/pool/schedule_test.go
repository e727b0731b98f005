package pool

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

const ms = time.Millisecond

func leaves(times ...time.Duration) (tasks []Task) {
	for _, t := range times {
		tasks = append(tasks, Task{Last: t})
	}
	return tasks
}

func forking(before time.Duration, tasks []Task, last time.Duration) Task {
	return Task{Steps: []Step{{Before: before, Tasks: tasks}}, Last: last}
}

func TestSchedulesWithKnownAnswers(t *testing.T) {
	even := func(count int) []Task { return slices.Repeat(leaves(ms), count) }
	for name, c := range map[string]struct {
		task    Task
		threads int
		want    time.Duration
	}{
		"serial":                 {Task{Last: 5 * ms}, 64, 5 * ms},
		"one thread never forks": {forking(ms, even(8), ms), 1, 10 * ms},
		"Amdahl":                 {forking(2*ms, even(64), ms), 16, 7*ms + ForkCost},
		"a last short wave":      {forking(0, even(65), 0), 64, 2*ms + ForkCost},
		"few tasks":              {forking(0, even(3), 0), 64, ms + ForkCost},
		"the longest comes last": {forking(0, leaves(ms, ms, 4*ms), 0), 2, 5*ms + ForkCost},
		"the longest is first":   {forking(0, leaves(4*ms, ms, ms), 0), 2, 4*ms + ForkCost},
		"many empty forks":       {Task{Steps: slices.Repeat([]Step{{Tasks: leaves(0, 0)}}, 1000)}, 8, 1000 * ForkCost},
		"nested, with room":      {forking(0, slices.Repeat([]Task{forking(ms, even(4), ms)}, 2), 0), 8, 3*ms + 2*ForkCost},
		"nested, sharing":        {forking(0, slices.Repeat([]Task{forking(0, even(8), 0)}, 2), 0), 4, 4*ms + 2*ForkCost},
		"nested beside a leaf":   {forking(0, []Task{forking(0, even(6), 0), {Last: 2 * ms}}, 0), 2, 4*ms + 2*ForkCost},
	} {
		if got := c.task.On(c.threads); got != c.want {
			t.Errorf("%s: %v, not %v", name, got, c.want)
		}
	}
}

// randomTask also returns its longest chain and its number of forks.
func randomTask(random *rand.Rand, depth int) (task Task, chain time.Duration, forks int) {
	task.Last = time.Duration(random.IntN(1e6))
	chain = task.Last
	for range random.IntN(depth + 1) {
		step, longest := Step{Before: time.Duration(random.IntN(1e5))}, time.Duration(0)
		for range 2 + random.IntN(9) {
			child, length, more := randomTask(random, depth-1)
			step.Tasks, longest, forks = append(step.Tasks, child), max(longest, length), forks+more
		}
		task.Steps, chain, forks = append(task.Steps, step), chain+step.Before+ForkCost+longest, forks+1
	}
	return task, chain, forks
}

func TestSchedulesKeepGrahamsBounds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		task, chain, forks := randomTask(random, 3)
		threads := 2 + random.IntN(64)
		share := (task.Work() + time.Duration(forks)*ForkCost) / time.Duration(threads)
		if got := task.On(threads); got < max(share, chain) || got > share+chain {
			t.Fatalf("%v on %d threads, with a share of %v and a chain of %v", got, threads, share, chain)
		}
		if got := task.On(1 << 20); got != chain {
			t.Fatalf("%v on endless threads, with a chain of %v", got, chain)
		}
	}
}

func TestARecordKeepsTheTreeAndNamesItsForks(t *testing.T) {
	record, p := NewRecord(), new(Pool)
	p.Init(64, record)
	team := Team{Pool: p}
	var order []int
	team.Each(3, func(task int) {
		order = append(order, task)
		team.Each(2*task, func(int) {})
	})
	record.Stop()
	tasks := record.Root.Steps[0].Tasks
	if !slices.Equal(order, []int{0, 1, 2}) || len(tasks) != 3 || len(tasks[0].Steps) != 0 || len(tasks[2].Steps[0].Tasks) != 4 {
		t.Errorf("order %v, tasks %v", order, tasks)
	}
	if team.Width() != 64 {
		t.Error("work is not cut for the recorded threads")
	}
	record.Root.Steps[0].Before = time.Hour
	if worst := record.Root.Serial(2)[0]; worst.Time != time.Hour/2 || !strings.HasSuffix(worst.Name, "the start to pool."+t.Name()) {
		t.Errorf("the worst part is %v", worst)
	}
}
