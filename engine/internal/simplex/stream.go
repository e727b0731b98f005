package simplex

import (
	"context"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
	"github.com/dgfast/dgfast/lpwarm"
)

// Stream solves one tiny game after another, each as a whole LP. It needs no run, and
// allocates only when the shape changes.
type Stream struct {
	machine *kernels.Machine
	model   *lpwarm.Model
	buffer  kernels.Buffer
	all     core.Subset
	z       core.Point
	start   start
}

// NewStream returns a Stream, which must be closed.
func NewStream(m *kernels.Machine) *Stream { return &Stream{machine: m, model: lpwarm.NewDense(m)} }

// Close frees the tableau.
func (s *Stream) Close() { s.model.Close() }

// Solve returns an optimal vertex of g, which is valid until the next call, and the LP's counts.
// The map f brings the payoffs to a range of 1. If from has both strategies, it is the start.
func (s *Stream) Solve(ctx context.Context, g game.Game, f kernels.Affine, from core.Pair) (core.Pair, lpwarm.Stats, error) {
	var size [2]int
	size[core.Row], size[core.Col] = g.Size()
	if size != s.all.Size() {
		s.all, s.z = core.All(size), core.NewPoint(size)
	}
	p := lpPlayer(size)
	var problem lpwarm.Problem
	if from[core.Row] != nil && from[core.Col] != nil {
		products := kernels.Products{X: from[core.Row], Y: from[core.Col], RTX: s.z.Loss[core.Row], RY: s.z.Loss[core.Col]}
		if _, err := g.Scan(s.machine, f, products); err != nil {
			return core.Pair{}, lpwarm.Stats{}, err
		}
		vec.Negate(s.machine, products.RTX)
		if s.start.read(core.Point{Strategy: from, Loss: s.z.Loss}) {
			problem.Columns = slices.Clip(s.start.guess[p])
			problem.Start = lpwarm.Supports{Rows: s.start.basis(p.Other()), Columns: s.start.basis(p)}
		}
	}
	var err error
	if p == core.Col {
		problem.A, err = g.Rows(s.machine, s.all[core.Row], &s.buffer)
	} else {
		problem.A, err = g.Cols(s.machine, s.all[core.Col], &s.buffer)
		f.Scale = -f.Scale
	}
	if err != nil {
		return core.Pair{}, lpwarm.Stats{}, err
	}
	problem.A.Map = f
	s.model.ResetStats()
	solution, err := s.model.Solve(ctx, problem)
	clear(s.z.Strategy[p])
	for k, i := range solution.Support {
		s.z.Strategy[p][i] = solution.Weights[k]
	}
	copy(s.z.Strategy[p.Other()], solution.Dual)
	return s.z.Strategy, s.model.Stats(), err
}
