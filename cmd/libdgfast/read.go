package main

/*
#include <stdlib.h>
#include "dgfast.h"

static inline void *allocate(size_t bytes) { return malloc(bytes + 1); } // C.malloc ends the process when it fails
*/
import "C"

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"unsafe"

	"github.com/dgfast/dgfast/cmd/internal/flagtext"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/kernels"
)

type reading struct {
	resources
	Labels         gamefile.Labels `json:"labels"`
	Delimiter      string          `json:"delimiter"`
	Decimal        string          `json:"decimal"`
	Fill           *float64        `json:"fill"`
	Sheet          loose           `json:"sheet"`
	Range          string          `json:"range"`
	Cells          gamefile.Cells  `json:"cells"`
	Diagonal       *float64        `json:"diagonal"`
	Encoding       string          `json:"encoding"`
	Key            string          `json:"key"`
	Pairs          string          `json:"pairs"`
	Mirror         *float64        `json:"mirror"`
	Matches        string          `json:"matches"`
	Payoff         gamefile.Payoff `json:"payoff"`
	Results        string          `json:"results"`
	Counts         string          `json:"counts"`
	Columns        string          `json:"columns"`
	DropIncomplete gamefile.Edge   `json:"drop_incomplete"`
	Transpose      bool            `json:"transpose"`
	Frame          []struct {
		Name   string   `json:"name"`
		Values []string `json:"values"`
	} `json:"frame"`
	Exact    bool     `json:"exact"`
	Trees    bool     `json:"trees"`
	Markov   bool     `json:"markov"`
	Discount *float64 `json:"discount"`
}

func (r reading) options() (gamefile.Options, error) {
	o := gamefile.Options{
		Labels: r.Labels, Fill: r.Fill, Sheet: r.Sheet.word, Range: r.Range, Cells: r.Cells, Diagonal: r.Diagonal, Encoding: r.Encoding,
		Key: r.Key, Pairs: r.Pairs, Mirror: r.Mirror, Matches: r.Matches, Payoff: r.Payoff, Typed: r.Exact, Threads: r.Threads,
		Results: r.Results, Counts: r.Counts, Columns: r.Columns, DropIncomplete: r.DropIncomplete, Transpose: r.Transpose,
		Markov: r.Markov, Discount: r.Discount,
	}
	if r.Discount != nil && !r.Markov {
		return o, errors.New(`discount is for a Markov game; give the option "markov": true`)
	}
	if r.Sheet.number != 0 {
		o.Sheet = fmt.Sprint(r.Sheet.number)
	}
	var errs [3]error
	o.Memory, errs[0] = r.bytes()
	o.Delimiter, errs[1] = character("delimiter", flagtext.Delimiters, r.Delimiter)
	o.Decimal, errs[2] = character("decimal", flagtext.Decimals, r.Decimal)
	return o, cmp.Or(errs[:]...)
}

func character(key string, choices flagtext.Characters, given string) (rune, error) {
	r, err := choices.Parse(given)
	if err != nil && given != "" {
		return 0, fmt.Errorf("%s: %w", key, err)
	}
	return r, nil
}

//export dgfast_read
func dgfast_read(path, options *C.char, out *C.dgfast_game, control *C.dgfast_control, text **C.char) C.int {
	return read(options, out, control, text, func(ctx context.Context, _ reading, o gamefile.Options) (*gamefile.File, error) {
		return gamefile.Open(ctx, C.GoString(path), o)
	})
}

//export dgfast_read_frame
func dgfast_read_frame(rows C.int64_t, codes *C.int32_t, options *C.char, out *C.dgfast_game, control *C.dgfast_control, text **C.char) C.int {
	return read(options, out, control, text, func(ctx context.Context, r reading, o gamefile.Options) (*gamefile.File, error) {
		if rows < 0 || rows > 0 && codes == nil {
			return nil, fmt.Errorf("the frame does not hold %d rows", rows)
		}
		n, columns := int(rows), make([]gamefile.Column, len(r.Frame))
		all := unsafe.Slice((*int32)(codes), n*len(columns))
		for k, c := range r.Frame {
			columns[k] = gamefile.Column{Name: c.Name, Values: c.Values, Codes: all[k*n:][:n]}
		}
		return gamefile.ReadFrame(ctx, columns, o)
	})
}

