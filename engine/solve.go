package engine

import (
	"cmp"
	"context"
	"errors"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/auto"
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/kernels"
)

// Solve finds strategies for g whose duality gap meets the target of o.
//
// A solve that stops early, at a limit or because ctx ends, is no error: the
// Result says why, and holds the best strategies found with their true gap. An
// error means bad options, a bad payoff, a lack of memory or an LP that CLP could
// not solve. After the last two, the Result still holds any progress made.
func Solve(ctx context.Context, g game.Game, o Options) (Result, error) {
	g, m, err := o.prepare(g)
	if err != nil {
		return Result{}, err
	}
	given, err := o.pair(g, o.RowStart, o.ColStart)
	if err != nil {
		return Result{}, err
	}
	if o.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, o.TimeLimit)
		defer cancel()
	}
	run, err := core.NewRun(ctx, m, g, core.Settings{Goal: o.goal(), MaxIter: o.MaxIter, Memory: o.Memory, Observe: o.observer()})
	if err != nil {
		return Result{}, o.locate(err)
	}
	status, failure := statusOf(o.search(run, given))
	var badPayoff *game.PayoffError
	if failure != nil && (run.Iterations == 0 || errors.As(failure, &badPayoff)) {
		return Result{}, o.locate(failure)
	}
	c, err := run.Finish()
	if err != nil {
		return Result{}, o.locate(err)
	}
	return o.result(run, c, status), failure
}

// prepare checks its arguments, and returns the game in which the row player
// maximises.
func (o Options) prepare(g game.Game) (game.Game, *kernels.Machine, error) {
	if g == nil {
		return nil, nil, errors.New("the game is nil")
	}
	if err := o.Validate(); err != nil {
		return nil, nil, err
	}
	if o.Minimize {
		g = game.Transpose(g)
	}
	m, err := kernels.New(o.Kernel, o.Threads)
	return g, m, err
}

// players returns the places of the user's row and column player in the
// prepared game. Minimising xᵀRy is being the column player of Rᵀ.
func (o Options) players() (row, col core.Player) {
	if o.Minimize {
		return core.Col, core.Row
	}
	return core.Row, core.Col
}

// locate makes a bad payoff's place that of the user's game.
func (o Options) locate(err error) error {
	var e *game.PayoffError
	if o.Minimize && errors.As(err, &e) {
		return &game.PayoffError{Row: e.Col, Col: e.Row, Cause: e.Cause}
	}
	return err
}

func (o Options) search(run *core.Run, given core.Pair) error {
	phase := string(o.method())
	if o.method() == Auto {
		phase = auto.FirstPhase(run)
	}
	run.Begin(phase)
	start, err := o.start(run, given)
	if err != nil {
		return err
	}
	run.OfferPair(start, 0)
	run.Observe()
	return o.iterate(run, start)
}

// start returns the starting strategies with their losses.
func (o Options) start(run *core.Run, given core.Pair) (core.Point, error) {
	first := o.Init == InitFirst || run.Lazy() && (o.method() == Auto || o.method() == Descent && o.Init == "")
	if !first && given[core.Row] == nil && given[core.Col] == nil {
		if z, free := run.UniformPoint(); free {
			return z, nil
		}
	}
	z := core.NewPoint(run.Size)
	for p, n := range run.Size {
		switch {
		case given[p] != nil:
			z.Strategy[p] = given[p]
			copy(run.Best.Strategy[p], given[p]) // the answer if the first scan is cut short
		case first:
			z.Strategy[p][0] = 1
		default:
			z.Strategy[p] = core.Uniform(n)
		}
	}
	return z, cmp.Or(run.Ctx.Err(), run.Evaluate(z))
}

// statusOf tells a reason to stop from a failure.
func statusOf(err error) (Status, error) {
	switch {
	case errors.Is(err, core.ErrSolved), errors.Is(err, core.ErrStalled):
		return Stalled, nil // unless the certificate says otherwise
	case errors.Is(err, core.ErrIterationLimit):
		return IterationLimit, nil
	case errors.Is(err, context.DeadlineExceeded):
		return TimeLimit, nil
	case errors.Is(err, context.Canceled):
		return Interrupted, nil
	}
	return Stalled, err
}
