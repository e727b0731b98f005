package runner

import (
	"cmp"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// solveToRegrets makes a run that stops once each player's regret is at most o.Delta, which allows
// a gap of twice that. The engine stops only at a gap, but its runs are deterministic. So each
// try goes just beyond the one before, and only the last is timed.
func (s *Session) solveToRegrets(o engine.Options, g game.Game, limit time.Duration) (results.Run, error) {
	const justBelow = 1 - 1e-4 // more than the rounding of a method's own gap
	delta := o.Delta
	o.Delta = 2 * delta
	for {
		r, x, y := s.SolveOwn(o, g, limit)
		if x == nil {
			return r, s.Ctx.Err()
		}
		check, err := engine.Verify(s.Ctx, g, x, y, engine.Options{Delta: delta})
		if err = cmp.Or(s.Ctx.Err(), err); err != nil {
			return r, err
		}
		r.Gap = check.RelativeGap
		if r.Status != engine.Solved || max(check.Upper-check.Value, check.Value-check.Lower) <= check.Target {
			return r, nil
		}
		o.Delta = justBelow * min(o.Delta, check.RelativeGap)
	}
}
