package interior

import (
	"cmp"
	"errors"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// Centre returns an equilibrium that uses every strategy which any equilibrium uses. The
// path leads to the middle of the equilibria, and there each strategy loses either its
// weight or its slack. Payoffs that differ by less than tie count as equal.
//
// It starts from near and a guess at the supports, leaves out the strategies that omit names, and offers nothing.
func Centre(run *core.Run, near core.Point, guess core.Subset, omit func(p, i int) bool, tie float64) (core.Point, error) {
	const smallEntries, doubt = 1 << 16, 100
	const fewestAdded, spareShare = 64, 10
	var allowed core.Subset
	for p, n := range run.Size {
		allowed[p] = slices.DeleteFunc(vec.Indices(n), func(i int) bool { return omit(p, i) })
	}
	if run.Entries() <= smallEntries {
		guess, near = allowed, core.Point{}
	}
	for {
		s := newSolver(run, guess)
		s.choosesFactor = true
		err := s.along(near, func(w *path) error { return s.centre(w, tie) })
		if err != nil {
			return core.Point{}, err
		}
		// A strategy outside the guess that ties with the best may belong to an equilibrium.
		wanted := Candidates(run, s.whole, omit, doubt*tie)
		wanted = core.Subset{core.Union(wanted[core.Row], guess[core.Row]), core.Union(wanted[core.Col], guess[core.Col])}
		if wanted.Size() == guess.Size() {
			return s.whole, nil
		}
		for p, held := range guess {
			// A guess that lacks one strategy may have only a corner for its equilibria, with which nearly all others tie.
			guess[p] = withBest(held, wanted[p], near.Loss[1-p], len(held)/2+fewestAdded)
			guess[p] = withBest(guess[p], wanted[p], s.whole.Loss[1-p], len(held)/spareShare)
			// Some that are not yet wanted join too, so that few restarts lead to any size.
			guess[p] = withBest(guess[p], allowed[p], s.whole.Loss[1-p], len(held)/spareShare)
		}
	}
}

// withBest returns the held strategies, and up to so many others of those offered, by their gains.
func withBest(held, offered []int, gain []float64, most int) []int {
	others := slices.DeleteFunc(slices.Clone(offered), func(i int) bool { _, has := slices.BinarySearch(held, i); return has })
	slices.SortStableFunc(others, func(i, j int) int { return cmp.Compare(gain[j], gain[i]) })
	return core.Union(held, others[:min(max(most, 1), len(others))])
}

// Candidates returns the strategies that may belong to an equilibrium near z, but for those that omit names. Their gains come within
// a margin and their own weight of the support's mean. A point inside the simplex gives every strategy some weight, but few more than their slack.
func Candidates(run *core.Run, z core.Point, omit func(p, i int) bool, margin float64) (set core.Subset) {
	for p, weights := range z.Strategy {
		gain := z.Loss[1-p]
		bar := min(vec.Dot(weights, gain), run.Machine.Max(gain)) - margin
		for i, w := range weights {
			if gain[i]+w >= bar && !omit(p, i) {
				set[p] = append(set[p], i)
			}
		}
	}
	return set
}

// centre follows the path until the slacks allow a gap of tie, and leaves in whole the
// strategies whose weights have outlasted their slacks. A weight of w shows its fate only
// once the gap is under w², so the path is followed further while one is in doubt.
func (s *solver) centre(w *path, tie float64) error {
	// The path is lost in rounding once it has stopped falling so near its end.
	const mostIterations, furthest, nearEnd, patience = 200, 1e-4, 1e4, 3
	// A long fall tells the two kinds apart, and the last step alone may be short.
	const longFall = 30
	best := w.iterate.clone()
	before, previous := best, best
	for i, idle := 0, 0; i < mostIterations && idle < patience; i++ {
		now, least := w.complementarity(), best.complementarity(w.machine)
		idle++
		if now < least/2 || least > nearEnd*tie {
			idle = 0
		}
		if now < least {
			best = w.iterate.clone()
			if previous.complementarity(w.machine) > longFall*now {
				before, previous = previous, best
			}
		}
		if i >= 3 && now <= tie && (now <= furthest*tie || !inDoubt(before, best)) {
			break
		}
		if err := w.aim(); errors.Is(err, errIndefinite) {
			break
		} else if err != nil {
			return err
		}
		if !w.advance() {
			break
		}
		if err := s.arrive(w); err != nil {
			return err
		}
		if err := s.run.Continue(); err != nil {
			return err
		}
	}
	for p, z := range s.part.Strategy {
		top := slices.Index(best.strategy[p], slices.Max(best.strategy[p]))
		for i, weight := range best.strategy[p] {
			// One that is still in doubt stays, since dropping it could spoil the gap.
			z[i] = weight
			if lead(before, best, p, i) < 1/clearLead && i != top {
				z[i] = 0
			}
		}
		vec.Normalise(z)
	}
	return s.evaluate()
}

const clearLead = 4.0

// lead is how many times as much a strategy's slack has fallen as its weight.
func lead(before, now state, p, i int) float64 {
	return now.strategy[p][i] / before.strategy[p][i] * before.slack[p][i] / now.slack[p][i]
}

func inDoubt(before, now state) bool {
	for p, z := range now.strategy {
		for i := range z {
			if l := lead(before, now, p, i); l > 1/clearLead && l < clearLead {
				return true
			}
		}
	}
	return false
}

func (z state) clone() state { return state{z.strategy.Clone(), z.slack.Clone()} }
