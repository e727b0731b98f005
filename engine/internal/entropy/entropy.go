package entropy

import (
	"errors"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/interior"
	"github.com/dgfast/dgfast/engine/internal/simplex"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// tieShare is the share of the payoffs in play below which a difference is a tie. The
// choice jumps at ties, so rounding such as that of 0.1 + 0.2 must not break them.
const tieShare = 1e-10

// clearly is the number of ties beyond which a difference is real.
const clearly = 1000

// Select returns the equilibrium of greatest entropy, from a run that is near some equilibrium.
func Select(run *core.Run) (core.Point, error) {
	spread, err := run.Spread()
	if err != nil {
		return core.Point{}, err
	}
	if spread == 0 { // a saddle point, whose ties may lie anywhere in the range
		spread = 1e-3
	}
	tie := max(tieShare*spread, 4*core.Resolution*math.Abs(run.Bound(core.Col)))
	probes, err := probe(run)
	if err != nil {
		return core.Point{}, err
	}
	first := findCopies(probes, tie)
	z := first.merged(run.Best)
	vertex, isVertex := z, run.AtVertex()
	// A crossover is a dense factorisation, which may cost more than the whole path on a sparse one.
	sparse, err := interior.AnalyseWithin(&run.View, interior.DenseWork([2]int{vec.Support(z.Strategy[core.Row]), vec.Support(z.Strategy[core.Col])}))
	if err != nil && !errors.Is(err, core.ErrTooLarge) {
		return z, err
	}
	if !isVertex && sparse == nil {
		if vertex, isVertex, err = simplex.Crossover(run, z, first.isCopy); err != nil {
			return z, err
		}
	}
	if isVertex && isOnly(vertex, first, tie) {
		return first.shared(vertex), nil
	}
	g, err := newGuess(run, z, first, tie)
	if err != nil {
		return z, err
	}
	if z, err = interior.Centre(run, g.near, g.set, first.isCopy, tie); err != nil {
		return z, err
	}
	chosen := first.shared(z)
	for _, p := range core.Players {
		if p == core.Col && isSymmetric(probes, tie) {
			copy(chosen.Strategy[p], chosen.Strategy[core.Row])
		} else if err := widest(run, p, z, g.spread, tie, chosen, sparse != nil); err != nil {
			return z, err
		}
	}
	return chosen, nil
}

// isOnly reports whether a vertex is the only equilibrium, but for copies: it is so if its
// supports are of one size, and every other strategy is clearly worse.
func isOnly(z core.Point, first copies, tie float64) bool {
	const leastWeight = 1e-9
	for p, weights := range z.Strategy {
		gain := z.Loss[1-p]
		top := slices.Max(gain)
		for i, w := range weights {
			if w > 0 && (w < leastWeight || top-gain[i] > tie) || w == 0 && top-gain[i] < clearly*tie && !first.isCopy(p, i) {
				return false
			}
		}
	}
	return vec.Support(z.Strategy[core.Row]) == vec.Support(z.Strategy[core.Col])
}

// widest takes p's half of chosen from the centre to the greatest entropy. Most responses
// never bind, so they join only when the answer without them has let them gain, or when the
// spread point of a [guess] leaves them less than half of their room at the centre.
func widest(run *core.Run, p core.Player, centre, spread core.Point, tie float64, chosen core.Point, sparse bool) error {
	q := p.Other()
	support := vec.AppendAbove(nil, chosen.Strategy[p], 0)
	start := slices.DeleteFunc(slices.Clone(chosen.Strategy[p]), func(w float64) bool { return w <= 0 })
	if vec.Support(centre.Strategy[p]) == 1 {
		return nil
	}
	batch, value := len(support)+16, vec.Dot(centre.Strategy[q], centre.Loss[p])
	selector := run.Machine.NewSelector()
	held := slices.DeleteFunc(slices.Clone(selector.TopK(centre.Strategy[q], batch)), func(i int) bool { return centre.Strategy[q][i] == 0 })
	// A response with no slack, such as a copy of a held one, makes the system ill-conditioned. It is added only once it is violated.
	isTight := func(i int) bool { return centre.Strategy[q][i] > 0 || value-centre.Loss[p][i] <= clearly*tie }
	held = core.Union(held, slices.DeleteFunc(selector.TopK(spread.Loss[p], len(held)+len(held)/8), func(i int) bool {
		return isTight(i) || 2*(value-spread.Loss[p][i]) >= value-centre.Loss[p][i]
	}))
	for {
		f := &face{run: run, free: make([]bool, len(held)+1), room: make([]float64, len(held)+1)}
		scales, err := make([]float64, len(held)+1), error(nil)
		if sparse {
			f.b, err = newSparseRows(run, p, held, support, scales)
		} else {
			f.b, err = newDenseRows(run, p, held, support, scales, value, tie)
		}
		if err != nil {
			return err
		}
		for r, i := range held {
			f.free[r], f.room[r] = centre.Strategy[q][i] == 0, (value-centre.Loss[p][i])*scales[r]
		}
		z, err := f.maximise(start)
		f.b.close()
		if err != nil {
			return err
		}
		for k, j := range support {
			chosen.Strategy[p][j] = z[k]
		}
		if err := run.Losses(p, chosen.Strategy[p], chosen.Loss[p]); err != nil {
			return err
		}
		excess := slices.Clone(chosen.Loss[p])
		for i, loss := range centre.Loss[p] {
			excess[i] -= max(loss, value)
			if centre.Strategy[q][i] > 0 {
				excess[i] = math.Abs(chosen.Loss[p][i] - loss)
			}
		}
		for _, i := range held {
			excess[i] = -math.MaxFloat64
		}
		missed := slices.DeleteFunc(selector.TopK(excess, batch), func(i int) bool { return excess[i] <= 10*tie })
		if len(missed) == 0 {
			return nil
		}
		held = core.Union(held, missed)
		// Holding these moves the answer, so the next closest join too: a round costs far more than a few rows.
		held = core.Union(held, slices.DeleteFunc(selector.TopK(excess, min(batch, len(missed)+len(support)/8)), isTight))
	}
}
