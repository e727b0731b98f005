package gamefile

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strconv"

	"github.com/klauspost/compress/zip"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/npy"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/internal/resident"
	"github.com/dgfast/dgfast/kernels"
)

// WriteNPY writes g as a .npy array of the type that it is stored or computed
// in. It takes a few rows at a time, so g may be larger than memory.
func WriteNPY(ctx context.Context, w io.Writer, g game.Game) error {
	rows, cols := g.Size()
	return eachRow(ctx, w, g, func(out []byte, i int, f32 []float32, f64 []float64) []byte {
		if i == 0 {
			out = npy.Preamble(npy.NativeFloat(f32 != nil), rows, cols)
		}
		return append(append(out, input.Reinterpret[byte](f32)...), input.Reinterpret[byte](f64)...)
	})
}

// WriteCSV writes g as comma-separated text that reads back exactly.
func WriteCSV(ctx context.Context, w io.Writer, g game.Game) error {
	return eachRow(ctx, w, g, func(out []byte, _ int, f32 []float32, f64 []float64) []byte {
		out = appendNumbers(appendNumbers(out, f32), f64)
		out[len(out)-1] = '\n'
		return out
	})
}

func appendNumbers[T kernels.Float](out []byte, values []T) []byte {
	for _, a := range values {
		out = append(strconv.AppendFloat(out, float64(a), 'g', -1, 64), ',')
	}
	return out
}

// eachRow writes what format appends for each row, of which one slice is nil.
func eachRow(ctx context.Context, w io.Writer, g game.Game, format func(out []byte, i int, f32 []float32, f64 []float64) []byte) error {
	const bandEntries = 1 << 20
	if _, isTree := game.AsTree(g); isTree {
		return errors.New("a game tree is more than a table of payoffs; write it as .npz")
	}
	m, err := kernels.New("auto", 0)
	if err != nil {
		return err
	}
	rows, cols := g.Size()
	buffered := bufio.NewWriterSize(w, 1<<20)
	var buf kernels.Buffer
	var out []byte
	for band := range slices.Chunk(vec.Indices(rows), max(1, resident.Scratch(bandEntries, 8)/cols)) {
		b, err := g.Rows(m.Until(ctx), band, &buf)
		if err != nil {
			return err
		}
		for r, i := range band {
			if b.Index != nil {
				r = b.Index[r]
			}
			if a := b.Matrix; a.F32 != nil {
				out = format(out[:0], i, a.F32[r*cols:][:cols], nil)
			} else {
				out = format(out[:0], i, nil, a.F64[r*cols:][:cols])
			}
			if _, err := buffered.Write(out); err != nil {
				return err
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return buffered.Flush()
}

// WriteSparse writes a sparse game as scipy.sparse.save_npz would, by compressed rows. A game tree
// also gets its decisions, without their names.
func WriteSparse(ctx context.Context, w io.Writer, g game.Game) error {
	a, ok := game.Compressed(g)
	if !ok {
		return errors.New("the game is not sparse; write it as .npy")
	}
	data := floats("data", a.F64)
	if a.F32 != nil {
		data = array{"data", npy.Preamble(npy.NativeFloat(true), len(a.F32)), input.Reinterpret[byte](a.F32)}
	}
	arrays := append(compressedRows(a.Rows, a.Cols, a.Start, a.Index), data)
	if t, isTree := game.AsTree(g); isTree {
		for p, side := range [2]string{"row", "col"} {
			arrays = append(arrays, indices(side+"_first", t.Players[p].First), indices(side+"_parent", t.Players[p].Parent))
		}
		if t.Range > 0 {
			arrays = append(arrays, scalar("payoff_range", t.Range))
		}
	}
	return writeArrays(ctx, w, arrays)
}

// array is a member of an .npz file.
type array struct {
	name           string
	preamble, data []byte
}

func indices(name string, v []int32) array {
	return array{name, npy.Preamble(npy.NativeInteger(4), len(v)), input.Reinterpret[byte](v)}
}

func floats(name string, v []float64) array {
	return array{name, npy.Preamble(npy.NativeFloat(false), len(v)), input.Reinterpret[byte](v)}
}

func scalar(name string, value float64) array {
	return array{name, npy.Preamble(npy.NativeFloat(false)), input.Reinterpret[byte]([]float64{value})}
}

// compressedRows returns the arrays of scipy.sparse.save_npz, but for the data.
func compressedRows(rows, cols int, start []int64, index []int32) []array {
	return []array{
		{"format", npy.Preamble("|S3"), []byte("csr")},
		{"shape", npy.Preamble(npy.NativeInteger(8), 2), input.Reinterpret[byte]([]int64{int64(rows), int64(cols)})},
		{"indptr", npy.Preamble(npy.NativeInteger(8), len(start)), input.Reinterpret[byte](start)},
		indices("indices", index),
	}
}

// writeArrays writes an .npz file without compression.
func writeArrays(ctx context.Context, w io.Writer, arrays []array) error {
	out := zip.NewWriter(w)
	for _, array := range arrays {
		member, err := out.CreateHeader(&zip.FileHeader{Name: array.name + ".npy", Method: zip.Store})
		for _, part := range [][]byte{array.preamble, array.data} {
			if err = cmp.Or(err, ctx.Err()); err == nil {
				_, err = member.Write(part)
			}
		}
		if err != nil {
			return err
		}
	}
	return out.Close()
}
