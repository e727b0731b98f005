package firstorder

import (
	"math"
	"testing"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/runtest"
)

// Two rows nearly tie, so weight crosses from one to the other at a tiny rate.
func TestPDHGCrossesAPlateau(t *testing.T) {
	r := gametest.Fill(1100, 1100, func(i, j int) float64 {
		if i < 2 && j < 2 {
			return 1e-5 * [2][2]float64{{3, -1}, {-2, 1}}[i][j]
		}
		return float64(min(j, 2)-min(i, 2)) * (1 + math.Sin(float64(i*j))/2)
	})
	run := runtest.New(t.Context(), r, runtest.To(1e-10))
	runtest.WantSolved(t, PDHG(run, run.Best), run, r, 1e-10)
}

func TestTheNormOfRankOne(t *testing.T) {
	const n = 64
	r := gametest.Fill(n, n, func(i, j int) float64 { return float64((1-i%2*2)*(1-j%2*2)) + 5 })
	if norm := gametest.Must(centredNorm(runtest.New(t.Context(), r, runtest.To(1e-6)))); math.Abs(norm-n/2) > 1e-9 {
		t.Errorf("norm %v, want %v", norm, n/2)
	}
}

// Centred noise of deviation σ has a norm of σ(√m + √n). A step from a lower estimate diverges.
func TestTwoRoundsForetellTheNormOfNoise(t *testing.T) {
	r := gametest.Random(900, 1600, 6)
	run := runtest.New(t.Context(), r, runtest.To(1e-6))
	settled, _, err := newPower(euclidean(run.Machine, run.Size)).norm(run.Losses, core.Pair{}, 100)
	gametest.Must(0, err)
	lower, limit, err := newPower(euclidean(run.Machine, run.Size)).norm(run.Losses, core.Pair{}, 2)
	if gametest.Must(0, err); lower > safeStep*settled || limit < safeStep*settled || limit > 1.1*settled {
		t.Errorf("the norm is %v, its bound %v and its forecast %v", settled, lower, limit)
	}
}
