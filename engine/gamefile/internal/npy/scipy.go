package npy

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/klauspost/compress/zip"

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
	at := slices.IndexFunc(r.a.File, func(f *zip.File) bool { return f.Name == name+".npy" })
	if at < 0 && r.err == nil {
		r.err = fmt.Errorf("the sparse matrix lacks the array %q; save it again with scipy.sparse.save_npz", name)
	}
	if r.err == nil {
		r.err = r.src.Enter(r.a.File[at])
	}
	if r.err == nil {
		text, _, r.err = readNPYText(r.src)
	}
	return text
}

func (r *sciPy) format() string {
	if r.open("format"); r.err != nil {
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
	if !slices.ContainsFunc(r.a.File, func(f *zip.File) bool { return f.Name == "coords.npy" }) {
		return r.indices("row"), r.indices("col")
	}
	both := r.indices("coords")
	return both[:len(both)/2], both[len(both)/2:]
}
