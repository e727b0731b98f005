package core

import (
	"context"
	"errors"
	"math"
	"sync/atomic"
	"time"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
	"github.com/dgfast/dgfast/lpwarm"
)

// A method runs until a call fails. These errors, and those of the context, are
// the ways to stop with an answer.
var (
	ErrSolved         = errors.New("solved")
	ErrStalled        = errors.New("stalled")
	ErrIterationLimit = errors.New("iteration limit")
)

// ErrTooLarge marks a step that was refused for its size.
var ErrTooLarge = errors.New("too large")

// Settings is what every method needs to be told.
type Settings struct {
	Goal    Goal
	MaxIter int   // 0 means no limit
	Memory  int64 // 0 means what the system has free
	// Observe, if not nil, is called at the start and after each iteration.
	Observe func(*Run)
}

// Phase is one method's share of a run.
type Phase struct {
	Name             string
	Iterations       int
	Gap, RelativeGap float64 // the best at its end
	Passes           float64
	Elapsed          time.Duration
	LP               lpwarm.Stats
}

// Run is the state of one solve that outlives a method.
type Run struct {
	View
	// Target is the gap to reach, in a method's units. It falls when a gap that
	// reaches it is not yet sharp.
	Target float64
	// Started says that the user chose a start other than the uniform one. No method may turn to that before the start has had its turn.
	Started bool
	// Best holds each player's best strategy so far.
	Best       Point
	Iterations int
	// Refutations counts the claims of success that the certificate refused. A
	// method that updates losses incrementally should then recompute them.
	Refutations int
	Phases      []Phase

	settings  Settings
	bound     [2]float64   // of Best
	certified *Certificate // of Best, if it has one
	heeded    *Certificate // the last that Check has acted on
	met       *Certificate // the last that met the goal, while a sharper one is sought
	original  *original    // nil unless the methods see a copy
	count     atomic.Int64
	opened    Phase // the totals when the last phase began
	began     time.Time
}

// NewRun surveys g.
func NewRun(ctx context.Context, m *kernels.Machine, g game.Game, s Settings) (*Run, error) {
	r := &Run{settings: s, bound: [2]float64{math.Inf(1), math.Inf(1)}, began: time.Now()}
	if err := r.open(ctx, m, g, s.Memory, &r.count); err != nil {
		return nil, err
	}
	r.Target = r.Scaling.target(s.Goal) / r.Scaling.unit()
	// A run cancelled before its first scan still has an answer, and one that
	// takes a single row and column to certify.
	r.Best = NewPoint(r.Size)
	for p, z := range r.Best.Strategy {
		r.Spaces[p].TakeFirst(m, z)
	}
	return r, nil
}

// Bound returns the bound of p's best strategy.
func (r *Run) Bound(p Player) float64 { return r.bound[p] }

// Gap returns the gap of the best strategies, in a method's units.
func (r *Run) Gap() float64 { return r.bound[Row] + r.bound[Col] }

// Standing returns the best gap and the target in payoff units, and the gap as
// a share of the range.
func (r *Run) Standing() (gap, target, relative float64) {
	f := r.Scaling
	d := min(max(r.Gap(), 0)*f.unit(), math.MaxFloat64)
	return f.payoffUnits(d), f.payoffUnits(f.target(r.settings.Goal)), f.relative(d)
}

// Offer keeps p's strategy z if it is p's best so far, and returns its bound.
// The gap separates, so each player's best may come from a different iteration.
func (r *Run) Offer(p Player, z, loss []float64) float64 {
	bound := r.BoundOf(p, loss)
	if bound < r.bound[p] && !math.IsInf(bound, -1) {
		r.keep(p, z, loss, bound)
	}
	return bound
}

// OfferEach offers both strategies of z, and returns z's own gap.
func (r *Run) OfferEach(z Point) float64 {
	return r.Offer(Row, z.Strategy[Row], z.Loss[Row]) + r.Offer(Col, z.Strategy[Col], z.Loss[Col])
}

// OfferPair keeps both strategies of z or neither, and returns z's own gap. It
// keeps them if that gap is less than margin above the best.
func (r *Run) OfferPair(z Point, margin float64) float64 {
	bound := [2]float64{r.BoundOf(Row, z.Loss[Row]), r.BoundOf(Col, z.Loss[Col])}
	if bound[Row]+bound[Col] < r.Gap()+margin {
		for _, p := range Players {
			r.keep(p, z.Strategy[p], z.Loss[p], bound[p])
		}
	}
	return bound[Row] + bound[Col]
}

func (r *Run) keep(p Player, z, loss []float64, bound float64) {
	r.Machine.Copy(r.Best.Strategy[p], z)
	r.Machine.Copy(r.Best.Loss[p], loss)
	r.bound[p], r.certified = bound, nil
}

// Begin opens a phase, and closes the one before.
func (r *Run) Begin(name string) {
	if len(r.Phases) > 0 {
		r.opened = r.tally()
	}
	r.Phases = append(r.Phases, Phase{Name: name})
	r.tally()
}

