package awkward

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// Fault is a way to fail.
type Fault string

// The faults.
const (
	Error       Fault = "error"
	Stall       Fault = "stall" // any stop above the target
	FalseSolved Fault = "false solved"
)

// Case is an awkward matrix or tree.
type Case interface {
	fmt.Stringer
	build(ctx context.Context) (game.Game, error)
	// certifiable reports whether float64 can hold the target. If not, a stall is no failure.
	certifiable() bool
	refute(c engine.Certificate) error
}

// Failure is a game that was not solved.
type Failure struct {
	Seed   uint64
	Case   Case
	Fault  Fault
	Detail string
}

func (f Failure) String() string {
	return fmt.Sprintf("seed %d, %s: %s: %s", f.Seed, f.Case, f.Fault, f.Detail)
}

// Sweep solves the games of seeds 1 to count, spread over the cores with one thread
// each. It returns how many it judged before ctx ended, and the failures by seed.
// limit bounds each solve; 0 means none.
func Sweep[C Case](ctx context.Context, draw func(seed uint64) C, method engine.Method, count int, limit time.Duration) (judged int, failures []Failure) {
	var (
		next    atomic.Uint64
		mutex   sync.Mutex
		workers sync.WaitGroup
	)
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for seed := next.Add(1); seed <= uint64(count); seed = next.Add(1) {
				c := draw(seed)
				fault, detail := try(ctx, c, method, limit)
				if ctx.Err() != nil {
					return
				}
				mutex.Lock()
				judged++
				if fault != "" {
					failures = append(failures, Failure{seed, c, fault, detail})
				}
				mutex.Unlock()
			}
		})
	}
	workers.Wait()
	slices.SortFunc(failures, func(a, b Failure) int { return cmp.Compare(a.Seed, b.Seed) })
	return judged, failures
}

// try solves g, and returns no fault if the answer is right.
func try(ctx context.Context, g Case, method engine.Method, limit time.Duration) (fault Fault, detail string) {
	defer func() {
		if cause := recover(); cause != nil { // or the seed would be lost
			fault, detail = Error, fmt.Sprint("panic: ", cause)
		}
	}()
	stored, err := g.build(ctx)
	if err != nil {
		return Error, err.Error()
	}
	result, err := engine.Solve(ctx, stored, engine.Options{Method: method, Delta: Delta, Threads: 1, TimeLimit: limit})
	if err != nil {
		return Error, err.Error()
	}
	if result.Status == engine.Stalled && !g.certifiable() {
		return "", ""
	}
	if result.Status != engine.Solved {
		return Stall, fmt.Sprintf("%s at %.3g of the range", result.Status, result.RelativeGap)
	}
	if err := g.refute(result.Certificate); err != nil {
		return FalseSolved, err.Error()
	}
	return "", ""
}
