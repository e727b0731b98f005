package core_test

import (
	"math"
	"testing"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/runtest"
)

func TestOnlyAnIterateWithoutAHeadingStalls(t *testing.T) {
	for name, c := range map[string]struct {
		weight func(t float64) float64
		stalls bool
	}{
		"standing": {func(float64) float64 { return 0.3 }, true},
		"circling": {func(t float64) float64 { return 0.5 + math.Sin(t*t)/4 }, true},
		"drifting": {func(t float64) float64 { return 1e-9 * t }, false},
	} {
		w, stalled := core.NewWatch(runtest.New(t.Context(), gametest.Random(2, 2, 1), runtest.To(1e-6))), false
		for i := 0; i < 2_000_000 && !stalled; i++ {
			x := c.weight(float64(i))
			stalled = w.Stalled(core.Pair{{x, 1 - x}, {1, 0}})
		}
		if stalled != c.stalls {
			t.Errorf("%s: stalled is %v", name, stalled)
		}
	}
}
