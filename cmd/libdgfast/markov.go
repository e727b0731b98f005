package main

// #include "dgfast.h"
import "C"

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"unsafe"

	"github.com/dgfast/dgfast/cmd/internal/report"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/markov"
)

// mostEntries is more than any array holds, and few enough that its bytes can be counted.
const mostEntries = math.MaxInt64 >> 16

// arraysAt returns the caller's arrays, uncopied.
func arraysAt(g *C.dgfast_markov) (markov.Arrays, error) {
	if g == nil {
		return markov.Arrays{}, errors.New("the game is NULL")
	}
	if min(g.states, g.cells) < 1 || g.transitions < 0 || max(g.states, g.cells, g.transitions) > mostEntries ||
		g.row_actions == nil || g.col_actions == nil || g.rewards == nil || g.first == nil || g.transitions > 0 && (g.next == nil || g.chances == nil) {
		return markov.Arrays{}, fmt.Errorf("the game's arrays do not hold %d states, %d cells and %d transitions", g.states, g.cells, g.transitions)
	}
	a := markov.Arrays{
		RowActions: unsafe.Slice((*int32)(g.row_actions), g.states), ColActions: unsafe.Slice((*int32)(g.col_actions), g.states),
		Rewards: floatsAt(g.rewards, g.cells), First: unsafe.Slice((*int64)(g.first), g.cells+1),
		Next: unsafe.Slice((*int32)(g.next), g.transitions), Chances: floatsAt(g.chances, g.transitions),
		Discount: float64(g.discount), Start: floatsAt(g.start, g.states), StateNames: namesAt(g.state_names, g.states),
	}
	a.RowActionNames, a.ColActionNames = namesAt(g.row_names, total(a.RowActions)), namesAt(g.col_names, total(a.ColActions))
	return a, nil
}

func total(counts []int32) (sum C.int64_t) {
	for _, count := range counts {
		sum += C.int64_t(count)
	}
	return sum
}

// floatsAt returns nil for NULL.
func floatsAt(numbers *C.double, count C.int64_t) []float64 {
	if numbers == nil {
		return nil
	}
	return unsafe.Slice((*float64)(numbers), count)
}

// namesAt returns nil for NULL.
func namesAt(names **C.char, count C.int64_t) []string {
	if names == nil || count < 1 {
		return nil
	}
	texts := make([]string, count)
	for k, name := range unsafe.Slice(names, count) {
		texts[k] = C.GoString(name)
	}
	return texts
}

// markovAt returns a checked game, and the caller's arrays for its strategies.
func markovAt(ctx context.Context, given *C.dgfast_markov, x, y *C.double) (g *markov.Game, row, col []float64, err error) {
	a, err := arraysAt(given)
	if err != nil {
		return nil, nil, nil, err
	}
	if x == nil || y == nil {
		return nil, nil, nil, errors.New("x or y is NULL")
	}
	if g, err = markov.New(ctx, a); err != nil {
		return nil, nil, nil, err
	}
	rows, _ := g.Actions(game.RowPlayer, g.States())
	cols, _ := g.Actions(game.ColPlayer, g.States())
	return g, floatsAt(x, C.int64_t(rows)), floatsAt(y, C.int64_t(cols)), nil
}

//export dgfast_markov_check
func dgfast_markov_check(given *C.dgfast_markov, paid *C.double, control *C.dgfast_control, text **C.char) C.int {
	return call(control, text, func(ctx context.Context) ([]byte, error) {
		a, err := arraysAt(given)
		if err != nil {
			return nil, err
		}
		if paid != nil {
			expect(a, floatsAt(paid, given.transitions))
		}
		_, err = markov.New(ctx, a)
		return []byte("{}"), err
	})
}

// expect sets each cell's reward from those of its transitions. It leaves bad indices and chances for markov.New to name.
func expect(a markov.Arrays, paid []float64) {
	for c := range a.Rewards {
		a.Rewards[c] = 0
		for k := max(a.First[c], 0); k < min(a.First[c+1], int64(len(paid))); k++ {
			if a.Chances[k] > 0 {
				a.Rewards[c] += a.Chances[k] * paid[k]
			}
		}
	}
}

