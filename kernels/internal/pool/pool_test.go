package pool

import (
	"context"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// team returns so many real threads, however few cores there are. They watch for work if told that they have cores.
func team(threads, cores int) Team {
	p := new(Pool)
	p.Init(threads, nil)
	p.crew.Store(newCrew(threads, threads, cores, &p.holds))
	return Team{Pool: p}
}

func eachRunsOnce(t *testing.T, team Team, random *rand.Rand, depth int) {
	counts := make([]int, random.IntN(3*team.Threads()+1))
	seed := random.Uint64()
	team.Each(len(counts), func(task int) {
		if counts[task]++; depth > 0 && task%8 == 0 {
			eachRunsOnce(t, team, rand.New(rand.NewPCG(seed, uint64(task))), depth-1)
		}
	})
	for task, count := range counts {
		if count != 1 {
			t.Errorf("task %d of %d ran %d times", task, len(counts), count)
		}
	}
}

func TestNestedForksFromSeveralCallersRunEachTaskOnce(t *testing.T) {
	for _, threads := range []int{1, 2, 7, 64, 192} {
		for _, cores := range []int{1, threads} {
			team := team(threads, cores)
			var callers sync.WaitGroup
			for caller := range 3 {
				callers.Go(func() {
					random := rand.New(rand.NewPCG(1, uint64(caller)))
					for round := range 400 / threads {
						if team.Pool.Hold(); round%2 == 0 {
							eachRunsOnce(t, team, random, 1)
						}
						team.Pool.Release()
						eachRunsOnce(t, team, random, 0)
					}
				})
			}
			callers.Wait()
		}
	}
}

func TestNestedForksOutnumberTheJobs(t *testing.T) {
	team := team(4, 4)
	var leaves atomic.Int32
	var descend func(depth int)
	descend = func(depth int) {
		team.Each(2, func(task int) {
			if task == 0 && depth > 0 {
				descend(depth - 1)
			} else {
				leaves.Add(1)
			}
		})
	}
	if descend(200); leaves.Load() != 202 {
		t.Errorf("%d leaves", leaves.Load())
	}
}

func TestAllThreadsWorkAtOnceAndThenEnd(t *testing.T) {
	team := team(16, 1)
	team.Pool.Hold()
	for range 20 {
		var met sync.WaitGroup
		met.Add(16)
		team.Each(16, func(int) { met.Done(); met.Wait() })
	}
	c := team.Pool.crew.Load()
	alive := func() (count int) {
		for c.awake.Load() > 0 {
			time.Sleep(time.Millisecond)
		}
		c.mu.Lock()
		defer c.mu.Unlock()
		for _, w := range c.resting {
			if w.alive {
				count++
			}
		}
		return count
	}
	if count := alive(); count != 15 {
		t.Errorf("%d workers sleep in a held pool", count)
	}
	if team.Pool.Release(); alive() != 0 {
		t.Error("workers outlive the hold")
	}
}

func TestThreadsBeyondTheCoresNeitherStartNorWatch(t *testing.T) {
	if c := newCrew(128, 2, 2, nil); c.width != 2 || c.patience == 0 {
		t.Errorf("128 threads on 2 cores: width %d, patience %d", c.width, c.patience)
	}
	if c := newCrew(128, 128, 2, nil); c.width != 128 || c.patience != 0 {
		t.Errorf("128 of Go's threads on 2 cores: width %d, patience %d", c.width, c.patience)
	}
}

func TestAForkAllocatesNothing(t *testing.T) {
	team := team(4, 1)
	team.Pool.Hold()
	defer team.Pool.Release()
	do := func(int) { runtime.Gosched() }
	if count := testing.AllocsPerRun(200, func() { team.Each(9, do) }); count != 0 {
		t.Errorf("%v allocations a fork", count)
	}
}

func TestCancelSkipsTheTasksThatHaveNotBegun(t *testing.T) {
	for _, threads := range []int{1, 7} {
		ctx, cancel := context.WithCancel(t.Context())
		team := team(threads, threads)
		team.Ctx = ctx
		var ran atomic.Int32
		team.Each(1000, func(int) { cancel(); ran.Add(1) })
		if count := int(ran.Load()); count < 1 || count > threads || team.Err() == nil {
			t.Errorf("%d tasks ran on %d threads", count, threads)
		}
	}
}

func TestAnAloofCallerHoldsALockThatOtherThreadsWant(t *testing.T) {
	team := team(7, 7)
	aloof := Team{Pool: team.Pool, Aloof: true}
	for range 200 {
		var once sync.Once
		var ran atomic.Int32
		team.Each(4, func(int) {
			team.Each(8, func(int) {
				once.Do(func() { aloof.Each(8, func(int) { runtime.Gosched(); ran.Add(1) }) })
			})
		})
		if ran.Load() != 8 {
			t.Fatalf("%d tasks ran", ran.Load())
		}
	}
}

func BenchmarkFork(b *testing.B) {
	threads := runtime.GOMAXPROCS(0)
	team, do := team(threads, threads), func(int) {}
	for b.Loop() {
		team.Each(threads, do)
	}
}
