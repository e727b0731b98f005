package entropy

import (
	"fmt"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/kernels"
)

// denseRows holds the losses less the value.
type denseRows struct {
	machine *kernels.Machine
	b       kernels.Matrix
	scales  []float64
	normal  *kernels.Normal
}

func require(run *core.Run, weights int, bytes float64) error {
	return run.Memory.Require(fmt.Sprintf("choosing among equilibria on %d strategies", weights), bytes)
}

func newDenseRows(run *core.Run, p core.Player, held, support []int, value, tie float64) (rows, error) {
	count, n := len(held)+1, len(support)
	if err := require(run, n, 8*float64(count)*float64(2*n+count)); err != nil {
		return nil, err
	}
	d := &denseRows{run.Machine, kernels.MatrixOf(count, n, kernels.Alloc[float64](count*n)), make([]float64, count), run.Reader().NewNormal()}
	if err := core.Gather(&run.View, p, held, support, d.b.F64); err != nil {
		return nil, err
	}
	for r := range held {
		row := d.b.F64[r*n:][:n]
		unit := max(slices.Max(row)-value, value-slices.Min(row))
		if unit <= 10*tie { // only rounding parts it from the value, so it says nothing
			clear(row)
			continue
		}
		d.scales[r] = 1 / unit
		for k := range row {
			row[k] = (row[k] - value) / unit
		}
	}
	copy(d.b.F64[len(held)*n:], slices.Repeat([]float64{1}, n))
	return d, nil
}

func (d *denseRows) scale(row int) float64 { return d.scales[row] }

func (d *denseRows) times(z []float64) []float64 {
	out := make([]float64, d.b.Rows)
	d.machine.Scan(kernels.Block{Matrix: d.b}, kernels.Products{Y: z, RY: out})
	return out
}

func (d *denseRows) transposedTimes(prices []float64) []float64 {
	out := make([]float64, d.b.Cols)
	d.machine.Scan(kernels.Block{Matrix: d.b}, kernels.Products{X: prices, RTX: out})
	return out
}

func (d *denseRows) factor(z, diagonal []float64) error {
	const ridge = 1e-15
	for r := range diagonal {
		diagonal[r] += ridge
	}
	d.normal.Factor(d.b, z, diagonal)
	return nil
}

func (d *denseRows) solve(right []float64) error {
	d.normal.Solve(right)
	return nil
}

func (d *denseRows) close() { kernels.Release(d.b.F64) }
