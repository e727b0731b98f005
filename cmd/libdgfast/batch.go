package main

// #include "dgfast.h"
import "C"

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// gameList is the caller's arrays for many games.
type gameList struct {
	games   *C.dgfast_game
	count   int
	stacked bool // games is one struct, whose payoffs hold all the games
	x, y    *C.double
	answers *C.dgfast_answer
	control *C.dgfast_control

	offsets  [][2]int // in a list, where each game's strategies begin in x and y, and where the last ones end
	mu       sync.Mutex
	warnings map[int][]string
}

//export dgfast_solve_batch
func dgfast_solve_batch(games *C.dgfast_game, count C.int64_t, options *C.char, x, y *C.double, answers *C.dgfast_answer,
	control *C.dgfast_control, text **C.char,
) C.int {
	b := &gameList{games: games, count: int(count), stacked: true, x: x, y: y, answers: answers, control: control}
	return call(control, text, func(ctx context.Context) ([]byte, error) { return b.solve(ctx, C.GoString(options)) })
}

//export dgfast_solve_list
func dgfast_solve_list(games *C.dgfast_game, count C.int64_t, options *C.char, x, y *C.double, answers *C.dgfast_answer,
	control *C.dgfast_control, text **C.char,
) C.int {
	b := &gameList{games: games, count: int(count), x: x, y: y, answers: answers, control: control}
	return call(control, text, func(ctx context.Context) ([]byte, error) { return b.solve(ctx, C.GoString(options)) })
}

//export dgfast_verify_list
func dgfast_verify_list(games *C.dgfast_game, count C.int64_t, options *C.char, x, y *C.double, answers *C.dgfast_answer,
	control *C.dgfast_control, text **C.char,
) C.int {
	b := &gameList{games: games, count: int(count), x: x, y: y, answers: answers, control: control}
	return call(control, text, func(ctx context.Context) ([]byte, error) { return b.verify(ctx, C.GoString(options)) })
}

func (b *gameList) solve(ctx context.Context, options string) ([]byte, error) {
	o, asked, err := solveOptions(options)
	switch {
	case err != nil:
		return nil, err
	case o.Exact:
		return nil, errors.New("exact is for one game at a time")
	case asked.Trace:
		return nil, errors.New("trace is for one game at a time")
	}
	if err := b.measure(); err != nil {
		return nil, err
	}
	return b.report(b.forEngine(asked.resumes()).Solve(ctx, o, func(k int, r engine.Result) {
		x, y := b.strategies(k)
		copy(x, r.RowStrategy)
		copy(y, r.ColStrategy)
		b.finish(k, &r.Certificate, statusOf(&r), r.Iterations)
	}))
}

func (b *gameList) verify(ctx context.Context, options string) ([]byte, error) {
	o, v, err := decodeOptions[verifying](options, forVerify)
	if err = cmp.Or(err, b.measure()); err != nil {
		return nil, err
	}
	switch {
	case v.Exact:
		return nil, errors.New("exact is for one game at a time")
	case v.Responses:
		return nil, errors.New("responses is for one game at a time")
	}
	return b.report(b.forEngine(true).Verify(ctx, o, func(k int, c engine.Certificate) {
		status := C.int32_t(C.DGFAST_ABOVE_TARGET)
		if c.Met {
			status = C.DGFAST_SOLVED
		}
		b.finish(k, &c, status, 0)
	}))
}

// measure checks the arrays, and finds a list's offsets.
func (b *gameList) measure() error {
	switch {
	case b.count < 0:
		return fmt.Errorf("a batch takes 0 or more games, not %d", b.count)
	case b.stacked && b.games != nil && slices.Contains([]C.int32_t{C.DGFAST_SPARSE, C.DGFAST_TREE, C.DGFAST_FUNCTION}, b.games.layout):
		return errors.New("a batch takes 0 or more dense games")
	case b.count == 0:
		return nil
	case b.games == nil:
		return errors.New("the game is NULL")
	case b.x == nil || b.y == nil:
		return errors.New("x or y is NULL")
	case b.stacked:
		return nil
	}
	b.offsets = make([][2]int, b.count+1)
	for k, g := range unsafe.Slice(b.games, b.count) {
		if g.layout == C.DGFAST_FUNCTION {
			return fmt.Errorf("game %d: a game from a function cannot be in a list", k)
		}
		if err := checkShape(&g); err != nil {
			return fmt.Errorf("game %d: %w", k, err)
		}
		b.offsets[k+1] = [2]int{b.offsets[k][0] + int(g.rows), b.offsets[k][1] + int(g.cols)}
	}
	return nil
}

// forEngine returns the games, with the caller's strategies if they are given.
func (b *gameList) forEngine(given bool) engine.Batch {
	return engine.Batch{Len: b.count, Game: func(k int) (g game.Game, x, y []float64, err error) {
		if b.stacked {
			g, err = gameAt(b.games, k)
		} else {
			g, err = gameAt(&unsafe.Slice(b.games, b.count)[k], 0)
		}
		if err == nil && given {
			x, y = b.strategies(k)
		}
		return g, x, y, err
	}}
}

// strategies returns game k's parts of x and y.
func (b *gameList) strategies(k int) (x, y []float64) {
	rows, cols := int(b.games.rows), int(b.games.cols)
	from, to := [2]int{k * rows, k * cols}, [2]int{(k + 1) * rows, (k + 1) * cols}
	if !b.stacked {
		from, to = b.offsets[k], b.offsets[k+1]
	}
	return unsafe.Slice((*float64)(b.x), to[0])[from[0]:], unsafe.Slice((*float64)(b.y), to[1])[from[1]:]
}

// finish records game k's answer.
func (b *gameList) finish(k int, c *engine.Certificate, status C.int32_t, iterations int) {
	if b.answers != nil {
		unsafe.Slice(b.answers, b.count)[k] = answerOf(c, status, iterations)
	}
	if b.control != nil {
		atomic.AddInt64((*int64)(&b.control.iteration), 1)
	}
	if len(c.Warnings) == 0 {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.warnings == nil {
		b.warnings = map[int][]string{}
	}
	b.warnings[k] = c.Warnings
}

// report lists the warnings in the order of the games, unless the batch has failed.
func (b *gameList) report(err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	var all []string
	for _, k := range slices.Sorted(maps.Keys(b.warnings)) {
		for _, w := range b.warnings[k] {
			all = append(all, fmt.Sprintf("game %d: %s", k, asKeywords(w)))
		}
	}
	return json.Marshal(all)
}
