package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/dgfast/dgfast/bench/internal/peers"
	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// Output says where results go, as in package bench.
type Output struct {
	Folder   string
	Tables   io.Writer
	Log      io.Writer
	Version  string
	Python   string
	Baseline string
}

// Validate reports what is wrong with running the experiments into out.
func (out Output) Validate(experiments ...Experiment) error {
	_, err := out.prepare(experiments)
	return err
}

func (out Output) prepare(experiments []Experiment) ([]Experiment, error) {
	for _, e := range experiments {
		if err := e.Validate(); err != nil {
			return nil, err
		}
	}
	return out.withBaseline(experiments)
}

// Session is one call of Run.
type Session struct {
	Output
	Ctx    context.Context
	Record *results.Record
	Peers  peers.Pool
}

// Run runs the experiments in order. If ctx ends or a run fails, it still
// reports what has been measured. A ratio that does not hold is no error.
func Run(ctx context.Context, out Output, experiments ...Experiment) (err error) {
	if experiments, err = out.prepare(experiments); err != nil {
		return err
	}
	s := &Session{Output: out, Ctx: ctx, Peers: peers.Pool{Python: out.Python, Log: out.Log}}
	s.Log, s.Tables = cmp.Or(s.Log, io.Discard), cmp.Or(s.Tables, io.Discard)
	host := results.DescribeHost(out.Version)
	if s.Record, err = results.CreateRecord(out.Folder, host); err != nil {
		return err
	}
	_, err = fmt.Fprintf(s.Tables, "%s\n", host)
	var claims []tables.Claim
	for i := 0; i < len(experiments) && err == nil; i++ {
		var more []tables.Claim
		more, err = s.experiment(experiments[i].withDefaults())
		claims = append(claims, more...)
	}
	return errors.Join(err, tables.PrintClaims(s.Tables, claims), s.Record.Close())
}

func (s *Session) experiment(e Experiment) ([]tables.Claim, error) {
	if e.Measure != nil {
		return e.Measure(s, e)
	}
	r := results.NewSet(e.TimeLimit)
	var err error
	if e.InUnits {
		if r.Unit, err = s.Peers.Unit(s.Ctx, e.Sizes[0], e.Threads[0]); err != nil {
			return nil, err
		}
	}
	err = s.solveAll(e, &r)
	if err = errors.Join(err, printCells(r, s.Tables, e), printFailures(r, s.Tables), drawPlots(r, s.Folder, e)); err != nil || e.Claims == nil {
		return nil, err
	}
	return e.Claims(r), nil
}

