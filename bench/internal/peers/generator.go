package peers

import (
	"bufio"
	"context"
	_ "embed"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
)

//go:embed method.py
var methodScript string

// Python's -c puts the working folder first on the path, where a file could hide a module that the script needs.
const leaveWorkingFolder = `import sys; sys.path[:] = [folder for folder in sys.path if folder]; `

// generator is a process that runs a user's method, and waits between requests.
type generator struct {
	requests, replies *os.File
	reader            *bufio.Reader
	kill              context.CancelFunc
	exited            chan struct{}
	exit              error // why the process ended, once exited is closed
}

// reply is a line from method.py.
type reply struct {
	Failure string
	At      int // the iteration that failed; 0 before the first

	Versions string
	Passes   float64 // in an iteration

	Iterations int // since the last reply
	Seconds    float64
	Ended      bool
}

// startGenerator leaves the time limits to the caller of [generator.receive].
func startGenerator(ctx context.Context, python string, threads int, l limits, args ...string) (*generator, error) {
	theirRequests, requests, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	replies, theirReplies, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, theirRequests.Close(), requests.Close())
	}
	// Unlike a peer, the method may need PYTHONPATH or the user's own packages, so there is no -I.
	script := leaveWorkingFolder + fmt.Sprintf(`exec(compile(%+q, "<dgfast>", "exec"))`, methodScript)
	command := exec.Command(python, append([]string{"-B", "-u", "-c", script}, args...)...)
	command.ExtraFiles, command.Env = []*os.File{theirRequests, theirReplies}, os.Environ()
	for _, library := range []string{"OPENBLAS", "MKL", "OMP"} {
		command.Env = append(command.Env, fmt.Sprint(library, "_NUM_THREADS=", results.ThreadsUsed(threads)))
	}
	ctx, kill := context.WithCancel(ctx)
	g := &generator{requests: requests, replies: replies, reader: bufio.NewReader(replies), kill: kill, exited: make(chan struct{})}
	const never = 100 * 365 * 24 * time.Hour
	l.loading = never
	go func() {
		_, g.exit = l.run(ctx, command)
		if command.ProcessState != nil && !errors.Is(g.exit, errMemory) {
			g.exit = fmt.Errorf("its process ended (%s)", command.ProcessState)
		}
		_, _ = theirRequests.Close(), theirReplies.Close() // which ends a wait for a reply
		close(g.exited)
	}()
	return g, nil
}

// request asks for some iterations, or for as many as begin within the given time.
func (g *generator) request(iterations int, within time.Duration) {
	_, _ = fmt.Fprintf(g.requests, "[%d, %g]\n", iterations, within.Seconds()) // receive reports a process that has ended
}

// receive reads a reply, and any pair into x and y. If none comes in time, the error is errTime.
func (g *generator) receive(patience time.Duration, x, y []float64) (r reply, err error) {
	if err := g.replies.SetReadDeadline(time.Now().Add(patience)); err != nil {
		return r, err
	}
	line, err := g.reader.ReadBytes('\n')
	if err == nil {
		err = json.Unmarshal(line, &r)
	}
	for _, z := range [][]float64{x, y} {
		if err == nil && r.Iterations > 0 {
			err = binary.Read(g.reader, binary.NativeEndian, z)
		}
	}
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		g.kill()
		return r, errTime
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		<-g.exited
		return r, g.exit
	case r.Failure != "":
		return r, inIteration(r.At, errors.New(r.Failure))
	}
	return r, err
}

func inIteration(iteration int, err error) error {
	if iteration == 0 {
		return err
	}
	return fmt.Errorf("iteration %d: %w", iteration, err)
}

// close gives the method a moment to run its finally clauses, and then ends its processes.
func (g *generator) close() {
	const moment = 2 * time.Second
	_ = g.requests.Close() // nothing is buffered
	select {
	case <-g.exited:
	case <-time.After(moment):
	}
	g.kill()
	<-g.exited
	_ = g.replies.Close() // it was only read
}