// takeBounds moves an answer's numbers for each state to bounds, unless that is NULL. It returns the answer without its arrays.
func takeBounds(a gamefile.MarkovAnswer, bounds *C.double) gamefile.MarkovAnswer {
	if all := floatsAt(bounds, C.int64_t(3*a.States)); all != nil {
		copy(all, a.Values)
		copy(all[a.States:], a.Lowers)
		copy(all[2*a.States:], a.Uppers)
	}
	return gamefile.MarkovAnswer{States: a.States, Discount: a.Discount}
}

//export dgfast_markov_solve
func dgfast_markov_solve(given *C.dgfast_markov, options *C.char, x, y, bounds *C.double, answer *C.dgfast_answer,
	control *C.dgfast_control, text **C.char,
) C.int {
	return call(control, text, func(ctx context.Context) ([]byte, error) {
		o, asked, err := solveOptions(C.GoString(options))
		if err != nil {
			return nil, err
		}
		g, row, col, err := markovAt(context.WithoutCancel(ctx), given, x, y) // a cancelled solve still has an answer
		if err != nil {
			return nil, err
		}
		if asked.resumes() {
			o.RowStart, o.ColStart = row, col
		}
		o.Progress = publish(control)
		var steps *trace
		if asked.Trace {
			steps = traceOf(&o)
		}
		r, err := markov.Solve(ctx, g, markov.Options{Options: o})
		if err != nil {
			return nil, err
		}
		copy(row, r.RowStrategy)
		copy(col, r.ColStrategy)
		if answer != nil {
			*answer = answerOf(&r.Certificate, statusOf(&r.Result), r.Iterations)
		}
		if steps != nil {
			steps.end(r.Result)
		}
		s := report.MarkovSolution(g, nil, r, o.Minimize, 0)
		s.RowStrategy, s.ColStrategy, s.RowLabels, s.ColLabels = nil, nil, nil, nil
		s.MarkovAnswer = takeBounds(s.MarkovAnswer, bounds)
		return json.Marshal(struct {
			gamefile.Solution
			WorstState int    `json:"worst_state"`
			Trace      *trace `json:"trace,omitempty"`
		}{s, r.WorstState, steps})
	})
}

//export dgfast_markov_verify
func dgfast_markov_verify(given *C.dgfast_markov, options *C.char, x, y, bounds *C.double, control *C.dgfast_control, text **C.char) C.int {
	return call(control, text, func(ctx context.Context) ([]byte, error) {
		o, _, err := decodeOptions[struct{}](C.GoString(options), forVerify)
		if err != nil {
			return nil, err
		}
		g, row, col, err := markovAt(ctx, given, x, y)
		if err != nil {
			return nil, err
		}
		c, err := markov.Verify(ctx, g, row, col, markov.Options{Options: o})
		if err != nil {
			return nil, err
		}
		v := report.MarkovVerdict(g, nil, c)
		v.MarkovAnswer = takeBounds(v.MarkovAnswer, bounds)
		return json.Marshal(v)
	})
}

//export dgfast_markov_read_answer
func dgfast_markov_read_answer(given *C.dgfast_markov, path *C.char, x, y *C.double, control *C.dgfast_control, text **C.char) C.int {
	return call(control, text, func(ctx context.Context) ([]byte, error) {
		g, row, col, err := markovAt(ctx, given, x, y)
		if err != nil {
			return nil, err
		}
		in, err := os.Open(C.GoString(path))
		if err != nil {
			return nil, err
		}
		defer func() { _ = in.Close() }() // it was only read
		arrays := gamefile.Markov(g.Description())
		s, err := gamefile.ReadSolution(ctx, in, &gamefile.File{Markov: &arrays})
		var misfit error
		if len(s.RowStrategy) != len(row) || len(s.ColStrategy) != len(col) {
			misfit = fmt.Errorf("the strategies have %d and %d entries, but the players have %d and %d actions in all; give the game that was solved",
				len(s.RowStrategy), len(s.ColStrategy), len(row), len(col))
		}
		if err = cmp.Or(err, misfit); err != nil {
			return nil, fmt.Errorf("%s: %w", in.Name(), err)
		}
		copy(row, s.RowStrategy)
		copy(col, s.ColStrategy)
		return fmt.Appendf(nil, `{"minimize":%t}`, s.Minimize), nil
	})
}
