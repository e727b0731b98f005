package main

// #include "dgfast.h"
import "C"

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"unsafe"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

//export dgfast_normalise
func dgfast_normalise(weights *C.double, count C.int64_t) C.double {
	if weights == nil || count < 0 {
		return 0
	}
	all, sum := unsafe.Slice((*float64)(weights), count), 0.0
	for _, w := range all {
		sum += w
	}
	if sum > 0 {
		for i, w := range all {
			all[i] = max(w, 0) / sum
		}
	}
	return C.double(sum)
}

// summing holds the options of dgfast_constant_sum.
type summing struct {
	Tolerance float64 `json:"tolerance"`
}

//export dgfast_constant_sum
func dgfast_constant_sum(first, second *C.dgfast_game, options *C.char, control *C.dgfast_control, text **C.char) C.int {
	return call(control, text, func(ctx context.Context) ([]byte, error) {
		o, err := decode[summing](C.GoString(options))
		a, badFirst := gameAt(first, 0)
		b, badSecond := gameAt(second, 0)
		if err = cmp.Or(err, badFirst, badSecond); err != nil {
			return nil, err
		}
		if first.rows != second.rows || first.cols != second.cols {
			return nil, fmt.Errorf("the two players' payoffs are %d×%d and %d×%d; make them alike", first.rows, first.cols, second.rows, second.cols)
		}
		if first.layout == C.DGFAST_SPARSE && second.layout == C.DGFAST_SPARSE {
			return []byte("{}"), sumsToZero(a, b)
		}
		return []byte("{}"), sumIsConstant(ctx, a, b, o.Tolerance)
	})
}

// cells reads a stored game in either layout.
type cells struct {
	kernels.Matrix
	byColumn bool
}

func (c *cells) at(i, j int) float64 {
	if c.byColumn {
		return c.At(j, i)
	}
	return c.At(i, j)
}

func sumIsConstant(ctx context.Context, first, second game.Game, tolerance float64) error {
	var a, b cells
	var denseA, denseB bool
	a.Matrix, a.byColumn, denseA = game.Stored(first)
	b.Matrix, b.byColumn, denseB = game.Stored(second)
	if !denseA || !denseB {
		return errors.New("the two players' payoffs must both be dense, or both be sparse")
	}
	rounding := 1e-12
	if min(a.EntryBytes(), b.EntryBytes()) == 4 {
		rounding = 1e-6
	}
	rows, cols := first.Size()
	corner := a.at(0, 0)
	constant, payoffs, sums := corner+b.at(0, 0), kernels.NoExtremes(), kernels.NoExtremes()
	for i := 0; i < rows && ctx.Err() == nil; i++ {
		for j := range cols {
			own, other := a.at(i, j), b.at(i, j)
			sum := own + other
			if tolerance != 0 {
				payoffs, sums = payoffs.Union(kernels.Extremes{Min: own, Max: own}), sums.Union(kernels.Extremes{Min: sum, Max: sum})
			} else if !(math.Abs(sum-constant) <= rounding*max(math.Abs(own)+math.Abs(other), math.Abs(corner))) {
				return fmt.Errorf("the two players' payoffs sum to %.6g at (%d, %d), and to %.6g at (0, 0); dgfast solves constant-sum games only",
					sum, i, j, constant)
			}
		}
	}
	if tolerance != 0 && sums.Max-sums.Min > tolerance*max(payoffs.Max-payoffs.Min, sums.Max, -sums.Min) {
		return fmt.Errorf("the players' payoffs must have a constant sum, not one from %v to %v", sums.Min, sums.Max)
	}
	return ctx.Err()
}

func sumsToZero(first, second game.Game) error {
	a, _ := game.Compressed(first)
	b, _ := game.Compressed(second)
	rows, cols := first.Size()
	sums := make([]float64, cols) // of one row; a row that passes leaves all zeros
	for i := range rows {
		for _, s := range []*kernels.Sparse{&a, &b} {
			for k := s.Start[i]; k < s.Start[i+1]; k++ {
				sums[s.Index[k]] += s.Value(k)
			}
		}
		for _, s := range []*kernels.Sparse{&a, &b} {
			for _, j := range s.Index[s.Start[i]:s.Start[i+1]] {
				if sums[j] != 0 {
					return fmt.Errorf("the two players' sparse payoffs do not sum to 0 at (%d, %d); dgfast solves constant-sum games only", i, j)
				}
			}
		}
	}
	return nil
}
