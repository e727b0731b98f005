package cores

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

// Work is a solve whose use of many cores is studied.
type Work struct {
	Name    string
	Kind    results.Kind
	Markov  bool           // Kind is one of the zoo's Markov games
	Options engine.Options // with a target
	// CountsBuilding times the making of the game with its solve. It needs a public family.
	CountsBuilding bool
	// LeastCeiling is claimed for 64 cores; 0 means no claim.
	LeastCeiling float64
}

func (w Work) String() string {
	target := fmt.Sprint(w.Options.Delta)
	if w.Options.Gap != 0 {
		target = fmt.Sprintf("a gap of %.3g", w.Options.Gap)
	}
	text := fmt.Sprintf("%s on %s %d to %s", cmp.Or(w.Options.Method, engine.Auto), w.Kind.Family, w.Kind.N, target)
	if w.Options.Init != "" {
		text += " from " + string(w.Options.Init)
	}
	if w.CountsBuilding {
		text += ", with its building"
	}
	return text
}

// trial is the runs of a work on one game.
type trial struct {
	Work
	session *runner.Session
	seed    int
	game    subject
}

// study records a work once for each seed, and times it on each count of threads.
// It stops at a run that misses its target.
func study(s *runner.Session, e runner.Experiment, w Work, counts []int) (finding, error) {
	f := finding{Work: w, modelled: timings{}, measured: timings{}}
	w.Options.TimeLimit = e.TimeLimit
	for seed := 1; seed <= e.Seeds && f.miss == ""; seed++ {
		t := trial{Work: w, session: s, seed: seed}
		if !w.CountsBuilding {
			debug.FreeOSMemory() // the last game's
			var err error
			if t.game, err = w.generate(s.Ctx, seed); err != nil {
				return f, err
			}
		}
		err := t.record(&f, modelledCores(counts))
		for i := 0; i < len(counts) && err == nil && f.miss == ""; i++ {
			err = t.measure(&f, counts[i])
		}
		if err != nil {
			return f, fmt.Errorf("%s, seed %d: %w", w, seed, err)
		}
	}
	return f, nil
}

// record adds the model's times to f.
func (t *trial) record(f *finding, counts []int) error {
	t.clear()
	ctx, tasks := kernels.Record(t.session.Ctx)
	result, err := t.solve(ctx, mostCores)
	tasks.Stop()
	if err != nil {
		return err
	}
	result.Elapsed = tasks.Elapsed()
	t.session.Logf("cores: %s, recorded, seed %d: %s", t.Name, t.seed, results.RunOf(result))
	if result.Status != engine.Solved {
		f.miss = result.Status
		return nil
	}
	f.modelled.add(1, tasks.Elapsed())
	for _, cores := range counts {
		f.modelled.add(cores, tasks.On(cores))
	}
	if t.seed == 1 {
		f.serial, f.serialOf = tasks.Serial(mostCores), tasks.On(mostCores)
	}
	return nil
}

// measure adds a real run to f and to results.csv, once its answer has been checked.
func (t *trial) measure(f *finding, threads int) error {
	t.clear()
	s, began := t.session, time.Now()
	result, err := t.solve(s.Ctx, threads)
	result.Elapsed = time.Since(began)
	if err != nil {
		return err
	}
	check, err := t.game.Verify(s.Ctx, result.RowStrategy, result.ColStrategy, engine.Options{Delta: t.Options.Delta, Gap: t.Options.Gap})
	switch {
	case err != nil:
		return err
	case result.Status != engine.Solved:
		f.miss = result.Status
	case !check.Met:
		return fmt.Errorf("the answer is marked solved, but its gap is %v", check.RelativeGap)
	default:
		f.measured.add(threads, result.Elapsed)
	}
	run := results.RunOf(result)
	run.Gap = check.RelativeGap
	s.Logf("cores: %s, %s, seed %d: %s", t.Name, threadsName(threads), t.seed, run)
	setting := results.Setting{Kind: t.Kind, Delta: t.Options.Delta, Start: cmp.Or(t.Options.Init, engine.InitUniform), Threads: threads}
	if t.Options.Gap != 0 && check.Gap > 0 {
		setting.Delta = t.Options.Gap * check.RelativeGap / check.Gap
	}
	return s.Record.Add("cores-"+t.Name, setting.By(string(result.Method)), t.game, t.seed, run)
}

// clear frees what the last run has left, so that every run pays for its own pages.
func (t *trial) clear() {
	if t.CountsBuilding {
		t.game = nil
	}
	debug.FreeOSMemory()
}

// solve does all that is timed.
func (t *trial) solve(ctx context.Context, threads int) (result engine.Result, err error) {
	if t.CountsBuilding {
		spec := runner.Spec(t.Kind, t.seed)
		spec.Threads = threads
		g, err := game.Generate(ctx, spec)
		if err != nil {
			return result, err
		}
		t.game = matrixOrTree{g}
	}
	o := t.Options
	o.Threads = threads
	result, err = t.game.Solve(ctx, o)
	return result, cmp.Or(ctx.Err(), err)
}
