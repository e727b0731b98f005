package entropy

import (
	"cmp"
	"errors"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/firstorder"
	"github.com/dgfast/dgfast/engine/internal/interior"
)

// guess returns a point from which to seek the centre of the equilibria, and the margin within which a
// response to it may belong to one.
//
// That is z, unless far more strategies tie with z than it uses, as all do that have never met an unbeaten agent. Such a
// corner says nothing of the largest supports, and the path from it is long. PDHG from the uniform strategies ends
// near the equilibrium closest to them, which uses about all that any does.
func guess(run *core.Run, z core.Point, first copies, tie float64) (near core.Point, margin float64, err error) {
	// A margin is so many gaps. PDHG's gap may be far wider than a finished solve's, and a missed response only costs a restart.
	const doubt, roughDoubt = 100, 30
	// With no more ties than these, the path on all of them costs less than PDHG.
	const fewTies, tiesPerStrategy = 200, 2
	// PDHG may take the work of so many of that path's iterations.
	const iterations = 3
	margin = doubt * max(run.Gap(), tie)
	tied := interior.Candidates(run, z, first.isCopy, margin).Size()
	used := core.Support(z.Strategy[core.Row]) + core.Support(z.Strategy[core.Col])
	if min(tied[core.Row], tied[core.Col]) <= fewTies || tied[core.Row]+tied[core.Col] <= tiesPerStrategy*used {
		return z, margin, nil
	}
	if near, err = fromUniform(run, iterations*interior.DenseWork(tied)); err != nil {
		return z, margin, err
	}
	near = first.merged(near)
	return near, roughDoubt * max(run.GapOf(near), tie), nil
}

// fromUniform runs PDHG until the supports show, or the work is spent.
func fromUniform(run *core.Run, work float64) (core.Point, error) {
	const fall = 1e-5 // of the gap
	z, err := run.Uniform()
	if err != nil || run.GapOf(z) <= run.Target {
		return z, err
	}
	own, err := run.Afresh(fall * run.GapOf(z))
	if err != nil {
		return z, err
	}
	own.Begin("pdhg")
	start, err := own.Uniform()
	if err != nil {
		return z, err
	}
	own.OfferEach(start)
	w, err := firstorder.NewWorkingSet(own, start)
	if err != nil {
		return z, err
	}
	defer w.Close()
	for err == nil && w.Work < work {
		if _, err = w.Iterate(); err == nil {
			err = own.Next()
		}
	}
	if errors.Is(err, core.ErrSolved) || errors.Is(err, core.ErrStalled) {
		err = nil
	}
	run.CountRead(int64(own.Read()))
	z.Strategy = own.Best.Strategy
	return z, cmp.Or(err, run.Evaluate(z))
}
