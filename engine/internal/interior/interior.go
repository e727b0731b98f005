package interior

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/space"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// Whole solves the whole game, from the middle of both players' strategies.
func Whole(run *core.Run) error {
	s := newSolver(run, core.All(run.Size))
	s.choosesFactor = true
	err := s.solve(core.Point{})
	if errors.Is(err, core.ErrTooLarge) {
		return fmt.Errorf("%w; use method auto", err)
	}
	return err
}

// Restricted solves the game on a guess at its supports, starting near the given
// point if it is not zero. Once responses outside the guess decide the gap,
// it ends with a [*core.OutgrownError].
func Restricted(run *core.Run, guess core.Subset, near core.Point) error {
	return newSolver(run, guess).solve(near)
}

// Sparse solves the whole game on a sparse factor, starting near the given point if it is not zero.
func Sparse(run *core.Run, a *Analysis, near core.Point) error {
	s := newSolver(run, core.All(run.Size))
	s.analysis = a
	err := s.solve(near)
	if !run.OnSimplices() && near.Strategy[core.Row] != nil && errors.Is(err, core.ErrStalled) && !run.Sharpening() {
		// The point may have all but dropped a weight that is needed, and the path then ends before its weight has grown back.
		return s.solve(core.Point{})
	}
	return err
}

func (s *solver) solve(near core.Point) error {
	if err := s.along(near, s.follow); !errors.Is(err, errIndefinite) {
		return err
	}
	return core.ErrStalled
}

func newSolver(run *core.Run, set core.Subset) *solver {
	s := &solver{run: run, game: &run.View, set: set, whole: core.NewPoint(run.Size)}
	s.part = s.whole
	if set.Size() != run.Size {
		s.part = core.NewPoint(set.Size())
	}
	return s
}

// along sets up the subgame's path, and hands it to follow.
func (s *solver) along(near core.Point, follow func(*path) error) (err error) {
	// The method reads the game dozens of times an iteration, so it stores a computed or a distant one.
	_, held := s.run.Lines()
	if size := s.set.Size(); size != s.run.Size || !s.run.InPlace() && !held && s.analysis == nil {
		if s.game, err = s.run.Restricted(s.set, Bytes(size, 8)); err != nil {
			return err
		}
		defer s.game.Free()
	}
	w, err := s.begin(near)
	if err != nil {
		return err
	}
	defer w.close()
	return follow(w)
}

// begin returns the path from a start near the given point. It must be closed.
func (s *solver) begin(near core.Point) (_ *path, err error) {
	if s.choosesFactor {
		dense := usualIterations * (DenseWork(s.game.Size) + ConstraintWork(s.game, s.game.Size))
		if s.game.Depth() > 1 { // the dense factor takes no tree
			dense = math.Inf(1)
		}
		s.analysis, err = AnalyseWithin(s.game, dense)
	}
	if err != nil {
		return nil, err
	}
	start, gap, err := s.start(near)
	if err != nil {
		return nil, err
	}
	return newPath(s.game, s.analysis, start, gap)
}

// solver follows the path of a subgame, and judges it on the whole game.
type solver struct {
	run         *core.Run
	game        *core.View
	set         core.Subset
	part, whole core.Point // the same, if the set is the whole game

	choosesFactor bool      // a sparse one, where the analysis shows that it costs less
	analysis      *Analysis // nil for a dense factor
}

// start returns a mix of the middle strategies and near, and about its gap. The middle ones get a share that about triples
// near's gap: any less, and the path would first have to climb back from the edge.
func (s *solver) start(near core.Point) (z core.Point, gap float64, err error) {
	const leastShare = 1e-4
	z.Loss = s.part.Loss
	for p, own := range s.game.Spaces {
		z.Strategy[p] = own.Middle(s.game.Machine)
	}
	if err := s.game.Evaluate(s.weightsOf(z)); err != nil {
		return z, 0, err
	}
	gap = s.game.GapOf(z)
	if isLifted(s.game) { // the middle is no strategy, so its gap says little
		gap = max(gap, s.game.Mass()*max(spread(z.Loss[core.Row]), spread(z.Loss[core.Col]), 1e-3))
	}
	if near.Strategy[core.Row] == nil {
		return z, gap, nil
	}
	near = s.set.Restrict(near)
	share := max(2*s.game.GapOf(near)/gap, leastShare)
	if !(share < 1) {
		return z, gap, nil
	}
	for p, own := range s.game.Spaces {
		if lifted, is := own.(space.Lifted); is {
			vec.Blend(z.Strategy[p], lifted.Lift(near.Strategy[p]), 1-share)
			continue
		}
		vec.Blend(z.Strategy[p], near.Strategy[p], 1-share)
		own.Normalise(s.game.Machine, z.Strategy[p])
	}
	err = s.game.Evaluate(s.weightsOf(z))
	if isLifted(s.game) {
		return z, 1.5 * share * gap, err
	}
	return z, s.game.GapOf(z), err
}

