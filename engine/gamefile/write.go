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
	out := zip.NewWriter(w)
	integer := npy.NativeFloat(false)[:1] + "i"
	type array struct {
		name     string
		preamble []byte
		data     [2][]byte
	}
	indices := func(name string, v []int32) array {
		return array{name, npy.Preamble(integer+"4", len(v)), [2][]byte{input.Reinterpret[byte](v)}}
	}
	arrays := []array{
		{"format", npy.Preamble("|S3"), [2][]byte{[]byte("csr")}},
		{"shape", npy.Preamble(integer+"8", 2), [2][]byte{input.Reinterpret[byte]([]int64{int64(a.Rows), int64(a.Cols)})}},
		{"indptr", npy.Preamble(integer+"8", len(a.Start)), [2][]byte{input.Reinterpret[byte](a.Start)}},
		indices("indices", a.Index),
		{"data", npy.Preamble(npy.NativeFloat(a.F32 != nil), len(a.Index)), [2][]byte{input.Reinterpret[byte](a.F32), input.Reinterpret[byte](a.F64)}},
	}
	if t, isTree := game.AsTree(g); isTree {
		for p, side := range [2]string{"row", "col"} {
			arrays = append(arrays, indices(side+"_first", t.Players[p].First), indices(side+"_parent", t.Players[p].Parent))
		}
		if t.Range > 0 {
			arrays = append(arrays, array{"payoff_range", npy.Preamble(npy.NativeFloat(false)), [2][]byte{input.Reinterpret[byte]([]float64{t.Range})}})
		}
	}
	for _, array := range arrays {
		member, err := out.CreateHeader(&zip.FileHeader{Name: array.name + ".npy", Method: zip.Store})
		for _, part := range [][]byte{array.preamble, array.data[0], array.data[1]} {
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
