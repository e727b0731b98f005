// Package runtest sets up runs for the tests of the methods.
package runtest

import (
	"context"
	"errors"
	"testing"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

// New returns a run on r that has been offered the uniform strategies.
func New(ctx context.Context, r gametest.Payoffs, s core.Settings) *core.Run {
	return On(ctx, r.Game(), s)
}

// On is New for any game.
func On(ctx context.Context, g game.Game, s core.Settings) *core.Run {
	run := gametest.Must(core.NewRun(ctx, gametest.Machine(), g, s))
	run.Begin("test")
	run.OfferEach(gametest.Must(run.Uniform()))
	return run
}

// To returns the settings of a target, as a share of the range.
func To(delta float64) core.Settings { return core.Settings{Goal: core.Goal{Delta: delta}} }

// Gap returns the gap of the run's best strategies by plain loops, as a share of the range.
func Gap(run *core.Run, r gametest.Payoffs) float64 {
	return r.Gap(run.Best.Strategy[core.Row], run.Best.Strategy[core.Col]) / r.Range()
}

// WantSolved fails the test unless a method ended as solved, and truly reached delta.
func WantSolved(t *testing.T, err error, run *core.Run, r gametest.Payoffs, delta float64) {
	t.Helper()
	if gap := Gap(run, r); !errors.Is(err, core.ErrSolved) || gap > delta+1e-15 {
		t.Fatalf("ended with %q at a gap of %g: %+v", err, gap, run.Phases)
	}
}
