package main

// #include "dgfast.h"
import "C"

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/dgfast/dgfast/cmd/internal/report"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/kernels"
)

// statuses is in the order of dgfast.h.
var statuses = []engine.Status{engine.Solved, engine.TimeLimit, engine.IterationLimit, engine.Stalled, engine.Interrupted}

// job is the caller's arrays, for one game or for a batch.
type job struct {
	games   *C.dgfast_game
	x, y    *C.double
	answers *C.dgfast_answer
	resumes bool
}

func (j job) solve(ctx context.Context, k int, o engine.Options) (r engine.Result, err error) {
	var x, y []float64
	err = withGame(j.games, k, func(g game.Game) (err error) {
		if x, y, err = strategiesAt(j.games, j.x, j.y, k); err != nil {
			return err
		}
		if j.resumes {
			o.RowStart, o.ColStart = x, y
		}
		r, err = engine.Solve(ctx, g, o)
		return err
	})
	if r.RowStrategy == nil || errors.As(err, new(callbackError)) {
		return r, err
	} else if err != nil { // the progress made must not be lost
		r.Warnings = append(r.Warnings, err.Error())
	}
	copy(x, r.RowStrategy)
	copy(y, r.ColStrategy)
	if j.answers != nil {
		unsafe.Slice(j.answers, k+1)[k] = C.dgfast_answer{
			value: C.double(r.Value), lower: C.double(r.Lower), upper: C.double(r.Upper),
			gap: C.double(r.Gap), relative_gap: C.double(r.RelativeGap), target: C.double(r.Target),
			iterations: C.int64_t(r.Iterations), status: C.int32_t(slices.Index(statuses, r.Status)), warnings: C.int32_t(len(r.Warnings)),
		}
	}
	return r, nil
}

//export dgfast_solve
func dgfast_solve(game *C.dgfast_game, options *C.char, x, y *C.double, answer *C.dgfast_answer, control *C.dgfast_control, text **C.char) C.int {
	return call(control, text, func(ctx context.Context) ([]byte, error) {
		o, asked, err := solveOptions(C.GoString(options))
		if err != nil {
			return nil, err
		}
		o.Progress = publish(control)
		var steps *trace
		if asked.Trace {
			steps = traceOf(&o)
		}
		r, err := job{game, x, y, answer, asked.resumes()}.solve(ctx, 0, o)
		if err != nil || text == nil {
			return nil, err
		}
		if steps != nil {
			steps.end(r)
		}
		return reportOf(game, r, o.Minimize, steps)
	})
}

// reportOf leaves out the strategies. A tree's behaviour comes last, so that a caller can put off parsing it.
func reportOf(g *C.dgfast_game, r engine.Result, minimize bool, steps *trace) (text []byte, err error) {
	var f gamefile.File
	if g.layout == C.DGFAST_TREE {
		if f.Game, err = treeAt(g); err != nil {
			return nil, err
		}
	}
	s := report.Solution(&f, r, minimize, 0)
	s.RowStrategy, s.ColStrategy = nil, nil
	type traced struct {
		gamefile.Solution
		Trace *trace `json:"trace,omitempty"`
	}
	if f.Game == nil {
		return json.Marshal(traced{s, steps})
	}
	return json.Marshal(struct {
		traced
		Behaviour []gamefile.InformationSet `json:"behaviour"`
	}{traced{s, steps}, s.Behaviour})
}

//export dgfast_solve_batch
func dgfast_solve_batch(games *C.dgfast_game, count C.int64_t, options *C.char, x, y *C.double, answers *C.dgfast_answer,
	control *C.dgfast_control, text **C.char,
) C.int {
	return call(control, text, func(ctx context.Context) ([]byte, error) {
		o, asked, err := solveOptions(C.GoString(options))
		switch {
		case err != nil:
			return nil, err
		case o.Exact:
			return nil, errors.New("exact is for one game at a time")
		case asked.Trace:
			return nil, errors.New("trace is for one game at a time")
		case count < 0 || games != nil && (games.layout == C.DGFAST_SPARSE || games.layout == C.DGFAST_TREE || games.layout == C.DGFAST_FUNCTION):
			return nil, errors.New("a batch takes 0 or more dense games")
		}
		finished := new(int64)
		if control != nil {
			finished = (*int64)(&control.iteration)
		}
		warnings, err := job{games, x, y, answers, asked.resumes()}.solveAll(ctx, int(count), o, finished)
		if err != nil {
			return nil, err
		}
		return json.Marshal(warnings)
	})
}

// solveAll hands out the games in runs, so that tiny ones do not contend for the next task.
func (j job) solveAll(ctx context.Context, count int, o engine.Options, finished *int64) ([]string, error) {
	const longestRun, runsPerThread = 64, 16
	m, err := kernels.New(o.Kernel, o.Threads)
	if err != nil || count == 0 {
		return nil, err
	}
	o.Threads = max(1, m.Threads()/count)
	o.Memory /= int64(min(m.Threads(), count, int(max(o.Memory, 1))))
	run := min(longestRun, 1+count/(runsPerThread*m.Threads()))
	warnings := make([][]string, (count+run-1)/run)
	err = m.Until(ctx).Try(len(warnings), func(task int) error {
		first, end := task*run, min((task+1)*run, count)
		for k := first; k < end; k++ {
			r, err := j.solve(ctx, k, o)
			if err = cmp.Or(ctx.Err(), err); err != nil {
				return fmt.Errorf("game %d: %w", k, err)
			}
			for _, w := range r.Warnings {
				warnings[task] = append(warnings[task], fmt.Sprintf("game %d: %s", k, w))
			}
		}
		atomic.AddInt64(finished, int64(end-first))
		return nil
	})
	return slices.Concat(warnings...), err
}
