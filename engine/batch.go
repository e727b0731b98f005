package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

var errClosed = errors.New("the Solver is closed")

// Batch is a list of games, of any shapes and kinds, that are worked on side by side.
// No game's answer depends on the others, or on the threads.
type Batch struct {
	Len int
	// Game returns game k with two strategies. For Solve they are the start, and may be nil.
	// It is called on several goroutines at once.
	Game func(k int) (g game.Game, x, y []float64, err error)
}

// Solve solves each game as [Solve] does, and hands the answer to done, on several goroutines at once.
// Limits hold for each game, except that Threads and Memory are shared. If a method fails after
// some progress, the failure is a warning of that Result. Any other error, or the end of ctx, ends
// the batch, and names the first game that failed.
func (b Batch) Solve(ctx context.Context, o Options, done func(k int, r Result)) error {
	return b.each(ctx, o, func(s *Solver, k int, g game.Game, x, y []float64) error {
		r, err := s.SolveFrom(ctx, g, x, y)
		if r.RowStrategy == nil {
			return err
		}
		if err != nil {
			r.Warnings = append(r.Warnings, err.Error())
		}
		done(k, r)
		return nil
	})
}

// Verify is [Verify] for each game and its strategies. It calls done, and ends, as [Batch.Solve] does.
func (b Batch) Verify(ctx context.Context, o Options, done func(k int, c Certificate)) error {
	return b.each(ctx, o, func(s *Solver, k int, g game.Game, x, y []float64) error {
		c, err := Verify(ctx, g, x, y, s.shared.Options)
		if err == nil {
			done(k, c)
		}
		return err
	})
}

// each hands out the games in runs, each with a Solver, so that tiny games do not contend for the next task.
func (b Batch) each(ctx context.Context, o Options, do func(s *Solver, k int, g game.Game, x, y []float64) error) error {
	const longestRun, runsPerThread = 64, 16
	m, err := streamMachine(o)
	switch {
	case err != nil || b.Len == 0:
		return err
	case b.Len < 0 || b.Game == nil:
		return fmt.Errorf("a batch needs a Len of 0 or more, here %d, and a function Game", b.Len)
	}
	o.Threads = max(1, m.Threads()/b.Len)
	o.Memory /= int64(min(m.Threads(), b.Len, int(max(o.Memory, 1))))
	run := min(longestRun, 1+b.Len/(runsPerThread*m.Threads()))
	return m.Until(ctx).Try((b.Len+run-1)/run, func(task int) error {
		s, err := NewSolver(o)
		if err != nil {
			return err
		}
		defer s.Close()
		for k := task * run; k < min((task+1)*run, b.Len); k++ {
			g, x, y, err := b.Game(k)
			if err == nil {
				err = do(s, k, g, x, y)
			}
			if err := cmp.Or(ctx.Err(), err); err != nil {
				return fmt.Errorf("game %d: %w", k, err)
			}
		}
		return nil
	})
}

// streamMachine checks options that are to serve many games, and returns their Machine.
func streamMachine(o Options) (*kernels.Machine, error) {
	switch err := o.Validate(); {
	case err != nil:
		return nil, err
	case o.RowStart != nil || o.ColStart != nil:
		return nil, errors.New("RowStart and ColStart are for one game; give each game its start in SolveFrom or Batch.Game")
	case o.Typed != nil:
		return nil, errors.New("Options.Typed is for one game; call Solve for each")
	}
	return kernels.New(o.Kernel, o.Threads)
}
