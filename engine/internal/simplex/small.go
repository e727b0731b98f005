package simplex

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
	"github.com/dgfast/dgfast/lpwarm"
)

// start is the first basis that a pair of strategies suggests.
type start struct {
	// guess lists each player's basic strategies, and then those that may soon enter the basis.
	guess core.Subset
	basic [2]int // how many are basic
}

func (s *start) basis(p core.Player) []int { return s.guess[p][:s.basic[p]] }

// read takes the start from z, and reports whether it is worth using.
//
// At an equilibrium, a strategy has either no weight or no slack, which is its payoff's distance from the
// value. So one counts as basic if its weight exceeds its slack. In an unrelated game little weight passes
// that test, and the tableau's own start is then better.
func (s *start) read(z core.Point) bool {
	const (
		leastWeight = 0.9 // of each player, on basic strategies
		nearGaps    = 2   // a strategy may soon enter if its slack is at most so many gaps
		fewOthers   = 8   // so few others cost less than one more round of pricing, so all join
	)
	gap := slices.Max(z.Loss[core.Row]) + slices.Max(z.Loss[core.Col])
	for _, p := range core.Players {
		weights, payoffs := z.Strategy[p], z.Loss[p.Other()]
		value, held, list := vec.Dot(weights, payoffs), 0.0, s.guess[p][:0]
		for i, w := range weights {
			if w > math.Abs(payoffs[i]-value) {
				list, held = append(list, i), held+w
			}
		}
		s.guess[p], s.basic[p] = list, len(list)
		if held < leastWeight {
			return false
		}
		for i, w := range weights {
			near := payoffs[i] >= value-nearGaps*gap && len(list) < 3*s.basic[p]
			if w <= math.Abs(payoffs[i]-value) && (near || len(weights)-s.basic[p] <= fewOthers) {
				list = append(list, i)
			}
		}
		s.guess[p] = list
	}
	return min(s.basic[core.Row], s.basic[core.Col]) > 1
}

// Small solves a small game on a dense tableau, in one iteration. If the user gave a start, that gives the first basis.
func Small(run *core.Run, cold bool) error {
	var s start
	if cold || !run.Started || !s.read(run.Best) {
		return Restricted(run, core.All(run.Size), nil, cold)
	}
	p := lpPlayer(s.guess.Size())
	basis := lpwarm.Supports{Rows: vec.Indices(s.basic[p.Other()]), Columns: s.basis(p)}
	z, err := vertex(run, s.guess, basis, run.Ctx.Err)
	if err != nil {
		return err
	}
	return cmp.Or(offer(run)(z), core.ErrStalled)
}

// Stream solves one tiny game after another, each as one LP. It needs no run, and
// allocates only when the shape changes.
type Stream struct {
	machine *kernels.Machine
	model   *lpwarm.Model
	buffer  kernels.Buffer
	all     core.Subset
	z       core.Point
	start   start

	game     game.Game
	extremes kernels.Extremes // a field, so that it is not allocated for each game
	started  bool             // z holds a start
}

// NewStream returns a Stream, which must be closed.
func NewStream(m *kernels.Machine) *Stream { return &Stream{machine: m, model: lpwarm.NewDense(m)} }

// Close frees the tableau.
func (s *Stream) Close() { s.model.Close() }

// Survey takes the next game, which must be stored, and returns its extremes. In the same scan it tries the
// start, if that has both strategies. It passes over a NaN, which the LP then refuses.
func (s *Stream) Survey(g game.Game, from core.Pair) kernels.Extremes {
	var size [2]int
	size[core.Row], size[core.Col] = g.Size()
	if size != s.all.Size() {
		s.all, s.z = core.All(size), core.NewPoint(size)
	}
	s.game, s.started = g, from[core.Row] != nil && from[core.Col] != nil
	copy(s.z.Strategy[core.Row], from[core.Row])
	copy(s.z.Strategy[core.Col], from[core.Col])
	a, byColumn, _ := game.Stored(g)
	if len(a.F64) > 0 && len(a.F64) <= fewEntries {
		// Testing the start would cost as much as a bad start does. With zero losses, its supports are taken as the basis.
		clear(s.z.Loss[core.Row])
		clear(s.z.Loss[core.Col])
		return extremes(a.F64)
	}
	products := kernels.Products{X: s.z.Strategy[core.Row], Y: s.z.Strategy[core.Col], RTX: s.z.Loss[core.Row], RY: s.z.Loss[core.Col]}
	if byColumn {
		products = products.Transposed()
	}
	clear(products.RTX)
	s.extremes = kernels.NoExtremes()
	s.machine.Accumulate(kernels.Block{Matrix: a}, products, &s.extremes)
	return s.extremes
}

// fewEntries take a plain loop less time than a call of a kernel.
const fewEntries = 128

func extremes(payoffs []float64) kernels.Extremes {
	e := kernels.NoExtremes()
	for _, a := range payoffs {
		e.Min, e.Max = min(e.Min, a), max(e.Max, a)
	}
	return e
}

// Solve returns an optimal vertex of the game surveyed, which is valid until the next call. The map f brings
// the payoffs to a range of 1. After a start the LP may leave out responses that were far from the best,
// and whole is then false: only a closed gap shows that none of them was needed.
func (s *Stream) Solve(ctx context.Context, f kernels.Affine) (z core.Pair, whole bool, err error) {
	p := lpPlayer(s.all.Size())
	q := p.Other()
	var problem lpwarm.Problem
	responses := s.all[q]
	if s.started && s.start.read(s.mapped(f)) {
		responses, problem.Columns = s.start.guess[q], s.start.guess[p]
		problem.Start = lpwarm.Supports{Rows: s.all[q][:s.start.basic[q]], Columns: s.start.basis(p)}
	}
	if p == core.Col {
		problem.A, err = s.game.Rows(s.machine, responses, &s.buffer)
	} else {
		problem.A, err = s.game.Cols(s.machine, responses, &s.buffer)
		f.Scale = -f.Scale
	}
	if err != nil {
		return z, false, err
	}
	problem.A.Map = f
	s.model.ResetStats()
	solution, err := s.model.Solve(ctx, problem)
	if err != nil {
		return z, false, err
	}
	var set core.Subset
	set[p], z[p], set[q], z[q] = solution.Support, solution.Weights, responses, solution.Dual
	set.Embed(s.z.Strategy, z)
	return s.z.Strategy, len(responses) == len(s.all[q]), nil
}

// Stats returns the counts of the last LP.
func (s *Stream) Stats() lpwarm.Stats { return s.model.Stats() }

// mapped turns the survey's products into the start's losses.
func (s *Stream) mapped(f kernels.Affine) core.Point {
	for p, scale := range [2]float64{core.Row: -f.Scale, core.Col: f.Scale} {
		for i, sum := range s.z.Loss[p] {
			s.z.Loss[p][i] = (sum - f.Shift) * scale
		}
	}
	return s.z
}
