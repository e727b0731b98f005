package engine

import (
	"context"
	"math"
	"time"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/certify"
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/simplex"
	"github.com/dgfast/dgfast/engine/internal/space"
)

const (
	// Up to tinyEntries payoffs, setting up a run costs about as much as the LP, so a Solver does without one.
	tinyEntries = 64 * 64
	// Up to tableauEntries payoffs, Auto solves on a tableau, where a poor start costs little.
	tableauEntries = 256 * 256
)

// Solver solves a stream of games with the same options. It keeps its threads, its
// memory and its last basis from one game to the next. It is for one goroutine.
type Solver struct {
	shared call // without a game
	stream *simplex.Stream
	judge  certify.Judge // a field, so that it is not allocated for each game
	room   certify.Room
	last   core.Pair // the last answer, with the user's row player first
	jumped bool      // it was far from the answer before it
}

// NewSolver checks o, and returns a Solver that must be closed. Limits hold for each game.
// A start belongs to one game, so it goes to [Solver.SolveFrom] and not into o.
func NewSolver(o Options) (*Solver, error) {
	m, err := streamMachine(o)
	if err != nil {
		return nil, err
	}
	m.Hold()
	return &Solver{shared: call{Options: o, machine: m}, stream: simplex.NewStream(m)}, nil
}

// Close frees the Solver's threads and memory. It may be called twice.
func (s *Solver) Close() {
	if s.stream != nil {
		s.stream.Close()
		s.shared.machine.Release()
		s.stream = nil
	}
}

// Solve is [Solve] for the next game, which may have any shape. While successive answers
// stay near each other, Auto starts a matrix of up to 256×256 payoffs from the last basis.
// Strategies that the game has gained are taken to come last. Where there are several
// equilibria, the one returned may thus depend on the games before.
func (s *Solver) Solve(ctx context.Context, g game.Game) (Result, error) {
	var from core.Pair
	if entries := s.storedEntries(g); entries <= tableauEntries && !s.jumped && s.last[core.Row] != nil {
		if rows, cols := g.Size(); rows >= len(s.last[core.Row]) && cols >= len(s.last[core.Col]) {
			s.last = core.Pair{padded(s.last[core.Row], rows), padded(s.last[core.Col], cols)}
			from = s.last
		}
	}
	return s.solve(ctx, g, from, true)
}

// SolveFrom is [Solve] with x and y as RowStart and ColStart. Either may be nil. The
// answer does not depend on the games before.
func (s *Solver) SolveFrom(ctx context.Context, g game.Game, x, y []float64) (Result, error) {
	return s.solve(ctx, g, core.Pair{x, y}, false)
}

// solve starts from the given strategies. If they are kept from the last answer, they need no check.
func (s *Solver) solve(ctx context.Context, g game.Game, from core.Pair, kept bool) (r Result, err error) {
	if s.stream == nil {
		return Result{}, errClosed
	}
	solved := false
	if s.storedEntries(g) <= tinyEntries && s.shared.onlyWantsAnswer() {
		r, solved = s.solveTiny(ctx, g, from, kept)
	}
	if !solved {
		o := s.shared.Options
		o.RowStart, o.ColStart = from[core.Row], from[core.Col]
		r, err = solveOn(ctx, s.shared.machine, g, o)
	}
	s.remember(core.Pair{r.RowStrategy, r.ColStrategy}, r.RowBehaviour == nil && r.Met)
	return r, err
}

// storedEntries counts the payoffs of a stored matrix that Auto is to solve. For any other game it is infinite.
func (s *Solver) storedEntries(g game.Game) float64 {
	a, _, stored := game.Stored(g)
	if !stored || s.shared.Method != "" && s.shared.Method != Auto || s.shared.Cold || s.shared.limited() || len(s.shared.Locks) > 0 {
		return math.Inf(1)
	}
	return float64(a.Rows) * float64(a.Cols)
}

// onlyWantsAnswer reports whether the options ask for nothing that needs a run.
func (s *call) onlyWantsAnswer() bool {
	return s.Progress == nil && s.Checkpoint == nil && s.TimeLimit == 0 && s.Memory == 0 && !s.refines()
}

// solveTiny solves one LP and certifies its vertex. If that fails in any way, the game goes to
// [Solve], which has the other methods and reports the errors.
func (s *Solver) solveTiny(ctx context.Context, g game.Game, from core.Pair, kept bool) (r Result, solved bool) {
	began, own := time.Now(), &s.shared
	own.game = g
	if own.Minimize {
		own.game = game.Transpose(g)
	}
	own.spaces = space.Of(own.game)
	row, col := own.players()
	start := core.Pair{from[row], from[col]}
	for p, z := range start {
		if z != nil && !kept && own.spaces[p].Check(z, "") != nil {
			return r, false
		}
	}
	e := s.stream.Survey(own.game, start)
	s.judge = certify.Judge{Game: own.game, Spaces: own.spaces, Scaling: certify.NewScaling(e.Min, e.Max), Room: &s.room}
	z, whole, err := s.stream.Solve(ctx, s.judge.Scaling.Steering())
	if err != nil {
		return r, false
	}
	c, err := s.judge.Certify(own.machine, own.goal(), z)
	const closed = 1e-12 // the most relative gap that an LP's rounding leaves
	if err != nil || !c.Final || !whole && c.RelativeGap > closed {
		return r, false
	}
	passes, elapsed := 2+float64(c.Read)/s.storedEntries(g), time.Since(began)
	return Result{
		Certificate: own.certificate(c), Status: Solved, Method: Auto, Iterations: 1, Passes: passes, Elapsed: elapsed,
		Kernel: own.machine.Tier(), Threads: own.machine.Threads(),
		Phases: []Phase{{Name: lpPhase, Iterations: 1, Gap: c.Gap, RelativeGap: c.RelativeGap, Passes: passes, Elapsed: elapsed, LP: s.stream.Stats()}},
	}, true
}

// remember copies an answer, if it can start another game, and notes whether it has jumped.
func (s *Solver) remember(z core.Pair, usable bool) {
	const farApart = 1 // in the 1-norm, over both players; it is at most 4
	if !usable {
		s.last = core.Pair{}
		return
	}
	distance := 0.0
	for p, before := range s.last {
		for i, w := range before[:min(len(before), len(z[p]))] {
			distance += math.Abs(w - z[p][i])
		}
		s.last[p] = append(before[:0], z[p]...)
	}
	s.jumped = distance > farApart
}

// padded extends z to n strategies, with zeros.
func padded(z []float64, n int) []float64 { return append(z, make([]float64, n-len(z))...) }
