package input

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
	"github.com/dgfast/dgfast/kernels"
)

// SmallBytes is the size below which payoffs go on the Go heap, where they stay
// valid after Close.
const SmallBytes = 1 << 20

// TypedBytes is the memory of a payoff that is also kept as a fraction.
const TypedBytes = 120

// CheckShape refuses a shape that a header declares, before anything is
// allocated for it. The payoffs will take entryBytes each.
func CheckShape(rows, cols int, entryBytes float64, memory int64) error {
	if rows < 1 || cols < 1 {
		return fmt.Errorf("the shape is %d×%d; each player needs at least one strategy", rows, cols)
	}
	need := float64(rows)*float64(cols)*entryBytes + sysmem.SolveBytes(rows, cols)
	if err := sysmem.Check(fmt.Sprintf("a %d×%d game", rows, cols), need, memory); err != nil {
		return fmt.Errorf("%w; an uncompressed float32 or float64 .npy file is solved from disk", err)
	}
	if max(rows, cols) > game.MaxStrategies {
		return fmt.Errorf("the shape is %d×%d; a player can have at most %d strategies", rows, cols, game.MaxStrategies)
	}
	return nil
}

// MapFile maps length bytes of f from offset, for reading.
func MapFile(f *os.File, offset, length int64) (data []byte, release func() error, err error) {
	skip := offset % int64(os.Getpagesize())
	mapped, err := unix.Mmap(int(f.Fd()), offset-skip, int(length+skip), unix.PROT_READ, unix.MAP_SHARED)
	if err != nil {
		return nil, nil, err
	}
	return mapped[skip:], func() error { return unix.Munmap(mapped) }, nil
}

// Reinterpret views the bytes of s as another type.
func Reinterpret[To, From byte | int32 | int64 | kernels.Float](s []From) []To {
	n := uintptr(len(s)) * unsafe.Sizeof(From(0)) / unsafe.Sizeof(To(0))
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(s))), n)
}

// Arena holds a matrix whose number of rows is not known until its end. It
// reserves addresses for the most that could fit, and only the pages written take
// memory, so the matrix is never copied to grow.
type Arena struct {
	start   unsafe.Pointer
	Entries []float64
}

// NewArena reserves room for what src may hold.
func NewArena(src *Source) (*Arena, error) {
	const usable, slack = 0.85, 1 << 12
	bytes := int64(min(usable*sysmem.Usable(src.Memory), 1<<46))
	if src.File != nil {
		bytes = min(bytes, 8*src.Size+slack) // a payoff takes at least its delimiter
	}
	for bytes = max(bytes, slack); ; bytes /= 2 {
		start, err := unix.MmapPtr(-1, 0, nil, uintptr(bytes), unix.PROT_READ|unix.PROT_WRITE,
			unix.MAP_PRIVATE|unix.MAP_ANON|unix.MAP_NORESERVE)
		if err == nil {
			a := &Arena{start: start, Entries: unsafe.Slice((*float64)(start), bytes/8)}
			kernels.AdviseHugePages(a.Entries[min(SmallBytes/8, len(a.Entries)):])
			return a, nil
		}
		if bytes < SmallBytes {
			return nil, fmt.Errorf("reserving memory: %w", err)
		}
	}
}

// Reach returns the first n entries.
func (a *Arena) Reach(n int) ([]float64, error) {
	if n > len(a.Entries) {
		return nil, fmt.Errorf("the payoffs so far need %s of memory, but only %s is available; "+
			"an uncompressed .npy file is solved from disk", sysmem.Format(8*float64(n)), sysmem.Format(8*float64(len(a.Entries))))
	}
	return a.Entries[:n], nil
}

// Touch has the system supply the pages of n unused entries. Threads that met a
// fresh huge page together would each wait for it to be cleared.
func (a *Arena) Touch(from, n int) {
	for i := from; i < min(from+n, len(a.Entries)); i += os.Getpagesize() / 8 {
		a.Entries[i] = 0
	}
}

// Take returns the first n entries for good, with the way to free them.
func (a *Arena) Take(n int) (entries []float64, release func() error) {
	if 8*n < SmallBytes {
		return slices.Clone(a.Entries[:n]), nil
	}
	kept := *a
	*a = Arena{}
	page := os.Getpagesize() / 8
	if end := (n + page - 1) / page * page; end < len(kept.Entries) {
		tail := Arena{start: unsafe.Pointer(&kept.Entries[end]), Entries: kept.Entries[end:]}
		if tail.Free() == nil {
			kept.Entries = kept.Entries[:end]
		}
	}
	return kept.Entries[:n], kept.Free
}

// Free gives back what has not been taken.
func (a *Arena) Free() error {
	if a.start == nil {
		return nil
	}
	start, bytes := a.start, 8*len(a.Entries)
	*a = Arena{}
	return unix.MunmapPtr(start, uintptr(bytes))
}

// sparseBytes is the memory that a nonzero payoff takes while its game is built.
const sparseBytes = 52

// CheckSparse is checkShape for a game with count nonzero payoffs.
func CheckSparse(rows, cols int, count float64, memory int64) error {
	// The size comes first, since CheckShape's advice on memory is for dense games.
	err := sysmem.Check(fmt.Sprintf("a %d×%d game with %.0f payoffs", rows, cols, count), sparseBytes*count+sysmem.SolveBytes(rows, cols), memory)
	if err != nil && min(rows, cols) > 0 {
		return err
	}
	return CheckShape(rows, cols, 0, memory)
}

// PlaceSparse words a bad entry as the readers do.
func PlaceSparse(err error, byColumn bool) error {
	var payoff *game.PayoffError
	var index *game.IndexError
	switch {
	case errors.As(err, &payoff):
		if byColumn {
			payoff.Row, payoff.Col = payoff.Col, payoff.Row
		}
		return fmt.Errorf("row %d, column %d: %s; replace it with one", payoff.Row+1, payoff.Col+1, payoff.Cause)
	case errors.As(err, &index):
		if byColumn {
			index.Row, index.Col, index.Rows, index.Cols = index.Col, index.Row, index.Cols, index.Rows
		}
		return fmt.Errorf("%w, counting from 0; correct the index or the shape", index)
	}
	return err
}

// StaysSparse reports whether so many payoffs take less memory in a sparse game, which
// holds each twice with an index. A small game is solved on a dense tableau anyway.
func StaysSparse(rows, cols int, count float64) bool {
	const heldBytes, smallEntries = 24, 1 << 16
	entries := float64(rows) * float64(cols)
	return entries > smallEntries && heldBytes*count < 8*entries
}
