package gamefile

import (
	"bufio"
	"context"
	"io"
	"strconv"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

// WriteNPY writes g as a .npy array of the type that it is stored or computed
// in. It takes a few rows at a time, so g may be larger than memory.
func WriteNPY(ctx context.Context, w io.Writer, g game.Game) error {
	rows, cols := g.Size()
	return eachRow(ctx, w, g, func(out []byte, i int, f32 []float32, f64 []float64) []byte {
		if i == 0 {
			out = npyPreamble(nativeFloat(f32 != nil), rows, cols)
		}
		return append(append(out, reinterpret[byte](f32)...), reinterpret[byte](f64)...)
	})
}

func nativeFloat(narrow bool) string {
	order, size := "<", "f8"
	if hostIsBigEndian {
		order = ">"
	}
	if narrow {
		size = "f4"
	}
	return order + size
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
	m, err := kernels.New("auto", 0)
	if err != nil {
		return err
	}
	rows, cols := g.Size()
	buffered := bufio.NewWriterSize(w, 1<<20)
	var buf kernels.Buffer
	var out []byte
	var band []int
	for i := 0; i < rows; {
		band = band[:0]
		for r := i; r < min(rows, i+max(1, bandEntries/cols)); r++ {
			band = append(band, r)
		}
		b, err := g.Rows(m.Until(ctx), band, &buf)
		if err != nil {
			return err
		}
		for r := range band {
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
			i++
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return buffered.Flush()
}
