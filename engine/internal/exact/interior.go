package exact

import (
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/kernels"
)

// Interior is Restricted for large supports, where an interior-point method on
// dense matrix products is many times as fast as the simplex method. It starts
// near z, whose supports must lie in the guess.
func Interior(run *core.Run, guess core.Subset, room int, z core.Point) error {
	z = z.Clone()
	var buffer kernels.Buffer
	for {
		side := float64(len(guess[core.Row]))
		what := fmt.Sprintf("a %d×%d LP", len(guess[core.Row]), len(guess[core.Col]))
		if err := run.Require(what, 8*(2*guess.Entries()+side*side)); err != nil {
			return err
		}
		block, err := run.Subgame(guess, 8, &buffer)
		if err != nil {
			return err
		}
		if err := followPath(run, guess, block.Matrix, z); err != nil {
			return err
		}
		added := 0
		for p, held := range guess {
			missed := beating(run.Machine, z.Loss[1-p], held)
			guess[p], added = slices.Concat(held, missed), max(added, len(missed))
		}
		if added == 0 {
			return core.ErrStalled
		}
		if room -= added; room < 0 {
			return ErrOutgrown
		}
	}
}

// followPath solves the game a on the set as far as the target needs and rounding
// allows. It offers the iterates, and leaves the set's best in z.
func followPath(run *core.Run, set core.Subset, a kernels.Matrix, z core.Point) error {
	const mostIterations, patience, outside = 100, 6, 20
	part := set.Restrict(z)
	unit := makeValueOne(a.F64, -run.Machine.Max(part.Loss[core.Row]))
	b := newBarrier(run.Machine.Until(run.Ctx), a, part.Strategy)
	best, idle := math.Inf(1), 0
	for i := 0; i < mostIterations && idle < patience && best*unit > run.Target/4 && b.iterate(); i++ {
		run.CountRead(int64(set.Entries()))
		strategies, gap := b.strategies()
		if idle++; gap < 0.9*best {
			idle = 0
		}
		if gap < best {
			best = gap
			set.Embed(z.Strategy, strategies)
			if err := run.Evaluate(z); err != nil {
				return err
			}
			if run.OfferEach(z) > outside*max(gap*unit, rounding) {
				idle = patience // the gap is now that of responses outside the set
			}
		}
		if err := run.Next(); err != nil {
			return err
		}
	}
	return run.Ctx.Err()
}

// makeValueOne maps the payoffs so that a lower bound on their value becomes 1,
// and a typical payoff lies about 1 from that. It returns the new unit.
func makeValueOne(payoffs []float64, lower float64) float64 {
	const samples = 101
	distances := make([]float64, samples)
	for i := range distances {
		_, at := math.Modf(float64(i) * math.Phi)
		distances[i] = math.Abs(payoffs[int(at*float64(len(payoffs)))] - lower)
	}
	slices.Sort(distances)
	unit := max(distances[samples/2], 1e-12)
	for i, a := range payoffs {
		payoffs[i] = (a-lower)/unit + 1
	}
	return unit
}
