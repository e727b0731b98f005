package peers

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// limits bound a peer together with the processes that it starts.
type limits struct {
	solve   time.Duration // by the peer's own clock
	loading time.Duration // before the peer starts that clock
	// memory is in resident bytes. A limit on addresses would stop OpenBLAS and Go,
	// which reserve far more than they touch.
	memory int64
	echo   io.Writer // gets a copy of stderr, unless it is nil
}

// limitsFor allows a peer nine tenths of the memory that is free.
func (p *Pool) limitsFor(solve, loading time.Duration) limits {
	return limits{solve: solve, loading: loading, memory: cmp.Or(p.memory, FreeMemory()/10*9)}
}

// overdue is the time after which a peer has had its limit, and a moment to hand in its answer.
func (l limits) overdue() time.Duration { return l.solve + l.solve/20 + time.Second }

// starting is the time allowed for an interpreter and its imports.
const starting = 5 * time.Second

// loadingTime is several times what a peer needs to start, and to read or generate g.
func loadingTime(g game.Game) time.Duration {
	if s, sparse := game.AsSparse(g); sparse {
		return starting + time.Duration(s.Nonzeros())*time.Microsecond
	}
	rows, cols := g.Size()
	return starting + time.Duration(rows)*time.Duration(cols)*40*time.Nanosecond
}

// slowerByNodes multiplies that time for a peer that reads a tree node by node.
const slowerByNodes = 40

// The reasons for which a peer is ended.
var (
	errTime   = errors.New("it passed its time limit")
	errMemory = errors.New("it needs more memory than is free")
)

// run returns a command's output, or else why there is none. No process of the
// command's group outlives it.
func (l limits) run(ctx context.Context, command *exec.Cmd) ([]byte, error) {
	runtime.LockOSThread() // the peer dies with the thread that starts it
	defer runtime.UnlockOSThread()
	var out bytes.Buffer
	stderr := &complaints{clockStarted: make(chan struct{}, 1), echo: l.echo}
	command.Stdout, command.Stderr, command.WaitDelay = &out, stderr, time.Second
	g, err := startGroup(command)
	if err != nil {
		return nil, err
	}
	exited := make(chan struct{})
	verdict := make(chan error)
	go func() {
		reason := l.watch(ctx, g, stderr.clockStarted, exited)
		g.kill()
		verdict <- reason
	}()
	err = command.Wait()
	close(exited)
	reason := <-verdict
	switch {
	case err == nil || errors.Is(err, exec.ErrWaitDelay):
		return out.Bytes(), nil
	case reason != nil:
		return nil, reason
	case killedOutright(command.ProcessState) || stderr.blameMemory():
		return nil, fmt.Errorf("%w: %s", errMemory, cmp.Or(stderr.last(), err.Error()))
	}
	return out.Bytes(), errors.New(cmp.Or(stderr.last(), err.Error()))
}

// watch returns the first reason to end g, or nil once its leader has exited.
func (l limits) watch(ctx context.Context, g *group, clockStarted, exited <-chan struct{}) error {
	const often = 50 * time.Millisecond // a process touches less than a gigabyte in this time
	deadline, weigh := time.NewTimer(l.loading+l.overdue()), time.Tick(often)
	for {
		select {
		case <-exited:
			return nil
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-clockStarted:
			deadline.Reset(l.overdue())
		case <-deadline.C:
			return errTime
		case <-weigh:
			if g.resident() > l.memory {
				return fmt.Errorf("%w: it was ended at %d MB", errMemory, l.memory/1e6)
			}
		}
	}
}

// noAnswer is the run of a peer that failed or was ended.
func noAnswer(err error, limit time.Duration) results.Run {
	switch {
	case errors.Is(err, errTime):
		return results.Run{Status: engine.TimeLimit, Elapsed: limit, Note: err.Error()}
	case errors.Is(err, errMemory):
		return results.Run{Status: results.OutOfMemory, Note: err.Error()}
	}
	return results.Run{Status: results.Failed, Note: err.Error()}
}

// clockLine is what a script writes to stderr as it begins the work that it times.
const clockLine = "dgfast: the clock starts\n"

// complaints keeps the end of a peer's stderr, and listens there for [clockLine].
type complaints struct {
	tail         []byte
	clockStarted chan struct{}
	echo         io.Writer
}

func (c *complaints) Write(text []byte) (int, error) {
	const kept = 4096
	if c.echo != nil {
		_, _ = c.echo.Write(text) // a lost log must not end the run
	}
	c.tail = append(c.tail, text...)
	if bytes.Contains(c.tail, []byte(clockLine)) {
		c.tail = bytes.ReplaceAll(c.tail, []byte(clockLine), nil)
		select {
		case c.clockStarted <- struct{}{}:
		default:
		}
	}
	c.tail = c.tail[max(0, len(c.tail)-kept):]
	return len(text), nil
}

// last returns the last line.
func (c *complaints) last() string {
	text := strings.TrimSpace(string(c.tail))
	return strings.TrimSpace(text[strings.LastIndexByte(text, '\n')+1:])
}

// blameMemory knows the words of Python, C++ and dgfast for a refused allocation.
func (c *complaints) blameMemory() bool {
	last := c.last()
	return strings.Contains(last, "MemoryError") || strings.Contains(last, "bad_alloc") || strings.Contains(last, "of memory")
}
