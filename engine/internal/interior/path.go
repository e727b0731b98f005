package interior

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/space"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// towardsEdge is the share of the longest feasible step that is taken.
const towardsEdge = 0.995

// state is both players' strategies and slacks, or a change of them.
type state struct{ strategy, slack core.Pair }

func newState(size [2]int) state { return state{core.NewPair(size), core.NewPair(size)} }

// complementarity is Σ z∘s, the gap that the slacks allow.
func (z state) complementarity(m *kernels.Machine) float64 {
	return vec.Inner(m, z.strategy[core.Row], z.slack[core.Row]) + vec.Inner(m, z.strategy[core.Col], z.slack[core.Col])
}

// system is the linear algebra of the method.
type system interface {
	// anchor takes the true losses of an iterate.
	anchor(at state, loss core.Pair)
	// prepare readies the directions at an iterate.
	prepare(at state) error
	// direction sets d to the change with s∘dz + z∘ds = want. A whole step also mends the
	// slacks that are off their gains, and a correction to one does not.
	direction(d state, want core.Pair, mends bool) error
	// correctors is how many further directions a factorisation is worth.
	correctors() int
	close()
}

// shortfall is how far an iterate is from feasible.
type shortfall struct {
	missed core.Pair    // what the slacks lack
	unmet  [2][]float64 // what the equations lack; nil unless the space is lifted
}

func newShortfall(game *core.View) shortfall {
	s := shortfall{missed: core.NewPair(variables(game))}
	for p, own := range game.Spaces {
		if _, lifted := own.(space.Lifted); lifted {
			s.unmet[p] = make([]float64, own.Rows())
		}
	}
	return s
}

// measure takes the multipliers that fit the strategies in play.
func (s *shortfall) measure(game *core.View, at state, loss core.Pair) {
	for p, own := range game.Spaces {
		game.Machine.Copy(s.missed[p][:len(loss[1-p])], loss[1-p])
		own.Misfit(game.Machine, at.strategy[p], at.slack[p], s.missed[p])
		if lifted, is := own.(space.Lifted); is {
			lifted.Residual(at.strategy[p], s.unmet[p])
		}
	}
}

// path is the method on one game.
type path struct {
	system
	game        *core.View
	machine     *kernels.Machine
	iterate     state
	step, trial state
	want        core.Pair
}

// newPath starts at strategies without zeros, whose losses are known. The slacks leave as much
// room as their gap, which keeps the products z∘s alike. With an Analysis, the factor is sparse.
func newPath(game *core.View, a *Analysis, z core.Point, gap float64) (w *path, err error) {
	size := z.Strategy.Size()
	w = &path{game: game, machine: game.Machine, iterate: newState(size), step: newState(size), trial: newState(size), want: core.NewPair(size)}
	for _, p := range core.Players {
		copy(w.iterate.strategy[p], z.Strategy[p])
		game.Spaces[p].Slacks(game.Machine, z.Strategy[p], z.Loss[p.Other()], max(gap, 1e-100), w.iterate.slack[p])
	}
	if a == nil {
		w.system, err = newNewton(game, w.iterate, z.Loss)
	} else {
		w.system, err = newSparseSystem(a, w.iterate, z.Loss)
	}
	if err != nil {
		return nil, err
	}
	return w, nil
}

// isLifted reports whether the iterates need not be strategies.
func isLifted(game *core.View) bool {
	return slices.ContainsFunc(game.Spaces[:], func(s space.Space) bool { _, is := s.(space.Lifted); return is })
}

func (w *path) complementarity() float64 { return w.iterate.complementarity(w.machine) }

// aim finds the step from the iterate.
func (w *path) aim() error {
	if err := w.prepare(w.iterate); err != nil {
		return err
	}
	mu := w.products(w.step, [2]float64{})
	w.set(func(_ core.Player, _ int, product float64) float64 { return -product })
	if err := w.direction(w.step, w.want, true); err != nil {
		return err
	}
	// Mehrotra: aim as low as the predictor came, and correct for its curvature.
	// That of a predictor which is soon blocked would be far too large.
	a := w.reach(w.step)
	curve, fall := min(1, 2*min(a[0], a[1])), w.products(w.step, a)/mu
	mu *= max(fall*fall*fall, fall/10)
	w.set(func(p core.Player, i int, _ float64) float64 {
		return mu - w.iterate.strategy[p][i]*w.iterate.slack[p][i] - curve*w.step.strategy[p][i]*w.step.slack[p][i]
	})
	if err := w.direction(w.step, w.want, true); err != nil {
		return err
	}
	return w.lengthen(mu)
}

