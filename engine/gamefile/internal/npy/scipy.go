package npy

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
	"github.com/dgfast/dgfast/kernels"
)

func isSciPy(names []string) bool {
	return slices.Contains(names, "format.npy") && slices.Contains(names, "shape.npy") && slices.Contains(names, "data.npy")
}

// sciPy reads what scipy.sparse.save_npz writes. After a failure it reads no more.
type sciPy struct {
	src *input.Source
	a   input.Archive
	err error
}

func readSciPy(src *input.Source, a input.Archive) (*input.Game, error) {
	r := sciPy{src: src, a: a}
	format, shape := r.format(), r.indices("shape")
	if r.err != nil {
		return nil, r.err
	}
	if len(shape) != 2 {
		return nil, fmt.Errorf("the sparse array has shape %v; save the row player's payoffs as a 2-D array", shape)
	}
	rows, cols := int(shape[0]), int(shape[1])
	var g game.Game
	payoffs, h := r.numbers("data", rows, cols)
	switch format {
	case "dia", "bsr":
		if e := r.expand(format, h, payoffs, rows, cols); r.err == nil {
			g, r.err = game.FromCoordinates(rows, cols, e.rows, e.cols, e.payoffs)
		}
	case "coo":
		if i, j := r.coordinates(); r.err == nil {
			g, r.err = game.FromCoordinates(rows, cols, i, j, payoffs)
		}
	case "csr":
		if start, j := r.indices("indptr"), r.indices("indices"); r.err == nil {
			g, r.err = game.FromCompressed(rows, cols, start, j, payoffs)
		}
	case "csc":
		if start, i := r.indices("indptr"), r.indices("indices"); r.err == nil {
			g, r.err = game.FromCompressed(cols, rows, start, i, payoffs)
			g = game.Transpose(g)
		}
	default:
		return nil, fmt.Errorf("the sparse format is %s; save the matrix after tocsr()", input.Quote(format))
	}
	if r.err == nil && h.kind == 'b' {
		g, r.err = truths(g)
	}
	if r.err != nil {
		return nil, input.PlaceSparse(r.err, format == "csc")
	}
	return &input.Game{Game: g}, nil
}

// truths counts a repeated cell of a bool matrix once, as SciPy does.
func truths(g game.Game) (game.Game, error) {
	a, _ := game.Compressed(g)
	index := make([]int64, len(a.Index))
	for k, j := range a.Index {
		index[k] = int64(j)
	}
	return game.FromCompressed(a.Rows, a.Cols, a.Start, index, slices.Repeat([]float32{1}, len(index)))
}

// open enters an array, and returns the text of its header.
func (r *sciPy) open(name string) (text string) {
	member := memberOf(r.a, name)
	if member == nil && r.err == nil {
		r.err = fmt.Errorf("the sparse matrix lacks the array %q; save it again with scipy.sparse.save_npz", name)
	}
	if r.err == nil {
		r.err = r.src.Enter(member)
	}
	if r.err == nil {
		text, _, r.err = readNPYText(r.src)
	}
	return text
}

func (r *sciPy) format() string {
	r.open("format")
	if r.err != nil {
		return ""
	}
	name, err := io.ReadAll(io.LimitReader(r.src, 64))
	r.err = err
	return strings.ReplaceAll(string(name), "\x00", "") // bytes, or UTF-32
}

// header enters an array of numbers, and counts them.
func (r *sciPy) header(name string) (h npyHeader, count float64) {
	if text := r.open(name); r.err == nil {
		h, r.err = parseNPYHeader(text)
	}
	count = 1
	for _, n := range h.shape {
		count *= float64(n)
	}
	return h, count
}

func (r *sciPy) numbers(name string, rows, cols int) ([]float64, npyHeader) {
	h, count := r.header(name)
	if r.err = cmp.Or(r.err, input.CheckSparse(rows, cols, count, r.src.Memory)); r.err != nil {
		return nil, h
	}
	values := kernels.Alloc[float64](int(count))
	if r.err = readEntries(r.src, h.dtype, values); r.err == nil && r.src.Typed && h.rounds(values) {
		r.err = errRounded
	}
	return values, h
}

func (r *sciPy) indices(name string) []int64 {
	h, count := r.header(name)
	if r.err == nil && (h.kind != 'i' && h.kind != 'u' || h.fortran && len(h.shape) > 1) {
		r.err = fmt.Errorf("the array %q does not hold plain integers; save the matrix again with scipy.sparse.save_npz", name)
	}
	if r.err = cmp.Or(r.err, sysmem.Check(fmt.Sprintf("the array %q", name), 8*count, r.src.Memory)); r.err != nil {
		return nil
	}
	values := make([]float64, int(count))
	r.err = readEntries(r.src, h.dtype, values)
	whole := input.Reinterpret[int64](values)
	for k, v := range values {
		whole[k] = int64(min(v, math.MaxInt64/2))
	}
	return whole
}

func (r *sciPy) coordinates() (rows, cols []int64) {
	if memberOf(r.a, "coords") == nil {
		return r.indices("row"), r.indices("col")
	}
	both := r.indices("coords")
	return both[:len(both)/2], both[len(both)/2:]
}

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
