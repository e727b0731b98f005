package core

import (
	"context"
	"errors"
	"math"
	"sync/atomic"
	"time"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/certify"
	"github.com/dgfast/dgfast/engine/internal/space"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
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

// Resolution is the least share of the payoff range that float64 sums can prove.
const Resolution = vec.Resolution

// Goal is a target gap.
type Goal = certify.Goal

// Settings is what every method needs to be told.
type Settings struct {
	Spaces  [2]space.Space // nil means the game's own
	Goal    Goal
	MaxIter int   // 0 means no limit
	Memory  int64 // 0 means what the system has free
	// Observe, if not nil, is called at the start and after each iteration.
	Observe func(*Run)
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
	judge     certify.Judge        // of the user's game
	folding   *space.Folding       // nil unless the methods see a tree without its locked decisions
	bound     [2]float64           // of Best
	certified *certify.Certificate // of Best, if it has one
	heeded    *certify.Certificate // the last that Check has acted on
	met       *certify.Certificate // the last that met the goal, while a sharper one is sought
	onCopy    bool                 // the methods see a copy of the payoffs
	atVertex  bool                 // Best is a vertex of the game's LP
	count     atomic.Int64
	opened    Phase // the totals when the last phase began
	began     time.Time
}

// NewRun surveys g.
func NewRun(ctx context.Context, m *kernels.Machine, g game.Game, s Settings) (*Run, error) {
	r := &Run{settings: s, bound: [2]float64{math.Inf(1), math.Inf(1)}, began: time.Now()}
	if s.Spaces[Row] == nil {
		s.Spaces = space.Of(g)
	}
	centring := game.Centred(g)
	r.View = View{Ctx: ctx, Machine: m, Spaces: s.Spaces, game: centring.Game, read: &r.count}
	err := r.open(s.Memory)
	if err == nil {
		r.judge, err = certify.NewJudge(m, centring, s.Spaces, r.survey)
	}
	if err == nil {
		r.folding, err = space.Fold(r.game, r.Spaces)
	}
	if err != nil {
		return nil, err
	}
	if r.folding != nil {
		r.game, r.Spaces = r.folding.Game, r.folding.Spaces
		r.Size[Row], r.Size[Col] = r.game.Size()
	}
	f := r.judge.Scaling
	r.units, r.ordinary, r.Target = f.Steering(), f.Ordinary(), f.Target(s.Goal)
	// A run cancelled before its first scan still has an answer, and one that
	// takes a single row and column to certify.
	r.Best = NewPoint(r.Size)
	for p, z := range r.Best.Strategy {
		r.Spaces[p].First(m, z)
	}
	return r, nil
}

// Scaling is that of the certificates.
func (r *Run) Scaling() certify.Scaling { return r.judge.Scaling }

// Admit turns p's strategy in the user's game into one that a method can take.
func (r *Run) Admit(p Player, z []float64) []float64 { return r.folding.Fold(r.Machine, int(p), z) }

// Answer returns the best strategies, in the user's game.
func (r *Run) Answer() Pair { return r.folding.Unfold(r.Best.Strategy) }

// Bound returns the bound of p's best strategy.
func (r *Run) Bound(p Player) float64 { return r.bound[p] }

// Gap returns the gap of the best strategies, in a method's units.
func (r *Run) Gap() float64 { return r.bound[Row] + r.bound[Col] }

// Standing returns the best gap and the target in payoff units, and the gap as
// a share of the range.
func (r *Run) Standing() (gap, target, relative float64) {
	return r.judge.Scaling.Report(r.Gap(), r.settings.Goal)
}

// Offer keeps p's strategy z if it is p's best so far, and returns its bound.
// The gap separates, so each player's best may come from a different iteration.
func (r *Run) Offer(p Player, z, loss []float64) float64 {
	return r.OfferBounded(p, z, loss, r.BoundOf(p, loss))
}

// OfferBounded is Offer for a caller that has a bound already. That may be loose.
func (r *Run) OfferBounded(p Player, z, loss []float64, bound float64) float64 {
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
	gap := r.GapOf(z)
	if gap < r.Gap()+margin {
		r.reset(z)
	}
	return gap
}

// OfferVertex is OfferPair for a vertex of the game's LP.
func (r *Run) OfferVertex(z Point, margin float64) {
	if r.GapOf(z) < r.Gap()+margin {
		r.reset(z)
		r.atVertex = true
	}
}

// AtVertex reports whether the best strategies came from OfferVertex.
func (r *Run) AtVertex() bool { return r.atVertex }

// reset makes z the best strategies, whatever their gap.
func (r *Run) reset(z Point) {
	for _, p := range Players {
		r.keep(p, z.Strategy[p], z.Loss[p], r.BoundOf(p, z.Loss[p]))
	}
}

func (r *Run) keep(p Player, z, loss []float64, bound float64) {
	r.Machine.Copy(r.Best.Strategy[p], z)
	r.Machine.Copy(r.Best.Loss[p], loss)
	r.bound[p], r.certified, r.atVertex = bound, nil, false
}