func spread(v []float64) float64 { return slices.Max(v) - slices.Min(v) }

// weightsOf leaves out the variables that the spaces' equations add.
func (s *solver) weightsOf(z core.Point) core.Point {
	for p, n := range s.game.Size {
		z.Strategy[p] = z.Strategy[p][:n]
	}
	return z
}

func (s *solver) follow(w *path) error {
	// The path has ended when the gap is this many times what the slacks allow, so
	// that rounding rules it, or when the slacks have stopped falling.
	const lostInRounding, gain = 100, 0.1
	patience := 12
	if s.game.Depth() > 1 { // a deep sequence starts with a tiny weight, which at most doubles in an iteration
		patience += 3 * bits.Len(uint(max(s.game.Size[core.Row], s.game.Size[core.Col])))
	}
	// Below this share of the range, weights would soon overflow.
	const leastGap = 1e-120
	// Responses outside the set decide the gap when they make it so many times as large.
	const outside = 4
	for mark, idle := math.Inf(1), 0; idle < patience; idle++ {
		if err := w.aim(); err != nil {
			return err
		}
		landed := math.Inf(1)
		if w.land(s.part.Strategy) {
			if err := s.evaluate(); err != nil {
				return err
			}
			// Exact zeros are worth more than digits that nobody asked for.
			landed = s.run.OfferEach(s.whole)
			if landed <= s.run.Target {
				s.run.OfferPair(s.whole, s.run.Target)
			}
		}
		if !w.advance() {
			break
		}
		if err := s.arrive(w); err != nil {
			return err
		}
		inner := s.game.GapOf(s.part)
		outer := s.run.GapOf(s.whole)
		if landed > s.run.Target {
			s.run.OfferEach(s.whole)
		}
		if err := s.run.Next(); err != nil {
			return err
		}
		if outer > outside*max(inner, 0) {
			if wanted := s.grown(); wanted.Size() != s.set.Size() {
				return &core.OutgrownError{Wanted: wanted}
			}
		}
		allowed := w.complementarity()
		if !(lostInRounding*allowed > inner) || allowed < leastGap {
			break
		}
		if allowed < (1-gain)*mark {
			mark, idle = allowed, 0
		}
	}
	return core.ErrStalled
}

// arrive evaluates the path's iterate, and leaves in part the strategies nearest to it.
func (s *solver) arrive(w *path) error {
	for p, z := range s.part.Strategy {
		s.run.Machine.Copy(z, w.iterate.strategy[p][:len(z)])
	}
	err := s.evaluate()
	w.anchor(w.iterate, s.part.Loss)
	if err != nil || !isLifted(s.game) {
		return err
	}
	for p, z := range s.part.Strategy {
		s.game.Spaces[p].Normalise(s.game.Machine, z)
	}
	return s.evaluate()
}

// evaluate finds the losses of part's strategies, in the subgame and in the game.
func (s *solver) evaluate() error {
	if s.set.Size() == s.run.Size {
		return s.run.Evaluate(s.whole)
	}
	s.set.Embed(s.whole.Strategy, s.part.Strategy)
	err := s.run.Evaluate(s.whole)
	s.part = s.set.Restrict(s.whole)
	return err
}

// grown returns the set with the responses that beat it. Where there are some, it
// takes the next best too, so that few restarts lead to any size.
func (s *solver) grown() (wanted core.Subset) {
	for p, held := range s.set {
		wanted[p] = held
		gain := s.run.Net(core.Player(p), s.whole.Loss[1-p])
		missed := len(core.Beating(s.run.Machine, gain, held, len(held)))
		if _, lifted := s.run.Spaces[p].(space.Lifted); lifted { // a best response then takes more than the best strategy
			missed = len(core.Union(held, vec.AppendAbove(nil, s.run.Spaces[p].Respond(s.run.Machine, s.whole.Loss[1-p]), 0))) - len(held)
		}
		if missed > 0 {
			wanted[p] = core.WithBest(s.run.Machine, held, gain, missed+len(held)/3)
		}
	}
	return wanted
}
