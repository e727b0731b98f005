package peers

import (
	"os"
	"path/filepath"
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
