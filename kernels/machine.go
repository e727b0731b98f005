package kernels

import (
	"context"
	"fmt"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/dgfast/dgfast/kernels/internal/pool"
	"github.com/dgfast/dgfast/kernels/internal/simd"
)

// MaxThreads is the most threads that a Machine accepts.
const MaxThreads = 4096

// tiers lists what this CPU and this build can run, best first.
var tiers = sync.OnceValue(func() []*simd.Tier {
	return append(append(simd.Vectorised(), blasTiers()...), &simd.Plain)
})

// Tiers names the tiers that this CPU can run, best first.
func Tiers() []string {
	var names []string
	for _, t := range tiers() {
		names = append(names, t.Name)
	}
	return names
}

// Machine runs kernels on one tier with a bounded number of threads. It is safe
// for concurrent use and needs no closing.
type Machine struct {
	tier *simd.Tier
	team pool.Team
}

// New returns a Machine on the named tier: "avx512", "avx2", "neon", "blas" or
// "go". The names "" and "auto" choose the best that the CPU has, and 0 threads
// means all cores.
func New(tierName string, threads int) (*Machine, error) {
	return NewIn(context.Background(), tierName, threads)
}

// NewIn is New for work that may be timed: see [Record]. The end of ctx means nothing to it.
func NewIn(ctx context.Context, tierName string, threads int) (*Machine, error) {
	if threads < 0 || threads > MaxThreads {
		return nil, fmt.Errorf("threads must be between 1 and %d, not %d", MaxThreads, threads)
	}
	if threads == 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	for _, t := range tiers() {
		if tierName == "" || tierName == "auto" || tierName == t.Name {
			both := &struct {
				machine Machine
				pool    pool.Pool
			}{}
			record, _ := ctx.Value(recordingKey{}).(*pool.Record)
			both.pool.Init(threads, record)
			both.machine = Machine{tier: t, team: pool.Team{Pool: &both.pool}}
			return &both.machine, nil
		}
	}
	return nil, fmt.Errorf("kernel %q is not available on this CPU; choose auto, %s", tierName, strings.Join(Tiers(), ", "))
}

// Tier names the tier in use.
func (m *Machine) Tier() string { return m.tier.Name }

// Threads is the most threads that the Machine keeps busy.
func (m *Machine) Threads() int { return m.team.Threads() }

// Each calls do(0), …, do(tasks−1) on the Machine's threads and waits for them.
// Calls may nest: a thread that runs out of tasks helps with the others' work.
func (m *Machine) Each(tasks int, do func(task int)) { m.team.Each(tasks, do) }

// Hold keeps the Machine's threads ready from one kernel to the next, until [Machine.Release].
// They sleep when idle, where otherwise they would end.
func (m *Machine) Hold() { m.team.Pool.Hold() }

// Release undoes one Hold.
func (m *Machine) Release() { m.team.Pool.Release() }

// Once is once.Do for work on the Machine's threads that their other tasks may wait for.
// The Machine that it hands to do runs to the end, whatever the context.
func (m *Machine) Once(once *sync.Once, do func(m *Machine)) {
	once.Do(func() { do(&Machine{tier: m.tier, team: pool.Team{Pool: m.team.Pool, Aloof: true}}) })
}

// Try is Each for tasks that can fail. It returns the error of the first task
// that did, in task order, and skips those after it.
func (m *Machine) Try(tasks int, do func(task int) error) error {
	var mu sync.Mutex
	var failure error
	var failedAt atomic.Int64
	failedAt.Store(int64(tasks))
	m.Each(tasks, func(task int) {
		if int64(task) > failedAt.Load() {
			return
		}
		if err := do(task); err != nil {
			mu.Lock()
			defer mu.Unlock()
			if int64(task) < failedAt.Load() {
				failedAt.Store(int64(task))
				failure = err
			}
		}
	})
	if failure != nil {
		return failure
	}
	return m.Err()
}

// Until returns a Machine on the same threads whose kernels return early once
// ctx ends. Their output then means nothing: check Err after each call.
func (m *Machine) Until(ctx context.Context) *Machine {
	if m.team.Ctx == nil && ctx.Done() == nil {
		return m
	}
	return &Machine{tier: m.tier, team: pool.Team{Pool: m.team.Pool, Ctx: ctx, Aloof: m.team.Aloof}}
}

// Err returns the error of the context given to Until, if any.
func (m *Machine) Err() error { return m.team.Err() }

// scratch is room for one call's partial sums and index lists.
type scratch struct {
	floats  []float64
	weights []float64
	index   []int
	sums    []int32
	buffer  Buffer
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

func borrow() *scratch { return scratches.Get().(*scratch) }

func (s *scratch) giveBack() { scratches.Put(s) }

func ceilDiv(a, b int) int { return (a + b - 1) / b }
