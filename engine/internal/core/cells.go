package core

import (
	"github.com/dgfast/dgfast/engine/game"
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
		return o.cellsFromLines(Subset{rows, cols}, dst)
	}
	o.read.Add(int64(len(dst)))
	err := reader.Cells(o.reader, rows, cols, dst)
	f := o.LossMap(Col)
	for k, a := range dst {
		dst[k] = (a - f.Shift) * f.Scale
	}
	return err
}

func (o *View) cellsFromLines(s Subset, dst []float64) error {
	p, strides := Row, [2]int{Row: len(s[Col]), Col: 1}
	if len(s[Col])*o.Size[Row] < len(s[Row])*o.Size[Col] {
		p = Col
	}
	var buffer kernels.Buffer
	for k := range s[p] {
		line, err := o.Responses(p.Other(), s[p][k:k+1], &buffer)
		if err != nil {
			return err
		}
		line.Map = o.LossMap(Col)
		for l, j := range s[p.Other()] {
			dst[k*strides[p]+l*strides[p.Other()]] = line.At(0, j)
		}
	}
	return nil
}