func read(options *C.char, out *C.dgfast_game, control *C.dgfast_control, text **C.char,
	open func(context.Context, reading, gamefile.Options) (*gamefile.File, error),
) C.int {
	return call(control, text, func(ctx context.Context) ([]byte, error) {
		r, err := decode[reading](C.GoString(options))
		o, badOption := r.options()
		if err = cmp.Or(err, badOption); err != nil || out == nil {
			return nil, cmp.Or(err, errors.New("the game is NULL"))
		}
		f, err := open(ctx, r, o)
		if err != nil {
			return nil, err
		}
		switch _, isTree := game.AsTree(f.Game); {
		case f.Markov != nil:
			if err := lendFile(ctx, f, out); err != nil {
				return nil, err
			}
		case isTree && r.Trees:
			(&tree{file: f}).register(out)
		default:
			defer func() { _ = f.Close() }() // it was only read
			if err := export(f.Game, out); err != nil {
				return nil, err
			}
		}
		return json.Marshal(struct {
			Format    string             `json:"format"`
			RowLabels []string           `json:"row_labels"`
			ColLabels []string           `json:"col_labels"`
			Warnings  []string           `json:"warnings"`
			Meetings  []gamefile.Meeting `json:"meetings"`
			Margin    bool               `json:"margin"`
			Typed     []*big.Rat         `json:"typed"`
		}{f.Format, f.RowLabels, f.ColLabels, allAsKeywords(f.Warnings), f.Meetings, o.Payoff == gamefile.PayoffMargin, f.Typed})
	})
}

// export copies a game that was read into memory that the caller will own.
func export(g game.Game, out *C.dgfast_game) error {
	if _, isTree := game.AsTree(g); isTree {
		return errors.New(`the file holds a game tree, and no matrix; give the option "trees": true`)
	}
	rows, cols := g.Size()
	*out = C.dgfast_game{rows: C.int64_t(rows), cols: C.int64_t(cols)}
	a, byColumns, stored := game.Stored(g)
	if byColumns {
		out.layout = C.DGFAST_BY_COLUMNS
	}
	if sparse, ok := game.Compressed(g); ok {
		rowIndex, colIndex := make([]int64, len(sparse.Index)), make([]int64, len(sparse.Index))
		for i := range rows {
			for k := sparse.Start[i]; k < sparse.Start[i+1]; k++ {
				rowIndex[k], colIndex[k] = int64(i), int64(sparse.Index[k])
			}
		}
		a, out.layout, out.nonzeros = kernels.Matrix{F32: sparse.F32, F64: sparse.F64}, C.DGFAST_SPARSE, C.int64_t(len(rowIndex))
		out.row_index, out.col_index = (*C.int64_t)(handOver(rowIndex)), (*C.int64_t)(handOver(colIndex))
	} else if !stored {
		return fmt.Errorf("%w: the game is neither stored nor sparse", errInternal)
	}
	out.payoff_bytes = C.int32_t(a.EntryBytes())
	if a.F32 != nil {
		out.payoffs = handOver(a.F32)
	} else {
		out.payoffs = handOver(a.F64)
	}
	if out.payoffs == nil || !stored && (out.row_index == nil || out.col_index == nil) {
		for _, array := range []unsafe.Pointer{out.payoffs, unsafe.Pointer(out.row_index), unsafe.Pointer(out.col_index)} {
			C.free(array)
		}
		*out = C.dgfast_game{}
		return fmt.Errorf("%w for a copy of the %d×%d game", engine.ErrNoMemory, rows, cols)
	}
	return nil
}

func handOver[T kernels.Float | int64](values []T) unsafe.Pointer {
	memory := C.allocate(C.size_t(len(values)) * C.size_t(unsafe.Sizeof(T(0))))
	if memory != nil {
		copy(unsafe.Slice((*T)(memory), len(values)), values)
	}
	return memory
}
