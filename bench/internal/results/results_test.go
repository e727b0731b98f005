package results

import (
	"testing"
	"time"

	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/engine"
)

func TestRatiosMarkTheirBounds(t *testing.T) {
	timingOf := func(statuses ...engine.Status) Timing {
		r := NewSet(time.Minute)
		for i, status := range statuses {
			r.Add(Cell{}, Run{Status: status, Elapsed: time.Duration(i+1) * time.Second})
		}
		return r.Timing(Cell{})
	}
	const solved, stopped, stalled = engine.Solved, engine.TimeLimit, engine.Stalled
	fast := Timing{Seconds: 0.5}
	for _, c := range []struct {
		got               tables.Claim
		measured, verdict string
	}{
		{Faster("", fast, timingOf(solved, solved, stopped), 3), "4×", "holds"},
		{Faster("", fast, timingOf(solved, solved, solved), 5), "4×", "DOES NOT HOLD"},
		{Faster("", fast, timingOf(solved, stopped, stopped), 3), "≥ 4×", "holds"},
		{Faster("", fast, timingOf(stopped), 3), "≥ 2×", tables.Unmeasured},
		{Faster("", fast, timingOf(Unavailable), 3), "–", tables.Unmeasured},
		{Faster("", fast, timingOf(OutOfMemory), 3), "–", tables.Unmeasured},
		{Faster("", timingOf(stalled), timingOf(solved), 1), "–", "DOES NOT HOLD"},
		{Faster("", timingOf(stopped), Timing{Seconds: 99}, 1), "–", "DOES NOT HOLD"},
	} {
		if c.got.Measured != c.measured || c.got.Verdict != c.verdict {
			t.Errorf("got %v, want %s, %s", c.got, c.measured, c.verdict)
		}
	}
}

func TestAMissIsChargedAsTheLimit(t *testing.T) {
	r := NewSet(time.Minute)
	for _, run := range []Run{{Status: engine.Solved, Elapsed: time.Second}, {Status: Failed}, {Status: engine.Stalled}} {
		r.Add(Cell{}, run)
	}
	if got := r.Charged(Cell{}); got != (Timing{Seconds: 60, AtLeast: true}) {
		t.Errorf("got %v", got)
	}
	if got := r.Brief(Cell{}); got != "missed (stalled), 1/3 solved" {
		t.Errorf("got %q", got)
	}
}
