package core

import (
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// HasCells reports whether Cells costs less than reading whole lines.
func (o *View) HasCells() bool {
	_, has := game.AsCellReader(o.game)
	return has
}

// Cells sets dst[r·len(cols)+c] to the payoff (rows[r], cols[c]), in a method's units.
func (o *View) Cells(rows, cols []int, dst []float64) error {
	reader, has := game.AsCellReader(o.game)
	if !has {
		return o.cellsFromLines(rows, cols, dst)
	}
	o.read.Add(int64(len(dst)))
	err := reader.Cells(o.reader, rows, cols, dst)
	f := o.LossMap(Col)
	for k, a := range dst {
		dst[k] = (a - f.Shift) * f.Scale
	}
	return err
}

// cellsFromLines reads whole rows, or one whole column.
func (o *View) cellsFromLines(rows, cols []int, dst []float64) error {
	if len(cols) > 1 {
		return Gather(o, Col, rows, cols, dst)
	}
	err := Gather(o, Row, cols, rows, dst)
	vec.Negate(o.Machine, dst)
	return err
}

// Gather sets dst to the losses of p's listed strategies, with a row for each listed response.
func Gather[T kernels.Float](o *View, p Player, responses, strategies []int, dst []T) error {
	const band = 256
	var buffer kernels.Buffer
	for first := 0; first < len(responses); first += band {
		lines, err := o.Responses(p, responses[first:min(first+band, len(responses))], &buffer)
		if err != nil {
			return err
		}
		kernels.GatherRows(o.Machine, dst[first*len(strategies):], lines, strategies)
	}
	return nil
}