// solveAll takes each game through all its runs before it makes the next, so that
// the machine's moods fall on all methods alike.
func (s *Session) solveAll(e Experiment, r *results.Set) error {
	for _, k := range e.Games() {
		for seed := 1; seed <= e.Seeds; seed++ {
			runtime.GC() // the last game's memory is needed
			g, err := e.game(s.Ctx, k, seed)
			if err != nil {
				return err
			}
			if err := errors.Join(s.solveGame(e, r, k, seed, g), s.Peers.Forget()); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Session) solveGame(e Experiment, r *results.Set, k results.Kind, seed int, g game.Game) error {
	limit := e.TimeLimit
	share, err := e.unit(g)
	if err != nil {
		return err
	}
	for _, c := range e.cells(k) {
		leads := c.Method == e.Methods[0]
		if leads {
			limit = e.TimeLimit
		}
		if !leads && tooSlow(*r, c, e) || isFile(c.Method) && len(r.Runs[c]) > 0 && r.Runs[c][0].Status == results.Failed {
			continue
		}
		scaled := c
		scaled.Delta *= share
		outcome, err := s.solve(scaled, seed, g, limit)
		if err != nil {
			return fmt.Errorf("%s, seed %d: %w", c, seed, err)
		}
		if leads && e.Race {
			// Past half the leader's time, a rival can no longer beat it by 2×.
			limit = min(limit, 2*outcome.Elapsed+50*time.Millisecond, outcome.Elapsed*3/5+time.Second)
		}
		s.Logf("%s: %s, seed %d: %s", e.Name, c, seed, outcome)
		if err := s.Record.Add(e.Name, c, g, seed, outcome); err != nil {
			return err
		}
		if seed > 1 {
			outcome.Curve = nil // only the first is plotted
		}
		r.Add(c, outcome)
	}
	return nil
}

// Logf writes a line to the log.
func (s *Session) Logf(format string, args ...any) {
	_, _ = fmt.Fprintln(s.Log, tables.Printable(fmt.Sprintf(format, args...))) // a lost log must not end the runs
}

// solve makes one run, and has the engine check its answer afresh.
func (s *Session) solve(c results.Cell, seed int, g game.Game, limit time.Duration) (r results.Run, err error) {
	m, _ := parseMethod(c.Method) // Validate has accepted it
	var x, y []float64
	runtime.GC()
	if m.file {
		r, err = s.Peers.Iterate(s.Ctx, c, g, limit, func(x, y []float64) (engine.Certificate, error) {
			return engine.Verify(s.Ctx, g, x, y, engine.Options{Delta: c.Delta})
		})
		return r, cmp.Or(s.Ctx.Err(), err)
	}
	switch m.peer {
	case "":
		if m.regrets {
			return s.solveToRegrets(m.in(c), g, limit)
		}
		r, x, y = s.SolveOwn(m.in(c), g, limit)
	case Baseline:
		r, x, y, err = s.solveBaseline(c, m, seed, g, limit)
	default:
		r, x, y, err = s.Peers.Solve(s.Ctx, c, g, limit)
	}
	if err = cmp.Or(s.Ctx.Err(), err); err != nil || x == nil {
		return r, err
	}
	check, err := engine.Verify(s.Ctx, g, x, y, engine.Options{Delta: c.Delta})
	r.Gap = check.RelativeGap
	if err == nil && m.peer != "" { // another process tells only how it ended
		r.Curve.Add(results.Point{Iteration: r.Iterations, Passes: cmp.Or(r.Passes, math.NaN()), Elapsed: r.Elapsed, Gap: check.Gap, RelativeGap: r.Gap})
	}
	switch {
	case err != nil && m.peer != "" && s.Ctx.Err() == nil:
		r.Status, r.Note, err = results.Failed, err.Error(), nil
	case err != nil || check.Met || r.Status != engine.Solved:
	case m.peer != "":
		r.Status = engine.Stalled
	default:
		err = fmt.Errorf("the answer is marked solved, but its gap is %v", check.RelativeGap)
	}
	return r, err
}

// SolveOwn makes a run of this build, and keeps its curve. The strategies are nil if it failed.
func (s *Session) SolveOwn(o engine.Options, g game.Game, limit time.Duration) (r results.Run, x, y []float64) {
	var curve results.Curve
	o.TimeLimit = limit
	o.Progress = func(p engine.Progress) {
		curve.Add(results.Point{Iteration: p.Iteration, Passes: p.Passes, Elapsed: p.Elapsed, Gap: p.Gap, RelativeGap: p.RelativeGap})
	}
	result, err := engine.Solve(s.Ctx, g, o)
	if err != nil { // such as a game that is too large for this method
		return results.Run{Status: results.Failed, Note: err.Error()}, nil, nil
	}
	r = results.RunOf(result)
	curve.Add(r.Curve[0]) // the certified end
	r.Curve = curve
	return r, result.RowStrategy, result.ColStrategy
}

// tooSlow reports whether c gets no more seeds: its first needed over a minute, or
// gave no answer, or was stopped after more than a second. The baseline goes on
// after a failure, which is charged as the time limit and may be that seed's alone.
func tooSlow(r results.Set, c results.Cell, e Experiment) bool {
	if len(r.Runs[c]) == 0 {
		return false
	}
	first := r.Runs[c][0]
	if e.ByKind && slices.Contains(peers.Names(), c.Method) && first.Elapsed > time.Second {
		return true
	}
	return first.Elapsed > time.Minute || first.Status == engine.TimeLimit && first.Elapsed > time.Second ||
		first.Status == results.Failed && !isBaseline(c.Method) || first.Status == results.Unavailable || first.Status == results.OutOfMemory
}
