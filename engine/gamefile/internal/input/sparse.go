package input

import (
	"errors"
	"fmt"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
)

// sparseBytes is the memory that a nonzero payoff takes while its game is built.
const sparseBytes = 52

// CheckSparse is checkShape for a game with count nonzero payoffs.
func CheckSparse(rows, cols int, count float64, memory int64) error {
	// The size comes first, since CheckShape's advice on memory is for dense games.
	err := sysmem.Check(fmt.Sprintf("a %d×%d game with %.0f payoffs", rows, cols, count), sparseBytes*count+sysmem.SolveBytes(rows, cols), memory)
	if err != nil && min(rows, cols) > 0 {
		return err
	}
	return CheckShape(rows, cols, 0, memory)
}

// PlaceSparse words a bad entry as the readers do.
func PlaceSparse(err error, byColumn bool) error {
	var payoff *game.PayoffError
	var index *game.IndexError
	switch {
	case errors.As(err, &payoff):
		if byColumn {
			payoff.Row, payoff.Col = payoff.Col, payoff.Row
		}
		return fmt.Errorf("row %d, column %d: %s; replace it with one", payoff.Row+1, payoff.Col+1, payoff.Cause)
	case errors.As(err, &index):
		if byColumn {
			index.Row, index.Col, index.Rows, index.Cols = index.Col, index.Row, index.Cols, index.Rows
		}
		return fmt.Errorf("%w, counting from 0; correct the index or the shape", index)
	}
	return err
}

// StaysSparse reports whether so many payoffs take less memory in a sparse game, which
// holds each twice with an index. A small game is solved on a dense tableau anyway.
func StaysSparse(rows, cols int, count float64) bool {
	const heldBytes, smallEntries = 24, 1 << 16
	entries := float64(rows) * float64(cols)
	return entries > smallEntries && heldBytes*count < 8*entries
}
