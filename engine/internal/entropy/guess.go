package entropy

import (
	"cmp"
	"errors"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/interior"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/engine/internal/workingset"
)

// guess says where to seek the centre of the equilibria.
type guess struct {
	near core.Point  // the start
	set  core.Subset // the strategies that may belong to an equilibrium, or bound one
	// spread is a point whose best responses are likely to bound the equilibria of high entropy.
	spread core.Point
}

// newGuess starts from z, unless far more strategies tie with z than it uses, as all do that have never met an unbeaten
// agent. Such a vertex does not show the largest supports, and the central path from it is long. The start is then
// PDHG's answer from the uniform strategies, whose supports are nearly the largest.
func newGuess(run *core.Run, z core.Point, first copies, tie float64) (guess, error) {
	// A margin is so many gaps. PDHG's gap may be far wider than a finished solve's, and a missed response only costs a restart.
	const doubt, roughDoubt = 100, 15
	// With no more ties than these, the path on all of them costs less than PDHG.
	const fewTies, tiesPerStrategy = 200, 2
	// PDHG may take the work of so many of that path's iterations.
	const iterations = 3
	g := guess{z, interior.Candidates(run, z, first.isCopy, doubt*max(run.Gap(), tie)), z}
	tied, used := g.set.Size(), vec.Support(z.Strategy[core.Row])+vec.Support(z.Strategy[core.Col])
	if min(tied[core.Row], tied[core.Col]) <= fewTies || tied[core.Row]+tied[core.Col] <= tiesPerStrategy*used {
		return g, nil
	}
	near, err := fromUniform(run, iterations*interior.DenseWork(tied))
	if err != nil {
		return g, err
	}
	g.near = first.merged(near)
	if g.spread, err = flattened(run, g.near); err != nil {
		return g, err
	}
	margin := roughDoubt * max(run.GapOf(g.near), tie)
	own, bounding := interior.Candidates(run, g.near, first.isCopy, margin), interior.Candidates(run, g.spread, first.isCopy, margin)
	for p := range g.set {
		g.set[p] = core.Union(own[p], bounding[p])
	}
	return g, nil
}

// flattened lowers the few weights that are far above the mean to the mean. Raising the entropy does much the same,
// so the best responses to the result are likely to be active constraints.
func flattened(run *core.Run, z core.Point) (core.Point, error) {
	const farAbove = 8
	z = z.Clone()
	for _, weights := range z.Strategy {
		mean := 1 / float64(vec.Support(weights))
		for i, w := range weights {
			if w > farAbove*mean {
				weights[i] = mean
			}
		}
		vec.Normalise(weights)
	}
	return z, run.Evaluate(z)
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
	w, err := workingset.New(own, start)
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
