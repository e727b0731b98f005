package descent

import (
	"errors"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/runtest"
)

type stage struct {
	State State
	K     int
}

// stages runs the descent to its end, and lists the states that it went through.
func stages(run *core.Run, s Settings) (all []stage, err error) {
	d := New(run, run.Best, s)
	defer d.Close()
	for err == nil {
		all = append(all, stage{d.State, d.K})
		if err = d.Iterate(); err == nil {
			err = d.Adapt()
		}
	}
	return slices.Compact(all), err
}

func TestTheStatesFollowTheSupport(t *testing.T) {
	noise := gametest.Random(400, 400, 1)
	// All but the first 45 strategies of each player are dominated.
	few := gametest.Fill(400, 400, func(i, j int) float64 { return noise[i][j] + float64(min(j/45, 1)-min(i/45, 1)) })
	for name, c := range map[string]struct {
		r     gametest.Payoffs
		delta float64
		want  []stage
	}{
		"small": {few, 1e-9, []stage{{Opening, smallK}, {Plain, paperK}}},
		"large": {noise, 0.02, []stage{{Opening, smallK}, {Smoothed, smallK}}},
	} {
		run := runtest.New(t.Context(), c.r, runtest.To(c.delta))
		got, err := stages(run, Settings{})
		runtest.WantSolved(t, err, run, c.r, c.delta)
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: went through %v, want %v", name, got, c.want)
		}
	}
}

func TestAStallDoublesKUnlessItIsGiven(t *testing.T) {
	r := gametest.Random(400, 400, 1)
	run := runtest.New(t.Context(), r, runtest.To(3e-3))
	got, err := stages(run, Settings{})
	runtest.WantSolved(t, err, run, r, 3e-3)
	if !slices.Contains(got, stage{Plain, 2 * smallK}) {
		t.Errorf("went through %v", got)
	}
	got, err = stages(runtest.New(t.Context(), r, runtest.To(1e-9)), Settings{K: 10})
	if !errors.Is(err, core.ErrStalled) || !slices.Equal(got, []stage{{Plain, 10}, {Smoothed, 10}}) {
		t.Errorf("with k = 10 it went through %v, and ended with %v", got, err)
	}
}
