package markov

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// Solve finds stationary strategies whose gap meets the target of o in every state.
//
// A solve that stops early, at a limit or because ctx ends, is no error: the Result says
// why, and holds the best strategies found with true bounds.
func Solve(ctx context.Context, g *Game, o Options) (Result, error) {
	began := time.Now()
	if o.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, o.TimeLimit)
		defer cancel()
	}
	c, err := newCall(ctx, g, o)
	if err != nil {
		return Result{}, err
	}
	defer c.close()
	c.all.Hold()
	defer c.all.Release()
	s := &search{call: c, machine: c.all.Until(ctx), began: began, due: cmp.Or(o.CheckpointEvery, 2*time.Second), estimate: math.Inf(1)}
	if err := s.start(); err != nil {
		return Result{}, err
	}
	s.converge()
	if g.endless {
		s.pressOn()
	}
	status := engine.Stalled
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		status = engine.TimeLimit
	case ctx.Err() != nil:
		status = engine.Interrupted
	case s.stopped():
		status = engine.IterationLimit
	}
	if !s.met() && s.stopped() {
		s.best = s.snapshot(false)
	}
	return s.result(s.best, status), nil
}

// search is the state of a solve.
type search struct {
	*call
	machine *kernels.Machine // it stops once the solve is cancelled

	base, values []float64 // the estimate of the values is their sum
	z            [2][]float64
	best         [2]claim
	sweeps       int

	began    time.Time
	due      time.Duration // of the next checkpoint
	estimate float64       // of the best gap
}

// start takes uniform strategies and values of 0, or else the user's strategies and what they prove.
func (s *search) start() error {
	n := s.user.States()
	s.base, s.values = make([]float64, n), make([]float64, n)
	if s.RowStart == nil && s.ColStart == nil {
		s.z = s.game.uniform(s.all)
		return nil
	}
	if err := cmp.Or(s.user.checkStrategy(row, s.RowStart), s.user.checkStrategy(col, s.ColStart)); err != nil {
		return err
	}
	s.best = s.proveBoth([2][]float64{s.RowStart, s.ColStart}, s.values, s.thorough(s.machine))
	for p, own := range s.best {
		s.z[p] = append(s.z[p], own.strategy...)
	}
	for state := range s.values {
		if middle := (s.best[col].concedes[state] - s.best[row].concedes[state]) / 2; math.Abs(middle) < math.MaxFloat64/16 {
			s.values[state] = middle
		}
	}
	return nil
}

func (s *search) met() bool { return s.best[row].strategy != nil && s.gap(s.best) <= s.target }

// stopped reports whether a limit has been reached.
func (s *search) stopped() bool {
	return s.machine.Err() != nil || s.MaxIter > 0 && s.sweeps >= s.MaxIter
}

// horizon is about how many times its residual a gap is. Without a discount that is a first guess.
func (s *search) horizon() float64 {
	const usualSteps = 1e3
	if s.game.Discount == 1 {
		return usualSteps
	}
	return 1 / (1 - s.game.Discount)
}

// converge iterates until the residual promises the target, and proves the strategies. If they
// fall short, it goes on with a smaller residual, in the game around the values found so far.
func (s *search) converge() {
	const rounds, fall = 4, 256
	g, tolerance := s.game, s.target/s.horizon()/6
	for round := 0; round < rounds && !s.met() && !s.stopped(); round++ {
		if round > 0 {
			if s.user.endless {
				return
			}
			s.base = s.total()
			clear(s.values)
			g, tolerance = s.game.around(s.all, s.base), tolerance/fall
		}
		it := s.newIteration(g, s.values, s.z)
		it.tolerance = tolerance
		s.iterate(it)
		for _, e := range [2]effort{{s.machine, s.target / 2, thoroughSweeps, true, 0}, s.thorough(s.machine)} {
			if !s.met() && !s.stopped() {
				s.best = s.better(s.proveBoth(s.z, s.total(), e))
			}
		}
	}
}

func (s *search) total() []float64 {
	total := append([]float64(nil), s.base...)
	vec.AddScaled(total, 1, s.values)
	return total
}

