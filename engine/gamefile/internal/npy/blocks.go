package npy

import (
	"errors"
	"slices"
)

// entries lists a sparse matrix's payoffs with their places.
type entries struct {
	rows, cols []int64
	payoffs    []float64
}

func (e *entries) add(i, j int64, payoff float64) {
	if payoff != 0 {
		e.rows, e.cols, e.payoffs = append(e.rows, i), append(e.cols, j), append(e.payoffs, payoff)
	}
}

var errMisfit = errors.New("the sparse matrix's arrays do not fit each other; save it again with scipy.sparse.save_npz")

// expand lists the entries of a matrix that is stored by diagonals or by blocks.
func (r *sciPy) expand(format string, h npyHeader, data []float64, rows, cols int) (e entries) {
	if r.err != nil {
		return e
	}
	if format == "dia" {
		return r.diagonals(h, data, int64(rows), int64(cols))
	}
	return r.blocks(h, data)
}

// diagonals has data[d, j] in column j of the diagonal at offsets[d]. What lies outside the matrix is padding.
func (r *sciPy) diagonals(h npyHeader, data []float64, rows, cols int64) (e entries) {
	offsets := r.indices("offsets")
	if r.err == nil && (len(h.shape) != 2 || h.shape[0] != len(offsets)) {
		r.err = errMisfit
	}
	for at := 0; r.err == nil && at < len(data); at++ {
		d, j := at/h.shape[1], int64(at%h.shape[1])
		if h.fortran {
			d, j = at%h.shape[0], int64(at/h.shape[0])
		}
		if i := j - offsets[d]; i >= 0 && i < rows && j < cols {
			e.add(i, j, data[at])
		}
	}
	return e
}

// blocks is compressed rows whose entries are the dense blocks data[k].
func (r *sciPy) blocks(h npyHeader, data []float64) (e entries) {
	start, index := r.indices("indptr"), r.indices("indices")
	if r.err != nil {
		return e
	}
	if len(h.shape) != 3 || h.shape[0] != len(index) || len(start) == 0 || start[0] != 0 || !slices.IsSorted(start) || start[len(start)-1] > int64(len(index)) {
		r.err = errMisfit
		return e
	}
	count, height, width := int64(h.shape[0]), int64(h.shape[1]), int64(h.shape[2])
	for row := range int64(len(start) - 1) {
		for k := start[row]; k < start[row+1]; k++ {
			for cell := range height * width {
				i, j, at := cell/width, cell%width, k*height*width+cell
				if h.fortran {
					at = k + count*(i+height*j)
				}
				e.add(row*height+i, min(index[k], 1<<31)*width+j, data[at])
			}
		}
	}
	return e
}
