package descent

import (
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
	"github.com/dgfast/dgfast/lpwarm"
)

// LP says how the direction LPs are solved.
type LP struct {
	Tol          float64 // ends an LP once its bounds are this close; 0 means exact
	Cold         bool    // solves each from nothing
	Dense        bool    // on the tableau, not on CLP
	SmallSupport bool    // a direction is likely to use few strategies, so no first basis is guessed
}

func (lp LP) newModel(m *kernels.Machine) *lpwarm.Model {
	if lp.Dense {
		return lpwarm.NewDense(m)
	}
	return lpwarm.New(m)
}

// within returns a rule that ends an LP once its bounds are tol apart, or nil for an exact LP.
func within(tol float64) func(lower, upper float64) bool {
	if tol == 0 {
		return nil
	}
	return func(lower, upper float64) bool { return upper-lower <= tol }
}

// side is one player's half of a descent. The two halves are independent, and run at the same time.
type side struct {
	run      *core.Run
	bytes    *byteCopy
	player   core.Player
	lp       LP
	selector *kernels.Selector
	search   topSum

	strategy, loss           []float64
	direction, directionLoss []float64
	responses                []int    // against which the direction was found
	groups, allGroups        []*group // those of the direction, and all that have a model
	reserved                 float64  // the bytes of the largest LPs so far
}

// pair is both sides, and the iterate that they move.
type pair struct {
	sides [2]*side
	run   *core.Run
	at    core.Point
	bytes byteCopy

	refutations, sinceRefresh int
}

func newPair(run *core.Run, start core.Point, lp LP) *pair {
	d := &pair{run: run, at: start.Clone(), bytes: byteCopy{View: &run.View}, refutations: run.Refutations}
	direction := core.NewPoint(run.Size)
	for _, p := range core.Players {
		d.sides[p] = &side{
			run: run, bytes: &d.bytes, player: p, lp: lp,
			selector: run.Machine.NewSelector(), search: topSum{selector: run.Machine.NewSelector()},
			strategy: d.at.Strategy[p], loss: d.at.Loss[p],
			direction: direction.Strategy[p], directionLoss: direction.Loss[p],
		}
	}
	return d
}

// Close frees the byte copy and the LPs' models.
func (d *pair) Close() {
	d.bytes.drop()
	for _, s := range d.sides {
		for _, g := range s.allGroups {
			d.run.CloseLP(g.model)
		}
	}
}

// next ends an iteration. Each step adds a rounding error to the losses, so they are recomputed
// now and then, and whenever the certificate has disagreed with them.
func (d *pair) next() error {
	const refreshEvery = 1000
	if err := d.run.Next(); err != nil {
		return err
	}
	d.sinceRefresh++
	if d.sinceRefresh == refreshEvery || d.refutations != d.run.Refutations {
		return d.refresh()
	}
	return nil
}

// refresh recomputes the losses from the payoffs.
func (d *pair) refresh() error {
	d.sinceRefresh, d.refutations = 0, d.run.Refutations
	for _, z := range d.at.Strategy {
		vec.Normalise(z)
	}
	return d.run.Evaluate(d.at)
}

// move goes the given share of the way to the direction.
func (s *side) move(step float64) { s.moveTowards(s.direction, s.directionLoss, step) }

// moveTowards goes a share of the way to a strategy. Losses are linear in it, so they follow without a scan.
func (s *side) moveTowards(strategy, loss []float64, step float64) {
	vec.Over(s.run.Machine, len(strategy), func(from, to int) { vec.Blend(s.strategy[from:to], strategy[from:], step) })
	vec.Over(s.run.Machine, len(loss), func(from, to int) { vec.Blend(s.loss[from:to], loss[from:], step) })
}

// objective returns the sum of the width largest losses, as a function of the step towards the direction.
func (s *side) objective(width int) *topSum {
	s.search.reset(s.loss, s.directionLoss, width)
	return &s.search
}