// tally brings the open phase up to date, and returns the run's totals.
func (r *Run) tally() Phase {
	total := Phase{Iterations: r.Iterations, Passes: r.Passes(), Elapsed: r.Elapsed()}
	p := &r.Phases[len(r.Phases)-1]
	p.Iterations, p.Passes = total.Iterations-r.opened.Iterations, total.Passes-r.opened.Passes
	p.Elapsed = total.Elapsed - r.opened.Elapsed
	p.Gap, _, p.RelativeGap = r.Standing()
	return total
}

// Elapsed is the time since the survey began.
func (r *Run) Elapsed() time.Duration { return time.Since(r.began) }

// CloseLP frees a model and adds its work to the open phase.
func (r *Run) CloseLP(m *lpwarm.Model) {
	s, total := m.Stats(), &r.Phases[len(r.Phases)-1].LP
	total.Solves += s.Solves
	total.Rounds += s.Rounds
	total.Pivots += s.Pivots
	total.ReusedRows += s.ReusedRows
	total.Retries += s.Retries
	m.Close()
}

// Observe reports the state of the run.
func (r *Run) Observe() {
	if r.settings.Observe != nil && !math.IsInf(r.Gap(), 0) {
		r.settings.Observe(r)
	}
}

// Next ends an iteration, and returns the reason to stop if there is one.
func (r *Run) Next() error {
	r.Iterations++
	r.Observe()
	return r.Check()
}

// Continue is Next for a method that does not yet trust its own gap.
func (r *Run) Continue() error {
	r.Iterations++
	r.Observe()
	return r.limit()
}

// Check returns the reason to stop, if there is one. Only a certificate can
// make that ErrSolved.
func (r *Run) Check() error {
	if r.Gap() <= r.Target && r.certified == nil {
		c, err := r.certify()
		if err != nil {
			return err
		}
		if r.OnCopy() && !c.done {
			return ErrCopySpent
		}
	}
	if c := r.certified; c != nil && c != r.heeded {
		if r.heeded = c; !c.Met {
			r.Refutations++
		} else if !c.done {
			r.sharpen(c)
		}
	}
	if r.certified != nil && r.certified.done {
		return ErrSolved
	}
	return r.limit()
}

func (r *Run) limit() error {
	if r.settings.MaxIter > 0 && r.Iterations >= r.settings.MaxIter {
		return ErrIterationLimit
	}
	return r.Ctx.Err()
}

// sharpen lowers the target. The spread moves with the strategies, and is 0 for
// pure ones, so a distant target is approached in stages.
func (r *Run) sharpen(c *Certificate) {
	const margin, longestStage = 0.9, 256
	r.met, r.Target = c, max(margin*min(c.sharpGap, r.Gap()), r.Gap()/longestStage)
}

// Sharpening reports whether the goal's own target has been met.
func (r *Run) Sharpening() bool { return r.met != nil }

func (r *Run) certify() (*Certificate, error) {
	if r.certified == nil {
		c, err := r.judge(r.Machine, r.Best.Strategy)
		if err != nil {
			return nil, err
		}
		r.read.Add(c.Read)
		r.certified, r.bound = &c, c.bound
	}
	return r.certified, nil
}

// Adopt makes z the best strategies, and reports so, unless they miss a goal that the
// present ones meet.
func (r *Run) Adopt(z Pair) (bool, error) {
	present, err := r.certify()
	if err != nil {
		return false, err
	}
	c, err := r.judge(r.Machine, z)
	if r.read.Add(c.Read); err != nil || present.Met && !c.Met {
		return false, err
	}
	r.Best.Strategy, r.certified, r.met, r.bound = c.Strategy, &c, nil, c.bound
	return true, nil
}

// Spread returns that of the best strategies, in a method's units.
func (r *Run) Spread() (float64, error) {
	value := vec.Dot(r.Best.Strategy[Row], r.Best.Loss[Col]) * r.Scaling.unit()
	j := judge{machine: r.reader, game: r.game, scaling: r.Scaling, z: r.Best.Strategy, value: value}
	spread, err := j.spread(math.Inf(1))
	r.read.Add(j.read)
	return spread / r.Scaling.unit(), err
}

// Snapshot certifies the best strategies so far without a trace in the run, so
// that a call timed by the clock cannot change the result.
func (r *Run) Snapshot() (Certificate, error) {
	r.tally()
	return r.judge(r.reader, r.Best.Strategy)
}

// Finish certifies the best strategies and closes the last phase.
func (r *Run) Finish() (Certificate, error) {
	c, err := r.certify()
	if err != nil {
		return Certificate{}, err
	}
	if r.met != nil && r.met.Gap < c.Gap && !c.done {
		c = r.met
	}
	r.tally()
	last := &r.Phases[len(r.Phases)-1]
	last.Gap, last.RelativeGap = c.Gap, c.RelativeGap
	return *c, nil
}
