package resident

import (
	"math"
	"runtime"
	"testing"
)

func TestParseStatm(t *testing.T) {
	if u, known := parseStatm([]byte("900 70 20 5 0 300 0\n"), 4096); !known || u != (usage{50 * 4096, 20 * 4096}) {
		t.Errorf("got %v, %v", u, known)
	}
	for _, text := range []string{"", "900 70", "900 x 20"} {
		if _, known := parseStatm([]byte(text), 4096); known {
			t.Errorf("%q was accepted", text)
		}
	}
}

func TestOnlyAFileWithinTheCapCounts(t *testing.T) {
	b := newBudget(100e6, usage{5e6, 20e6})
	for files, want := range map[float64]float64{20e6: 10e6, 80e6: 70e6, 130e6: 10e6} {
		if got := b.charge(usage{15e6, files}); got != want {
			t.Errorf("with %g bytes of files: %g, want %g", files, got, want)
		}
	}
}

func TestWhatIsHeldCountsAndGarbageDoesNot(t *testing.T) {
	const limit, step = 256 << 20, 128 << 20
	if !math.IsInf(Room(step), 1) || Scratch(step, 8) != step {
		t.Fatal("there is a cap already")
	}
	idle, known := measure()
	if !known {
		t.Skip("the system does not tell the resident memory")
	}
	current.Store(newBudget(limit, idle))
	defer current.Store(nil)
	held := make([]byte, step)
	for i := 0; i < len(held); i += 1024 {
		held[i] = 1
	}
	if room := Room(step); room >= step {
		t.Errorf("beside one step there is room for %g bytes", room)
	}
	runtime.KeepAlive(held)
	if room := Room(step); room < step {
		t.Errorf("beside garbage there is room for %g bytes", room)
	}
	if got := Scratch(step, 8); got != limit/32/8 {
		t.Errorf("a buffer has %d entries", got)
	}
}
