package main

// #include "dgfast.h"
import "C"

import (
	"errors"
	"fmt"
	"math"
	"unsafe"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

// gameAt returns the k-th of the games that follow each other in g's payoffs.
func gameAt(g *C.dgfast_game, k int) (game.Game, error) {
	switch {
	case g == nil:
		return nil, errors.New("the game is NULL")
	case g.layout == C.DGFAST_TREE:
		return treeAt(g)
	case g.layout == C.DGFAST_FUNCTION:
		return nil, errors.New("a game from a function can only be solved or verified")
	case g.layout == C.DGFAST_MARKOV:
		return nil, errors.New("a Markov game goes to dgfast_markov_solve or dgfast_markov_verify")
	case checkShape(g) != nil:
		return nil, checkShape(g)
	case g.payoff_bytes == 4:
		return typedGame[float32](g, k)
	case g.payoff_bytes == 8:
		return typedGame[float64](g, k)
	}
	return nil, fmt.Errorf("payoff_bytes must be 4 or 8, not %d", g.payoff_bytes)
}

func checkShape(g *C.dgfast_game) error {
	if min(g.rows, g.cols) < 1 || max(g.rows, g.cols) > game.MaxStrategies {
		return fmt.Errorf("a game cannot be %d×%d: each player needs between 1 and %d strategies", g.rows, g.cols, game.MaxStrategies)
	}
	return nil
}

func typedGame[T kernels.Float](g *C.dgfast_game, k int) (game.Game, error) {
	rows, cols := int(g.rows), int(g.cols)
	count := rows * cols
	if g.layout == C.DGFAST_SPARSE {
		count = int(g.nonzeros)
	}
	if count < 0 || count > math.MaxInt64/8 || count > 0 && (g.payoffs == nil || g.layout == C.DGFAST_SPARSE && (g.row_index == nil || g.col_index == nil)) {
		return nil, fmt.Errorf("the game does not hold %d payoffs", count)
	}
	payoffs := unsafe.Slice((*T)(unsafe.Add(g.payoffs, k*count*int(g.payoff_bytes))), count)
	switch g.layout {
	case C.DGFAST_BY_ROWS:
		return game.FromSlice(rows, cols, payoffs)
	case C.DGFAST_BY_COLUMNS:
		return game.FromColumnMajor(rows, cols, payoffs)
	case C.DGFAST_SPARSE:
		return game.FromCoordinates(rows, cols, unsafe.Slice((*int64)(g.row_index), count), unsafe.Slice((*int64)(g.col_index), count), payoffs)
	}
	return nil, fmt.Errorf("the layout %d is unknown", g.layout)
}

// strategiesAt returns the caller's arrays for a game.
func strategiesAt(g *C.dgfast_game, x, y *C.double) (rowStrategy, colStrategy []float64, err error) {
	if x == nil || y == nil {
		return nil, nil, errors.New("x or y is NULL")
	}
	return unsafe.Slice((*float64)(x), g.rows), unsafe.Slice((*float64)(y), g.cols), nil
}
