package game

import (
	"errors"

	"github.com/dgfast/dgfast/kernels"
)

// Func describes a game by functions, for games too large to store. They are
// called from several goroutines at once, and must always give the same payoff
// for the same cell.
type Func struct {
	Rows, Cols int
	// Payoff returns R[i, j]. It may be nil if Row and Col are both set.
	Payoff func(i, j int) float64
	// Row, if set, fills dst with row i, in place of a call for each cell.
	Row func(i int, dst []float64)
	// Col, if set, fills dst with column j.
	Col func(j int, dst []float64)
}

// FromFunc returns the game that f describes. A payoff that is not finite, or a
// panic in a function, ends the solve with a [*PayoffError].
func FromFunc(f Func) (Game, error) {
	if err := checkShape(f.Rows, f.Cols); err != nil {
		return nil, err
	}
	if f.Payoff == nil && (f.Row == nil || f.Col == nil) {
		return nil, errors.New("a Func needs Payoff, or both Row and Col")
	}
	col := guardedLine(f.Col, func(j, i int) float64 { return f.Payoff(i, j) })
	return computed[float64]{
		rows: f.Rows, cols: f.Cols,
		row: guardedLine(f.Row, f.Payoff),
		col: func(m *kernels.Machine, j, from int, dst []float64) error { return swapped(col(m, j, from, dst)) },

		wholeLines: f.Row != nil || f.Col != nil,
		surveyAll:  smallFunc(f.Rows, f.Cols),
	}, nil
}

// smallFunc reports whether a user's function, whose cost is unknown, may be asked for every payoff in a survey.
func smallFunc(rows, cols int) bool { return int64(rows)*int64(cols) <= 1<<16 }

// guardedLine makes a row from the user's functions, and trusts neither.
func guardedLine(whole func(i int, dst []float64), cell func(i, j int) float64) lineFunc[float64] {
	return func(_ *kernels.Machine, i, from int, dst []float64) (err error) {
		j := -1
		defer func() {
			if cause := recover(); cause != nil {
				err = panicked(i, j, cause)
			}
		}()
		if whole != nil {
			clear(dst)
			whole(i, dst[:len(dst):len(dst)])
		} else {
			for k := range dst {
				j = from + k
				dst[k] = cell(i, j)
			}
		}
		for k, a := range dst {
			if !finite(a) {
				return notFinite(i, from+k, a)
			}
		}
		return nil
	}
}
