package runner

import (
	"testing"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

func TestTheWeakerStopIsAtTheFirstAnswerWithSmallRegrets(t *testing.T) {
	const delta = 0.01
	s, beyondTwice := &Session{Ctx: t.Context()}, 0
	for seed := 1; seed <= 5; seed++ {
		g, err := Generate(s.Ctx, results.Kind{Family: game.Uniform, N: 40}, seed)
		if err != nil {
			t.Fatal(err)
		}
		c := results.Setting{Delta: delta, Start: engine.InitFirst, Threads: 1}.By("fixed-support:k=10:stop=regret")
		r, err := s.solve(c, seed, g, time.Hour)
		if err != nil || r.Status != engine.Solved {
			t.Fatalf("seed %d: %v, %v", seed, r, err)
		}
		o := engine.Options{Method: engine.FixedSupport, K: 10, Delta: delta, Init: engine.InitFirst, Threads: 1}
		for o.MaxIter = 1; o.MaxIter <= r.Iterations; o.MaxIter++ {
			a, err := engine.Solve(s.Ctx, g, o)
			small := max(a.Upper-a.Value, a.Value-a.Lower) <= a.Target
			if err != nil || small != (o.MaxIter == r.Iterations) {
				t.Fatalf("seed %d stopped at %d; at %d small regrets are %v, %v", seed, r.Iterations, o.MaxIter, small, err)
			}
			if !small && a.RelativeGap <= 2*delta {
				beyondTwice++
			}
		}
	}
	if beyondTwice == 0 {
		t.Error("no game needed a second try")
	}
}
