package auto

import (
	"errors"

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

const (
	// A sparse copy leaves out the payoffs that are within this share of the target of the background.
	droppedShare = 1.0 / 16
	// Making one takes this for each payoff, besides the scan.
	sparseCopyWork = 4
	// Looking for the background reads at most so many lines.
	sampledLines = 16
)

// sparseCopy solves a dense game, nearly all of whose payoffs are about the same, as a sparse one.
type sparseCopy struct {
	run    *core.Run
	cold   bool
	target float64 // for which the background was sought
	found  bool
	core.Background
}

func (s *sparseCopy) plan(request) plan {
	run := s.run
	if run.Target != s.target {
		return plan{work: sampledLines * run.ScanWork() / float64(run.Size[run.ByRows()]), whole: true, run: s.findBackground}
	}
	if !s.found {
		return noPlan
	}
	return plan{work: run.ScanWork() + sparseCopyWork*run.Entries(), bytes: core.SparseCopyBytes * s.Others, whole: true, run: s.solve}
}

func (s *sparseCopy) findBackground() (err error) {
	s.target = s.run.Target
	s.Background, s.found, err = s.run.FindBackground(droppedShare * s.target / s.run.Mass())
	return err
}

func (s *sparseCopy) solve() error {
	run := s.run
	s.found = false
	copied, err := run.SparseCopy(s.Background)
	if copied == nil || err != nil {
		return err
	}
	err = run.OnCopy(copied, (1-2*droppedShare)*run.Target, func() error { return iterate(run, newPlanner(run, s.cold), run.Best) })
	if errors.Is(err, core.ErrCopySpent) {
		return run.Check()
	}
	return err
}
