package descent

import (
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
	"github.com/dgfast/dgfast/lpwarm"
)

// walker is one player's half of a descent. The two halves touch nothing in
// common, and run side by side.
type walker struct {
	run          *core.Run
	bytes        *byteCopy
	player       core.Player
	cold         bool
	coldOnTies   bool
	smallSupport bool // a trial bets on one
	selector     *kernels.Selector
	newModel     func(*kernels.Machine) *lpwarm.Model
	models       []*lane
	lanes        []*lane // those of the last direction
	reserved     float64 // the bytes of the largest LPs so far
	line         bundle

	strategy, loss           []float64
	direction, directionLoss []float64
	support                  []int // of the direction
	responses                []int // the rows of its LPs
}

// pair is both walkers, moving the Point at.
type pair struct {
	walkers [2]*walker
	run     *core.Run
	at      core.Point
	bytes   byteCopy

	refutations, sinceRefresh int
}

// LP says how the direction LPs are solved.
type LP struct {
	Tol   float64 // ends an LP once its bounds are this close; 0 means exact
	Cold  bool    // solves each from nothing
	Dense bool    // on the tableau, not on CLP
}

func newPair(run *core.Run, start core.Point, lp LP) *pair {
	newModel := lpwarm.New
	if lp.Dense {
		newModel = lpwarm.NewDense
	}
	w := &pair{run: run, at: start.Clone(), bytes: byteCopy{View: &run.View}, refutations: run.Refutations}
	direction := core.NewPoint(run.Size)
	for _, p := range core.Players {
		w.walkers[p] = &walker{
			run: run, bytes: &w.bytes, player: p, cold: lp.Cold,
			selector: run.Machine.NewSelector(), newModel: newModel,
			line:     newBundle(run.Machine),
			strategy: w.at.Strategy[p], loss: w.at.Loss[p],
			direction: direction.Strategy[p], directionLoss: direction.Loss[p],
		}
	}
	return w
}

func (w *pair) close() {
	w.bytes.drop()
	for _, side := range w.walkers {
		side.closeLanes(w.run)
	}
}

// refreshEvery bounds the drift of the incremental losses. A step adds about
// one rounding error to each.
const refreshEvery = 1000

// next ends an iteration.
func (w *pair) next() error {
	if err := w.run.Next(); err != nil {
		return err
	}
	if w.sinceRefresh++; w.sinceRefresh == refreshEvery || w.refutations != w.run.Refutations {
		return w.refresh()
	}
	return nil
}

// refresh recomputes the losses from the payoffs.
func (w *pair) refresh() error {
	w.sinceRefresh, w.refutations = 0, w.run.Refutations
	for _, z := range w.at.Strategy {
		vec.Normalise(z)
	}
	return w.run.Evaluate(w.at)
}

// move goes the given share of the way to the direction. Losses are linear in
// the strategy, so they follow without a scan.
func (w *walker) move(step float64) { w.moveTowards(w.direction, w.directionLoss, step) }

func (w *walker) moveTowards(strategy, loss []float64, step float64) {
	n := len(w.strategy)
	w.run.Machine.Spans(n+len(w.loss), func(from, to int) (_, _ float64) {
		vec.Blend(w.strategy[min(from, n):min(to, n)], strategy[min(from, n):], step)
		from, to = max(from-n, 0), max(to-n, 0)
		vec.Blend(w.loss[from:to], loss[from:], step)
		return 0, 0
	})
}

// objective returns the sum of the width largest losses along the way to the
// direction, for exactStep.
func (w *walker) objective(width int) *bundle {
	w.line.reset(w.loss, w.directionLoss, width)
	return &w.line
}

// within returns a rule that ends an LP once its bounds are tol apart, or nil
// for an exact LP.
func within(tol float64) func(lower, upper float64) bool {
	if tol == 0 {
		return nil
	}
	return func(lower, upper float64) bool { return upper-lower <= tol }
}