// iterate runs an iteration within the limits, and reports its progress.
func (s *search) iterate(it *iteration) {
	const endlessSweeps = 3000 // values that no strategy attains are approached ever more slowly
	if s.MaxIter > 0 {
		it.limit = min(it.limit, s.MaxIter-s.sweeps)
	}
	if s.user.endless {
		it.limit = min(it.limit, endlessSweeps)
	}
	before := s.sweeps
	if s.Progress != nil || s.Checkpoint != nil {
		it.observe = func(sweeps int, residual float64) {
			s.sweeps = max(s.sweeps, before+sweeps)
			s.observe(residual)
		}
	}
	sweeps, _ := it.run(s.machine)
	s.sweeps = before + sweeps
}

// better returns, for each player, the claim that concedes less beyond the estimated values: the given one or the best so far.
// If the given pair has the least gap, it stays whole.
func (s *search) better(claims [2]claim) [2]claim {
	given := claims
	for p, old := range s.best {
		beyond := func(own claim) float64 {
			return overStates(s.all, len(s.values), func(state int) float64 {
				return own.concedes[state] + float64(1-2*p)*(s.base[state]+s.values[state])
			})
		}
		if old.strategy != nil && !(beyond(claims[p]) <= beyond(old)) {
			claims[p] = old
		}
	}
	if s.gap(given) < s.gap(claims) {
		return given
	}
	return claims
}

// snapshot proves the present strategies in a short time, whatever the context. It leaves no trace in the search.
func (s *search) snapshot(quick bool) [2]claim {
	const fewSweeps, smallWork = 12, 1e7
	e, visits := s.thorough(s.all), s.visits.Load()
	e.quick = quick
	e.sweeps = min(e.sweeps, max(fewSweeps, int(smallWork/float64(len(s.game.Rewards)))))
	defer s.visits.Store(visits)
	return s.better(s.proveBoth(s.z, s.total(), e))
}

// observe reports progress, and takes a checkpoint if one is due.
func (s *search) observe(residual float64) {
	const timesItsCost = 50
	s.estimate = min(2*residual*s.horizon(), s.limits[1]-s.limits[0], math.MaxFloat64)
	if s.best[row].strategy != nil {
		s.estimate = min(s.estimate, s.gap(s.best))
	}
	now := time.Since(s.began)
	if s.Progress != nil {
		s.Progress(engine.Progress{
			Phase: phase, Iteration: s.sweeps, Gap: s.estimate, RelativeGap: s.estimate / cmp.Or(s.user.Range(), 1), Target: s.target, Passes: s.passes(), Elapsed: now,
		})
	}
	if s.Checkpoint != nil && now >= s.due {
		s.Checkpoint(s.result(s.snapshot(s.isLarge()), engine.Interrupted))
		s.due = time.Since(s.began) + max(cmp.Or(s.CheckpointEvery, 2*time.Second), timesItsCost*(time.Since(s.began)-now))
	}
}

const phase = "sweeps"

// passes counts the states solved, in whole games.
func (s *search) passes() float64 { return float64(s.visits.Load()) / float64(s.user.States()) }

// result reports a search. Only the claims can make its status Solved.
func (s *search) result(claims [2]claim, otherwise engine.Status) Result {
	c := s.certificate(claims)
	r := engine.Result{
		Certificate: c.Certificate, Status: otherwise, Method: engine.Auto, Iterations: s.sweeps,
		Passes: s.passes(), Elapsed: time.Since(s.began), Kernel: s.all.Tier(), Threads: s.all.Threads(),
	}
	if c.Met {
		r.Status = engine.Solved
	} else if otherwise == engine.Stalled && s.user.endless {
		r.Warnings = append(r.Warnings, "play can go on for ever, and there good strategies may need rare moves that were not found; the bounds are true, and a discount below 1 can always be solved")
	}
	r.Phases = []engine.Phase{{Name: phase, Iterations: r.Iterations, Gap: r.Gap, RelativeGap: r.RelativeGap, Passes: r.Passes, Elapsed: r.Elapsed, LP: s.counts()}}
	return Result{r, c.States}
}
