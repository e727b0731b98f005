package engine

import (
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/entropy"
)

// The phases that this package names.
const lpPhase, entropyPhase, exactPhase = "lp", "entropy", "exact"

// refine chooses among the equilibria, or finds one in fractions, if either is asked for.
func (s *call) refine(run *core.Run) (*Exact, error) {
	if s.Exact {
		return s.solveExactly(run)
	}
	run.Begin(entropyPhase)
	z, err := entropy.Select(run)
	if err != nil {
		return nil, err
	}
	if adopted, err := run.Adopt(z.Strategy); err != nil || adopted {
		return nil, err
	}
	return nil, core.ErrStalled
}

func (s *call) refines() bool { return s.Exact || s.Select == SelectMaxEntropy }

// markUnrefined marks a result that is only the float64 answer of the method itself.
func (s *call) markUnrefined(r *Result, why Status) {
	warning := "the choice of the greatest entropy was not finished; these are the best strategies found"
	if why == Stalled && r.Met {
		warning = "float64 cannot bring the strategies of greatest entropy to this target; these are other ones"
	}
	if s.Exact {
		warning = "the exact answer was not finished; this one is float64"
	}
	r.Status, r.Warnings = why, append(r.Warnings, warning)
}
