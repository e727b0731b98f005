package peers

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// mock returns a pool whose interpreter is a shell script.
func mock(t *testing.T, script string) *Pool {
	t.Helper()
	python := filepath.Join(t.TempDir(), "python")
	if err := os.WriteFile(python, []byte("#!/bin/sh\n[ \"$2\" = -c ] && exit\n"+script), 0o700); err != nil {
		t.Fatal(err)
	}
	p := &Pool{Python: python}
	t.Cleanup(func() {
		if err := p.Forget(); err != nil {
			t.Error(err)
		}
	})
	return p
}

func solve(t *testing.T, p *Pool, limit time.Duration) results.Run {
	t.Helper()
	g, err := game.FromSlice(1, 1, []float64{1})
	if err != nil {
		t.Fatal(err)
	}
	r, _, _, err := p.Solve(t.Context(), results.Cell{Method: "highs-ipm"}, g, limit)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestAPeerTimesItself(t *testing.T) {
	r := solve(t, mock(t, `echo '{"status": "solved", "seconds": 7, "x": [1], "y": [1]}'`), time.Minute)
	if r.Status != engine.Solved || r.Elapsed != 7*time.Second {
		t.Errorf("got %v", r)
	}
}

func TestAFailureGivesThePeersLastWords(t *testing.T) {
	r := solve(t, mock(t, "echo Traceback >&2; echo ValueError >&2; exit 1"), time.Minute)
	if r.Status != results.Failed || r.Note != "ValueError" {
		t.Errorf("got %v", r)
	}
}

func TestAPeerThatOverrunsIsEndedAtItsLimit(t *testing.T) {
	const limit = time.Millisecond
	r := solve(t, mock(t, "printf '"+clockLine+"' >&2; exec sleep 3600"), limit)
	if r.Status != engine.TimeLimit || r.Elapsed != limit {
		t.Errorf("got %v", r)
	}
}

func TestTheLimitRunsFromThePeersOwnClock(t *testing.T) {
	command := exec.Command("sh", "-c", "printf '"+clockLine+"' >&2; exec sleep 3600")
	if _, err := (limits{loading: time.Hour, memory: 1 << 30}).run(t.Context(), command); !errors.Is(err, errTime) {
		t.Errorf("got %v", err)
	}
	if !strings.Contains(gamesModule, strings.TrimSpace(clockLine)) {
		t.Error("the script does not say when its clock starts")
	}
}

func TestARefusedAllocationIsOutOfMemory(t *testing.T) {
	for _, words := range []string{"numpy._core._exceptions._ArrayMemoryError: Unable to allocate 3 TiB", "  what():  std::bad_alloc"} {
		if r := solve(t, mock(t, "echo '"+words+"' >&2; exit 1"), time.Minute); r.Status != results.OutOfMemory {
			t.Errorf("%s: %v", words, r)
		}
	}
}

func TestAPeerThatIsNotInstalledIsAskedOnce(t *testing.T) {
	p := mock(t, `echo '{"status": "unavailable", "versions": "needs it"}'; rm "$0"`)
	for range 2 {
		if r := solve(t, p, time.Minute); r.Status != results.Unavailable || r.Note != "needs it" {
			t.Errorf("got %v", r)
		}
	}
}
