package main

// #include "dgfast.h"
import "C"

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"

	"github.com/dgfast/dgfast/cmd/internal/report"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
)

// statuses is in the order of dgfast.h.
var statuses = []engine.Status{engine.Solved, engine.TimeLimit, engine.IterationLimit, engine.Stalled, engine.Interrupted}

// answerOf returns the numbers of a certificate.
func answerOf(c *engine.Certificate, status C.int32_t, iterations int) C.dgfast_answer {
	return C.dgfast_answer{
		value: C.double(c.Value), lower: C.double(c.Lower), upper: C.double(c.Upper),
		gap: C.double(c.Gap), relative_gap: C.double(c.RelativeGap), target: C.double(c.Target),
		iterations: C.int64_t(iterations), status: status, warnings: C.int32_t(len(c.Warnings)),
	}
}

func statusOf(r *engine.Result) C.int32_t { return C.int32_t(slices.Index(statuses, r.Status)) }

// solveInto solves one game, and puts its strategies in x and y. It adds the limits to o.
func solveInto(ctx context.Context, given *C.dgfast_game, within limits, x, y *C.double, o *engine.Options, resumes bool) (r engine.Result, err error) {
	var row, col []float64
	err = withGame(given, func(g game.Game) (err error) {
		if row, col, err = strategiesAt(given, x, y); err != nil {
			return err
		}
		if err := within.addTo(o, g); err != nil {
			return err
		}
		if resumes {
			o.RowStart, o.ColStart = row, col
		}
		r, err = engine.Solve(ctx, g, *o)
		return err
	})
	if r.RowStrategy == nil || errors.As(err, new(callbackError)) {
		return r, err
	} else if err != nil { // the progress made must not be lost
		r.Warnings = append(r.Warnings, err.Error())
	}
	copy(row, r.RowStrategy)
	copy(col, r.ColStrategy)
	r.Warnings = allAsKeywords(r.Warnings)
	return r, nil
}

//export dgfast_solve
func dgfast_solve(game *C.dgfast_game, options *C.char, x, y *C.double, answer *C.dgfast_answer, control *C.dgfast_control, text **C.char) C.int {
	return dgfast_solve_within(game, nil, options, x, y, answer, control, text)
}

//export dgfast_solve_within
func dgfast_solve_within(game *C.dgfast_game, within *C.dgfast_limits, options *C.char, x, y *C.double, answer *C.dgfast_answer,
	control *C.dgfast_control, text **C.char,
) C.int {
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
		r, err := solveInto(ctx, game, limitsAt(within), x, y, &o, asked.resumes())
		if err == nil && answer != nil {
			*answer = answerOf(&r.Certificate, statusOf(&r), r.Iterations)
		}
		if err != nil || text == nil {
			return nil, err
		}
		if steps != nil {
			steps.end(r)
		}
		return reportOf(game, r, o, steps, asked.Lines)
	})
}

// reportOf leaves out the strategies. With lines, a tree's behaviour is a second line of JSON.
func reportOf(g *C.dgfast_game, r engine.Result, o engine.Options, steps *trace, lines bool) (text []byte, err error) {
	var f gamefile.File
	if g.layout == C.DGFAST_TREE {
		if f.Game, err = treeAt(g); err != nil {
			return nil, err
		}
	}
	s := report.Solution(&f, r, o.Minimize, 0)
	s.Limits = report.Limits(r.Certificate, o, s.Behaviour)
	s.RowStrategy, s.ColStrategy = nil, nil
	type traced struct {
		gamefile.Solution
		Trace *trace `json:"trace,omitempty"`
	}
	if f.Game == nil {
		return json.Marshal(traced{s, steps})
	}
	if lines {
		behaviour := s.Behaviour
		s.Behaviour = nil
		first, err := json.Marshal(traced{s, steps})
		second, failure := json.Marshal(behaviour)
		return slices.Concat(first, []byte("\n"), second), cmp.Or(err, failure)
	}
	return json.Marshal(struct {
		traced
		Behaviour []gamefile.InformationSet `json:"behaviour"`
	}{traced{s, steps}, s.Behaviour})
}
