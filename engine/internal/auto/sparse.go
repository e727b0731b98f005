package auto

import (
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/interior"
)

// sparseInterior is the interior-point method on a sparse factor. Only an analysis can tell its cost, so it
// first plans the two stages of that. Their cost is overstated, which keeps them a small share of any solve.
type sparseInterior struct {
	run      *core.Run
	nonzeros float64
	analysis *interior.Analysis
	dense    bool // the game has too many nonzero payoffs after all
}

func (s *sparseInterior) plan(r request) plan {
	stage := func(work float64, try func() error) plan {
		return plan{work: work / analysisShare, whole: true, prepares: true, run: try}
	}
	switch a := s.analysis; {
	case s.dense:
		return noPlan
	case a == nil:
		return stage(interior.LeastAnalysisWork(&s.run.View, s.nonzeros), func() (err error) {
			s.analysis, err = interior.Analyse(&s.run.View)
			s.dense = s.analysis == nil
			return err
		})
	case !a.Ordered():
		return stage(a.OrderingWork(), a.Order)
	default:
		return plan{work: a.Work(firstSparseIterations + interiorIterations(s.run)), bytes: a.Bytes(), whole: true, run: func() error {
			s.run.Begin(interiorPhase)
			return interior.Sparse(s.run, a, r.start)
		}}
	}
}
