package auto

import (
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/interior"
)

// sparseInterior is the interior-point method on a sparse factor. Only an analysis can tell its cost, so it
// first bids for the two stages of that, at a price which keeps them a small share of any solve.
type sparseInterior struct {
	run      *core.Run
	nonzeros float64
	analysis *interior.Analysis
	dense    bool // the game has too many nonzero payoffs after all
}

func (s *sparseInterior) bid(z core.Point, _ bool) bid {
	stage := func(work float64, try func() error) bid {
		return bid{work: work / analysisShare, whole: true, findsOut: true, try: try}
	}
	switch a := s.analysis; {
	case s.dense:
		return bid{work: math.Inf(1)}
	case a == nil:
		return stage(interior.LeastAnalysisWork(&s.run.View, s.nonzeros), func() (err error) {
			s.analysis, err = interior.Analyse(&s.run.View)
			s.dense = s.analysis == nil
			return err
		})
	case !a.Ordered():
		return stage(a.OrderingWork(), a.Order)
	default:
		return bid{work: a.Work(firstSparseIterations + interiorIterations(s.run)), bytes: a.Bytes(), whole: true, try: func() error {
			s.run.Begin(interiorPhase)
			return interior.Sparse(s.run, a, z)
		}}
	}
}
