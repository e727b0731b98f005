package peers

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"syscall"
	"testing"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/engine"
)

const (
	answer    = `echo '{"status": "solved", "seconds": 1, "x": [1], "y": [1]}'`
	smallRoom = 64 << 20
)

// TestMain lets this binary stand in for a peer that reserves much memory, and may touch it.
func TestMain(m *testing.M) {
	role := os.Getenv("MOCK_PEER")
	if role == "" {
		os.Exit(m.Run())
	}
	block, err := syscall.Mmap(-1, 0, 4*smallRoom, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		panic(err)
	}
	if role == "touches" {
		for at := 0; at < len(block); at += os.Getpagesize() {
			block[at] = 1
		}
		time.Sleep(time.Hour)
	}
	time.Sleep(700 * time.Millisecond) // long enough to be weighed
}

func TestOnlyResidentMemoryCounts(t *testing.T) {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	for role, want := range map[string]engine.Status{"reserves": engine.Solved, "touches": results.OutOfMemory} {
		p := mock(t, fmt.Sprintf("MOCK_PEER=%s %q\n%s", role, self, answer))
		p.memory = smallRoom
		if r := solve(t, p, time.Minute); r.Status != want {
			t.Errorf("a peer whose child %s memory: %v", role, r)
		}
	}
}

func TestAPeerThatTheKernelKillsIsOutOfMemory(t *testing.T) {
	if r := solve(t, mock(t, "kill -9 $$"), time.Minute); r.Status != results.OutOfMemory {
		t.Errorf("got %v", r)
	}
}

func TestNoChildOutlivesItsPeer(t *testing.T) {
	for name, c := range map[string]struct {
		script    string
		limit     time.Duration
		interrupt bool
	}{
		"at the limit": {"wait", time.Millisecond, false},
		"interrupted":  {"wait", time.Hour, true},
		"left behind":  {"exit", time.Hour, false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			// The pipe ends once every process that holds it has.
			read, write, err := os.Pipe()
			if err != nil {
				t.Fatal(err)
			}
			command := exec.Command("sh", "-c", "sleep 3600 & echo >&3; "+c.script)
			command.ExtraFiles = []*os.File{write}
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			if c.interrupt {
				go func() {
					_, _ = read.Read(make([]byte, 1))
					cancel()
				}()
			}
			_, _ = limits{solve: c.limit, memory: smallRoom}.run(ctx, command)
			_, _ = write.Close(), read.SetReadDeadline(time.Now().Add(time.Minute))
			if _, err := io.ReadAll(read); err != nil {
				t.Error(err)
			}
		})
	}
}