// lengthen applies Gondzio's correctors. Each pulls the outlying products of a
// longer step back towards mu, for a small part of a factorisation's cost.
func (w *path) lengthen(mu float64) error {
	const band, worthwhile, longEnough = 10, 1.01, 1.8
	a := w.reach(w.step)
	for range w.correctors() {
		if a[0]+a[1] >= longEnough {
			break
		}
		w.products(w.step, [2]float64{min(1, 1.5*a[0]+0.1), min(1, 1.5*a[1]+0.1)})
		w.set(func(_ core.Player, _ int, product float64) float64 {
			return max(min(max(product, mu/band), band*mu)-product, -band*mu)
		})
		if err := w.direction(w.trial, w.want, false); err != nil {
			return err
		}
		for _, p := range core.Players {
			w.add(w.trial.strategy[p], 1, w.step.strategy[p])
			w.add(w.trial.slack[p], 1, w.step.slack[p])
		}
		b := w.reach(w.trial)
		if !(b[0]+b[1] >= worthwhile*(a[0]+a[1])) {
			break
		}
		w.step, w.trial, a = w.trial, w.step, b
	}
	return nil
}

func (w *path) add(v []float64, factor float64, other []float64) {
	vec.Over(w.machine, len(v), func(from, to int) { vec.AddScaled(v[from:to], factor, other[from:to]) })
}

// reach returns each player's longest feasible step along d, up to 1. A player's
// strategy moves the opponent's slacks.
func (w *path) reach(d state) (length [2]float64) {
	for _, p := range core.Players {
		length[p] = 1 / max(w.fastestFall(w.iterate.strategy[p], d.strategy[p]), w.fastestFall(w.iterate.slack[p.Other()], d.slack[p.Other()]))
	}
	return length
}

func (w *path) fastestFall(v, change []float64) float64 {
	return vec.Largest(w.machine, len(v), func(from, to int) float64 {
		rate, v := 1.0, v[from:to]
		for i, d := range change[from:to] {
			if !(-d <= rate*v[i]) {
				rate = max(rate, -d/v[i])
			}
		}
		return rate
	})
}

// products sets want to z∘s after steps of the given lengths along d, and returns their mean.
func (w *path) products(d state, length [2]float64) float64 {
	total := 0.0
	for p, product := range w.want {
		own, _ := w.machine.Spans(len(product), func(a, b int) (sum, _ float64) {
			product, z, s, dz, ds := product[a:b], w.iterate.strategy[p][a:b], w.iterate.slack[p][a:b], d.strategy[p][a:b], d.slack[p][a:b]
			for i := range product {
				product[i] = (z[i] + length[p]*dz[i]) * (s[i] + length[1-p]*ds[i])
				sum += product[i]
			}
			return sum, 0
		})
		total += own
	}
	return total / float64(len(w.want[core.Row])+len(w.want[core.Col]))
}

// set replaces each product in want by the change that is wanted of it.
func (w *path) set(change func(p core.Player, i int, product float64) float64) {
	for _, p := range core.Players {
		vec.Over(w.machine, len(w.want[p]), func(from, to int) {
			for i, want := from, w.want[p]; i < to; i++ {
				want[i] = change(p, i, want[i])
			}
		})
	}
}

// land sets z to the end of the whole step, without the strategies whose weights
// fall faster than their slacks. Near the end those are the ones out of play.
func (w *path) land(z core.Pair) (ok bool) {
	for p, weights := range z {
		total, _ := w.machine.Spans(len(weights), func(from, to int) (sum, _ float64) {
			for i := from; i < to; i++ {
				at, slack, change := w.iterate.strategy[p][i], w.iterate.slack[p][i], w.step.strategy[p][i]
				weights[i] = max(at+change, 0)
				if change*slack < w.step.slack[p][i]*at && 2*weights[i] < at {
					weights[i] = 0
				}
				sum += weights[i]
			}
			return sum, 0
		})
		if !(total > 0 && total < math.MaxFloat64) {
			return false
		}
		w.game.Spaces[p].Normalise(w.machine, weights)
	}
	return true
}

// advance takes the step, and reports whether rounding has left it usable.
func (w *path) advance() bool {
	length := w.reach(w.step)
	if !(length[0] > 0 && length[1] > 0) {
		return false
	}
	w.machine.Each(len(core.Players), func(p int) {
		w.add(w.iterate.strategy[p], towardsEdge*length[p], w.step.strategy[p])
		if _, lifted := w.game.Spaces[p].(space.Lifted); !lifted {
			w.game.Spaces[p].Normalise(w.machine, w.iterate.strategy[p])
		}
		w.add(w.iterate.slack[1-p], towardsEdge*length[p], w.step.slack[1-p])
	})
	return true
}
