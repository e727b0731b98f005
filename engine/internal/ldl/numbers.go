package ldl

// #include "fronts.h"
import "C"

import (
	"context"
	"slices"
	"sync"

	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// tile is the side of the pieces of a shared front.
const tile = C.DG_BLOCK

var rooms = sync.Pool{New: func() any { return new([]float64) }}

// call lends do some room, and tells it whether it may use OpenBLAS.
func call(room int64, do func(room *C.double, blas C.int)) {
	lent, _ := rooms.Get().(*[]float64)
	defer rooms.Put(lent)
	if int64(len(*lent)) < room+C.DG_SCRATCH {
		*lent = make([]float64, room+room/2+C.DG_SCRATCH)
	}
	kernels.WithBLAS(context.Background(), func(usable bool) {
		var blas C.int
		if usable {
			blas = 1
		}
		do((*C.double)(&(*lent)[0]), blas)
	})
}

// Compute factors the matrix with the given diagonal, which has no zero. The rows of each
// sign must make a definite matrix. A pivot that rounding has spoilt gets its sign back.
func (f *Factor) Compute(diagonal []float64) error {
	f.permute(f.pivots, diagonal, f.order.rows)
	f.upwards(func(t *task) {
		if t.shared {
			f.computeShared(t.from)
			return
		}
		call(t.room, func(room *C.double, blas C.int) {
			C.dg_factor_fronts(f.c, C.int32_t(t.from), C.int32_t(t.to), room, blas)
		})
	})
	return f.machine.Err()
}

// computeShared factors one front, tile by tile.
func (f *Factor) computeShared(k int32) {
	m, s, front := f.machine, f.order.nodes[k], C.int32_t(k)
	// The cuts fall between the front's own columns and the rest.
	var cuts []C.int32_t
	for _, part := range [2][2]int32{{0, s.cols}, {s.cols, s.below}} {
		for piece, pieces := int64(0), int64(part[1]+tile-1)/tile; piece < pieces; piece++ {
			cuts = append(cuts, C.int32_t(int64(part[0])+int64(part[1])*piece/pieces))
		}
	}
	cuts = append(cuts, C.int32_t(s.cols+s.below))
	all, own := len(cuts)-1, slices.Index(cuts, C.int32_t(s.cols))
	m.Each(all, func(j int) { C.dg_assemble(f.c, front, cuts[j], cuts[j+1], nil) })
	// update subtracts from tile (i, j) what the columns before end contribute.
	update := func(i, j int, end C.int32_t, room *C.double, blas C.int) {
		C.dg_update(f.c, front, cuts[i], cuts[i+1], cuts[j], cuts[j+1], end, room, blas)
	}
	for j := 0; j < own && m.Err() == nil; j++ {
		eliminate := func(i int, room *C.double, blas C.int) {
			C.dg_eliminate(f.c, front, cuts[i], cuts[i+1], cuts[j], cuts[j+1], room, blas)
		}
		m.Each(all-j, func(i int) {
			call(0, func(room *C.double, blas C.int) {
				update(j+i, j, cuts[j], room, blas)
				if i == 0 {
					eliminate(j, room, blas)
				}
			})
		})
		m.Each(all-j-1, func(i int) { call(0, func(room *C.double, blas C.int) { eliminate(j+1+i, room, blas) }) })
	}
	rest := all - own
	m.Each(rest*rest, func(k int) {
		if i, j := own+k/rest, own+k%rest; j <= i {
			call(0, func(room *C.double, blas C.int) { update(i, j, C.int32_t(s.cols), room, blas) })
		}
	})
}

// Solve sets x to the solution for b. They may be the same.
func (f *Factor) Solve(x, b []float64) error {
	f.permute(f.x, b, f.order.rows)
	f.upwards(func(t *task) { C.dg_forward(f.c, C.int32_t(t.from), C.int32_t(t.to)) })
	for _, tasks := range slices.Backward(f.order.levels) {
		f.machine.Each(len(tasks), func(k int) { C.dg_backward(f.c, C.int32_t(tasks[k].from), C.int32_t(tasks[k].to)) })
	}
	f.permute(x, f.x, f.order.place)
	return f.machine.Err()
}

func (f *Factor) permute(to, from []float64, index []int32) {
	vec.Over(f.machine, len(to), func(a, b int) {
		to := to[a:b]
		for k, i := range index[a:b] {
			to[k] = from[i]
		}
	})
}
