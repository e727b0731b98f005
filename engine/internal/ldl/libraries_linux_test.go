package ldl

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
	"testing"

	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
)

// inHost reports whether testdata/host.c is preloaded. If it is not, it runs the test in a process where it is.
func inHost(t *testing.T) bool {
	if os.Getenv("DGFAST_TEST_HOST") != "" {
		return true
	}
	host := filepath.Join(t.TempDir(), "host.so")
	build := exec.CommandContext(t.Context(), "cc", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", "-o", host, "testdata/host.c", "-ldl")
	test := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	test.Env = append(os.Environ(), "DGFAST_TEST_HOST=yes", "LD_PRELOAD="+host)
	for _, command := range []*exec.Cmd{build, test} {
		if output, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, output[max(0, len(output)-4000):])
		}
	}
	return false
}

type libraryCall struct {
	library string // as FAIL_MALLOC names it
	run     func(context.Context) (string, error)
}

// libraryCalls has each call of a library on a mesh, METIS's first.
func libraryCalls(side int) []libraryCall {
	a, _ := mesh(side)
	g, _, _ := a.graph()
	ones := slices.Repeat([]int32{1}, g.size())
	text := func(answer any, err error) (string, error) { return fmt.Sprint(answer), err }
	return []libraryCall{
		{"metis", func(ctx context.Context) (string, error) { return text(g.separate(ctx, ones)) }},
		{"metis", func(ctx context.Context) (string, error) { return text(DissectGraph(ctx, g.start, g.index, ones)) }},
		{"amd", func(ctx context.Context) (string, error) { return text(g.minimumDegree(ctx, nil)) }},
		{"amd", func(ctx context.Context) (string, error) { return text(g.minimumDegree(ctx, ones)) }},
	}
}

func TestAnyAllocationOfALibraryMayFail(t *testing.T) {
	if !inHost(t) {
		return
	}
	for k, call := range libraryCalls(9) {
		t.Setenv("FAIL_MALLOC", call.library+" 0")
		want := gametest.Must(call.run(t.Context()))
		for failing := 1; ; failing++ {
			t.Setenv("FAIL_MALLOC", fmt.Sprint(call.library, " ", failing))
			got, err := call.run(t.Context())
			if err == nil && got == want && failing > 1 {
				break
			}
			if !errors.Is(err, sysmem.ErrShort) || !errors.Is(err, ErrTooLarge) {
				t.Fatalf("call %d, allocation %d: got the error %v, and the same answer: %v", k, failing, err, got == want)
			}
		}
	}
}

func TestMETISSharesNoRandomNumbersWithTheHostOrItself(t *testing.T) {
	if !inHost(t) {
		return
	}
	calls := libraryCalls(20)[:2]
	want := []string{gametest.Must(calls[0].run(t.Context())), gametest.Must(calls[1].run(t.Context()))}
	t.Setenv("DRAW_RAND", "yes")
	var wg sync.WaitGroup
	for k := range 8 {
		wg.Go(func() {
			if got, err := calls[k%2].run(t.Context()); err != nil || got != want[k%2] {
				t.Errorf("call %d has another answer, or the error %v", k%2, err)
			}
		})
	}
	wg.Wait()
}

// A handler that METIS has put back by signal() serves only once, and on the wrong stack.
func TestSignalsStillArriveAfterMETIS(t *testing.T) {
	if !inHost(t) {
		return
	}
	arrived := make(chan os.Signal, 1)
	signal.Notify(arrived, syscall.SIGTERM)
	for _, call := range libraryCalls(9)[:2] {
		gametest.Must(call.run(t.Context()))
	}
	for range 3 {
		gametest.Must(0, syscall.Kill(os.Getpid(), syscall.SIGTERM))
		if got := <-arrived; got != syscall.SIGTERM {
			t.Errorf("got %v", got)
		}
	}
}
