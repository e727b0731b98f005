package npy

import (
	"fmt"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
	"github.com/dgfast/dgfast/kernels"
)

// readStack reads both players' payoffs, as an array of shape (2, rows, cols).
func readStack(src *input.Source, h npyHeader) (*input.Game, error) {
	rows, cols := h.shape[1], h.shape[2]
	if err := input.CheckShape(rows, cols, 24, src.Memory); err != nil {
		return nil, err
	}
	both, own := make([]float64, 2*rows*cols), kernels.Alloc[float64](rows*cols)
	if err := readEntries(src, h.dtype, both); err != nil {
		return nil, err
	}
	if src.Typed && h.rounds(both) {
		return nil, errRounded
	}
	pairAt := func(k int) [2]float64 {
		if h.fortran {
			return [2]float64(both[2*k:])
		}
		return [2]float64{both[k], both[len(own)+k]}
	}
	place := func(k int) string {
		if h.fortran {
			k = k%rows*cols + k/rows
		}
		return fmt.Sprintf("row %d, column %d", k/cols+1, k%cols+1)
	}
	precision := map[int]float64{2: 1e-3, 4: 1e-6}[h.size]
	if h.kind != 'f' || precision == 0 {
		precision = 1e-12
	}
	for k := range own {
		pair := pairAt(k)
		if own[k] = pair[0]; !number.Finite(pair[0]) || !number.Finite(pair[1]) {
			return nil, fmt.Errorf("%s: %v is not a pair of finite numbers; replace it with one", place(k), pair)
		}
		if !input.SameSum(pair, pairAt(0), precision) {
			return nil, input.SumError(place(k), pair, place(0), pairAt(0))
		}
	}
	h.shape = h.shape[1:]
	g, err := shaped(h, own)
	return &input.Game{Game: g, Total: pairAt(0)[0] + pairAt(0)[1], Reading: []string{"both players' payoffs"}}, err
}
