package npy

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/big"

	"github.com/klauspost/compress/zip"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
	"github.com/dgfast/dgfast/kernels"
)

// Read reads a .npy file.
func Read(src *input.Source) (*input.Game, error) { return readArray(src, 0, src.Size) }

// readArray reads a .npy stream. If src.File is set, the stream is the size bytes
// of it from offset.
func readArray(src *input.Source, offset, size int64) (*input.Game, error) {
	h, err := readNPYHeader(src)
	if err != nil {
		return nil, err
	}
	if len(h.shape) == 3 && h.shape[0] == 2 {
		return readStack(src, h)
	}
	if len(h.shape) != 2 {
		return nil, fmt.Errorf("the array has shape %v; save the row player's payoffs as a 2-D array", h.shape)
	}
	rows, cols := h.shape[0], h.shape[1]
	length := float64(rows) * float64(cols) * float64(h.size)
	if have := float64(size - h.length); src.File != nil && have < length {
		return nil, fmt.Errorf("the file is truncated: a %d×%d game needs %s of memory or disk, and it holds %.0f bytes less; copy or save it again",
			rows, cols, sysmem.Format(length), length-have)
	}
	f := &input.Game{}
	if src.File != nil && h.native() && length == float64(size-h.length) && length >= input.SmallBytes &&
		!realigns(offset+h.length, h.size, length, src.Memory) {
		if err := input.CheckShape(rows, cols, 0, src.Memory); err != nil {
			return nil, err
		}
		if room := float64(sysmem.Addresses()); length > room {
			return nil, fmt.Errorf("a %d×%d game needs %s of address space, but ulimit -v leaves only %s",
				rows, cols, sysmem.Format(length), sysmem.Format(room))
		}
		// Where the file system cannot map, reading may still do.
		if data, release, err := input.MapFile(src.File, offset+h.length, size-h.length); err == nil {
			f.Release, f.Mapped = release, true
			if h.size == 4 {
				f.Game, err = shaped(h, input.Reinterpret[float32](data))
			} else {
				f.Game, err = shaped(h, input.Reinterpret[float64](data))
			}
			return f, err
		}
	}
	if src.Typed && h.wideInteger() {
		return loadIntegers(src, h)
	}
	if h.narrow() {
		f.Game, err = loadArray[float32](src, h)
	} else {
		f.Game, err = loadArray[float64](src, h)
	}
	return f, err
}

// loadIntegers reads 64-bit integers, and keeps them as fractions too if float64 rounds any.
func loadIntegers(src *input.Source, h npyHeader) (*input.Game, error) {
	rows, cols := h.shape[0], h.shape[1]
	if err := input.CheckShape(rows, cols, input.TypedBytes, src.Memory); err != nil {
		return nil, err
	}
	var raw bytes.Buffer
	data, f := kernels.Alloc[float64](rows*cols), &input.Game{}
	err := readEntries(io.TeeReader(src, &raw), h.dtype, data)
	if err != nil {
		return nil, err
	}
	if h.rounds(data) {
		f.Typed = make([]*big.Rat, len(data))
		for k := range data {
			at := k
			if h.fortran {
				at = k%rows*cols + k/rows
			}
			f.Typed[at] = h.integer(raw.Bytes()[8*k:])
		}
	}
	f.Game, err = shaped(h, data)
	return f, err
}

// realigns reports whether to copy an array for its alignment. A zip archive puts
// its members at any offset. The kernels can read misaligned entries, but more
// slowly, so only an array that would crowd the memory stays on disk.
func realigns(offset int64, entryBytes int, bytes float64, memory int64) bool {
	return offset%int64(entryBytes) != 0 && bytes <= float64(sysmem.Limit(memory))/4
}

func shaped[T kernels.Float](h npyHeader, data []T) (game.Game, error) {
	if h.fortran {
		return game.FromColumnMajor(h.shape[0], h.shape[1], data)
	}
	return game.FromSlice(h.shape[0], h.shape[1], data)
}

func loadArray[T kernels.Float](src *input.Source, h npyHeader) (game.Game, error) {
	rows, cols := h.shape[0], h.shape[1]
	if err := input.CheckShape(rows, cols, float64(kernels.MatrixOf(0, 0, []T{}).EntryBytes()), src.Memory); err != nil {
		return nil, err
	}
	data := kernels.Alloc[T](rows * cols)
	if err := readEntries(src, h.dtype, data); err != nil {
		return nil, err
	}
	for at, a := range data {
		if !number.Finite(float64(a)) {
			i, j := at/cols, at%cols
			if h.fortran {
				i, j = at%rows, at/rows
			}
			return nil, fmt.Errorf("row %d, column %d: %v is not a finite number; replace it with one", i+1, j+1, a)
		}
	}
	return shaped(h, data)
}

// readEntries fills data from the rest of r.
func readEntries[T kernels.Float](r io.Reader, d dtype, data []T) error {
	const chunk = 1 << 16
	raw := make([]byte, min(chunk, len(data))*d.size)
	for done := 0; done < len(data); done += chunk {
		part := data[done:min(done+chunk, len(data))]
		into := input.Reinterpret[byte](part)
		direct := d.native() && len(into) == len(part)*d.size
		if !direct {
			into = raw[:len(part)*d.size]
		}
		if n, err := io.ReadFull(r, into); err != nil {
			return fmt.Errorf("the file is truncated after %d of %d entries; copy or save it again", done+n/d.size, len(data))
		}
		if !direct {
			decode(d, part, into)
		}
	}
	if _, err := io.ReadFull(r, make([]byte, 1)); err != io.EOF {
		return errors.New("more data follows the array; save one array to a file")
	}
	return nil
}

// ReadVector reads a member of an archive that has at most longest numbers.
func ReadVector(src *input.Source, member *zip.File, longest int) ([]float64, error) {
	if err := src.Enter(member); err != nil {
		return nil, err
	}
	h, err := readNPYHeader(src)
	if err != nil {
		return nil, err
	}
	length := 1.0
	for _, n := range h.shape {
		length *= float64(n)
	}
	if !(length <= float64(longest)) {
		return nil, fmt.Errorf("the array has shape %v, which is no strategy of this game", h.shape)
	}
	v := make([]float64, int(length))
	return v, readEntries(src, h.dtype, v)
}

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
		own[k] = pair[0]
		if !number.Finite(pair[0]) || !number.Finite(pair[1]) {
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
