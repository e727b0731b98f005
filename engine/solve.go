package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"syscall"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/auto"
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/space"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
	"github.com/dgfast/dgfast/kernels"
)

// ErrNoMemory matches any error that refuses a game or a step for its size, and a failed allocation in CLP.
var ErrNoMemory = sysmem.ErrShort

// Solve finds strategies for g whose duality gap meets the target of o.
//
// A solve that stops early, at a limit or because ctx ends, is no error: the
// Result says why, and holds the best strategies found with their true gap. An
// error means bad options, a bad payoff, or that the chosen method ran out of memory
// or could not solve an LP. After the last two, the Result still holds any
// progress made. Auto goes on by other means instead.
func Solve(ctx context.Context, g game.Game, o Options) (Result, error) {
	return solveOn(ctx, nil, g, o)
}

// solveOn is Solve on a Machine, or on a new one if that is nil.
func solveOn(ctx context.Context, m *kernels.Machine, g game.Game, o Options) (Result, error) {
	s, err := newCall(ctx, m, g, o)
	if err != nil {
		return Result{}, err
	}
	if len(o.RowPrices)+len(o.ColPrices) > 0 {
		return Result{}, errors.New("prices are for Verify; Solve finds its own")
	}
	given, err := s.pair(o.RowStart, o.ColStart, true)
	if err != nil {
		return Result{}, err
	}
	s.machine.Hold()
	defer s.machine.Release()
	if o.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, o.TimeLimit)
		defer cancel()
	}
	run, err := core.NewRun(ctx, s.machine, s.game, core.Settings{Spaces: s.spaces, Goal: s.goal(), MaxIter: o.MaxIter, Memory: o.Memory, Observe: s.observer()})
	if err != nil {
		return Result{}, s.locate(err)
	}
	status, failure := statusOf(s.search(run, given))
	stoppedEarly := status != Solved && status != Stalled
	if stoppedEarly && !run.Started && s.prefersPureStart() {
		failure = auto.FallBackOnUniform(run)
	}
	var exact *Exact
	unrefined := s.refines()
	if unrefined && failure == nil && !stoppedEarly {
		exact, err = s.refine(run)
		status, failure = statusOf(err)
		unrefined = err != nil
	}
	if failure != nil && (run.Iterations == 0 && !run.Sharpening() || errors.As(failure, new(*game.PayoffError))) {
		return Result{}, s.locate(failure)
	}
	c, err := run.Finish()
	if err != nil {
		return Result{}, s.locate(err)
	}
	r := s.result(run, c, status)
	r.Exact = exact
	if unrefined {
		s.markUnrefined(&r, status)
	} else if c.Met {
		failure = nil // it only kept the gap from becoming sharper
	}
	return r, failure
}

// call is one call of Solve or Verify, with its options checked.
type call struct {
	Options
	game    game.Game // in which the row player maximises
	spaces  [2]space.Space
	machine *kernels.Machine
}

func newCall(ctx context.Context, m *kernels.Machine, g game.Game, o Options) (*call, error) {
	if g == nil {
		return nil, errors.New("the game is nil")
	}
	if err := o.validate(kindOf(g)); err != nil {
		return nil, err
	}
	if rows, cols := g.Size(); o.Typed != nil && (len(o.Typed) != rows*cols || slices.Contains(o.Typed, nil)) {
		return nil, optionError("Typed", "does not hold a fraction for each of %d×%d payoffs", rows, cols)
	}
	o.Method = cmp.Or(o.Method, Auto)
	if o.Minimize {
		g = game.Transpose(g)
	}
	if m == nil {
		var err error
		if m, err = kernels.NewIn(ctx, o.Kernel, o.Threads); err != nil {
			return nil, err
		}
	}
	s := &call{Options: o, game: g, machine: m}
	return s, s.makeSpaces()
}

func (s *call) goal() core.Goal {
	return core.Goal{Delta: cmp.Or(s.Delta, DefaultDelta), Gap: s.Gap, Sharp: s.Delta == 0 && s.Gap == 0}
}

// players returns the places of the user's row and column player in the
// solver's game. Minimising xᵀRy is being the column player of Rᵀ.
func (s *call) players() (row, col core.Player) {
	if s.Minimize {
		return core.Col, core.Row
	}
	return core.Row, core.Col
}

// locate makes a bad payoff's place that of the user's game.
func (s *call) locate(err error) error {
	var e *game.PayoffError
	if s.Minimize && errors.As(err, &e) {
		return e.Transposed()
	}
	return err
}

func (s *call) search(run *core.Run, given core.Pair) error {
	phase := string(s.Method)
	if s.Method == Auto {
		phase = auto.FirstPhase(run)
	}
	run.Begin(phase)
	start, err := s.start(run, given)
	if err != nil {
		return err
	}
	run.OfferPair(start, 0)
	run.Observe()
	return s.iterate(run, start)
}

// prefersPureStart reports whether the method may spare a lazy game the scan that the uniform start takes.
func (s *call) prefersPureStart() bool {
	return s.Init == "" && (s.Method == Auto || s.Method == Descent)
}

// start returns the starting strategies with their losses.
func (s *call) start(run *core.Run, given core.Pair) (core.Point, error) {
	run.Started = s.Init == InitFirst || given[core.Row] != nil || given[core.Col] != nil
	first := s.Init == InitFirst || run.Lazy() && s.prefersPureStart()
	if !first && !run.Started && run.UniformIsFree() {
		return run.Uniform()
	}
	z := core.NewPoint(run.Size)
	for p, own := range run.Spaces {
		switch {
		case given[p] != nil:
			z.Strategy[p] = run.Admit(core.Player(p), given[p])
			copy(run.Best.Strategy[p], z.Strategy[p]) // the answer if the first scan is cut short
		case first:
			own.First(s.machine, z.Strategy[p])
		default:
			z.Strategy[p] = own.Uniform(s.machine)
		}
	}
	return z, cmp.Or(run.Ctx.Err(), run.Evaluate(z))
}

// statusOf tells a reason to stop from a failure.
func statusOf(err error) (Status, error) {
	switch {
	case errors.Is(err, core.ErrSolved):
		return Solved, nil
	case errors.Is(err, core.ErrStalled):
		return Stalled, nil
	case errors.Is(err, core.ErrIterationLimit):
		return IterationLimit, nil
	case errors.Is(err, context.DeadlineExceeded):
		return TimeLimit, nil
	case errors.Is(err, context.Canceled):
		return Interrupted, nil
	case errors.Is(err, syscall.ENOMEM): // from CLP, whose package cannot import ErrNoMemory
		return Stalled, fmt.Errorf("%w: %w", ErrNoMemory, err)
	}
	return Stalled, err
}
