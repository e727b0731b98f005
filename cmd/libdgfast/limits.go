package main

// #include "dgfast.h"
import "C"

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// limits is the caller's two dgfast_limits, or none.
type limits []C.dgfast_limits

func limitsAt(both *C.dgfast_limits) limits {
	if both == nil {
		return nil
	}
	return unsafe.Slice(both, 2)
}

var playerWords = [2]string{"row", "column"}

// addTo sets the constraints, their prices and the locks. The options share the caller's arrays.
func (l limits) addTo(o *engine.Options, g game.Game) error {
	var constraints [2][]engine.Constraint
	var prices [2][]float64
	for p, own := range l {
		var err error
		if constraints[p], err = constraintsOf(own); err != nil {
			return fmt.Errorf("the %s player's %w", playerWords[p], err)
		}
		if own.prices != nil {
			prices[p] = unsafe.Slice((*float64)(own.prices), own.constraint_count)
		}
		if own.locked == nil {
			continue
		}
		t, isTree := game.AsTree(g)
		if !isTree {
			return errors.New("locks are for game trees, and not for a matrix game")
		}
		o.Locks = append(o.Locks, locksOf(game.Mover(p), t.Players[p], own.locked)...)
	}
	o.RowConstraints, o.ColConstraints = constraints[0], constraints[1]
	o.RowPrices, o.ColPrices = prices[0], prices[1]
	return nil
}

func constraintsOf(own C.dgfast_limits) ([]engine.Constraint, error) {
	if own.constraint_count < 0 || own.constraint_count > 0 && own.constraints == nil {
		return nil, fmt.Errorf("limits do not hold %d constraints", own.constraint_count)
	}
	constraints := make([]engine.Constraint, own.constraint_count)
	for k, c := range unsafe.Slice(own.constraints, own.constraint_count) {
		if c.count < 0 || c.count > 0 && c.coefficients == nil {
			return nil, fmt.Errorf("constraint %d does not hold %d coefficients", k+1, c.count)
		}
		constraints[k] = engine.Constraint{
			Name: C.GoString(c.name), Coefficients: unsafe.Slice((*float64)(c.coefficients), c.count),
			Lower: float64(c.lower), Upper: float64(c.upper),
		}
		if c.index == nil {
			continue
		}
		index := make([]int, c.count)
		for at, i := range unsafe.Slice(c.index, c.count) {
			index[at] = int(i)
		}
		constraints[k].Index = index
	}
	return constraints, nil
}

// locksOf lists the sets that have a probability other than NaN.
func locksOf(player game.Mover, d *game.Decisions, locked *C.double) (locks []engine.Lock) {
	behaviour := unsafe.Slice((*float64)(locked), d.Sequences())
	for set := range d.Sets() {
		probabilities := behaviour[d.First[set]:d.First[set+1]]
		if slices.ContainsFunc(probabilities, func(p float64) bool { return !math.IsNaN(p) }) {
			locks = append(locks, engine.Lock{Player: player, Set: set, Probabilities: probabilities})
		}
	}
	return locks
}

// respond hands the best responses to a caller who has given room for them.
func (l limits) respond(c *engine.Certificate) {
	responses := [2][]float64{c.RowResponse, c.ColResponse}
	sizes, pure := [2]int{len(c.RowStrategy), len(c.ColStrategy)}, [2]int{c.RowBestResponse, c.ColBestResponse}
	for p, own := range l {
		if own.response == nil {
			continue
		}
		room := unsafe.Slice((*float64)(own.response), sizes[p])
		clear(room)
		room[pure[p]] = 1
		copy(room, responses[p])
	}
}

//export dgfast_lottery
func dgfast_lottery(chances *C.double, count C.int64_t, draws *C.dgfast_draws, control *C.dgfast_control, text **C.char) C.int {
	return call(control, text, func(ctx context.Context) ([]byte, error) {
		if chances == nil || draws == nil || count < 1 || count > game.MaxStrategies {
			return nil, fmt.Errorf("a lottery needs between 1 and %d chances, and draws that is not NULL", game.MaxStrategies)
		}
		lottery, err := engine.Lottery(unsafe.Slice((*float64)(chances), count))
		if err != nil {
			return nil, err
		}
		fills, made, size := draws.sets != nil && draws.probabilities != nil, 0, 0
		for set, probability := range lottery {
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			made, size = made+1, len(set)
			if !fills {
				continue
			}
			if made > int(draws.count) || size != int(draws.size) {
				return nil, fmt.Errorf("the lottery does not fit in %d sets of %d; count its sets first", draws.count, draws.size)
			}
			room := unsafe.Slice(draws.sets, made*size)[(made-1)*size:]
			for at, i := range set {
				room[at] = C.int32_t(i)
			}
			unsafe.Slice(draws.probabilities, made)[made-1] = C.double(probability)
		}
		draws.count, draws.size = C.int64_t(made), C.int64_t(size)
		return []byte("{}"), nil
	})
}
