//go:build mpi

package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
	"github.com/dgfast/dgfast/kernels"
)

// Settings are a rank's own resources, as in engine.Options.
type Settings struct {
	Kernel  string
	Threads int
	Memory  int64
}

// Source is a game that every rank can reach by itself.
type Source interface {
	Describe(ctx context.Context) (Description, error)
	// Rows returns the game of the rows from, …, to−1, within the given bytes.
	Rows(ctx context.Context, from, to int, memory int64) (game.Game, error)
	// Digest returns a hash of those rows.
	Digest(ctx context.Context, from, to int) (uint64, error)
}

// Description tells whether two ranks have the same game.
type Description struct {
	Rows, Cols int
	// Identity must be the same on all ranks. If Stamp is not, their digests are compared too.
	Identity, Stamp string
}

var errTree = errors.New("a game tree cannot be spread over ranks; solve it in one process")

// bounds returns where each rank's rows start, and where the last one's end.
func bounds(rows, ranks int) []int {
	starts := make([]int, ranks+1)
	for r := range starts {
		starts[r] = r*(rows/ranks) + min(r, rows%ranks)
	}
	return starts
}

// Join has each rank take its own rows from its own source. It is for the first rank.
func (w *World) Join(s Settings, source Source) (game.Game, error) {
	w.begin(s, source)
	notes, _, err := w.exchange(request{header: header{op: opGreet}})
	if err != nil {
		return nil, err
	}
	first, room, copies := notes[0].Description, int64(math.MaxInt64), false
	for rank, n := range notes {
		if d := n.Description; d.Identity != first.Identity {
			return nil, fmt.Errorf("rank %d has a different game: %s, where rank 0 has %s", rank, d.Identity, first.Identity)
		}
		room, copies = min(room, n.Holding.Room), copies || n.Description.Stamp != first.Stamp
	}
	if err := checkSize(first.Rows, first.Cols); err != nil {
		return nil, err
	}
	if copies {
		if err := w.compare(source, first); err != nil {
			return nil, err
		}
	}
	// With the least room for all, every rank makes the same choice of storage.
	if _, _, err := w.exchange(request{header: header{op: opMake, number: room}, common: view[byte]([]int{first.Rows})}); err != nil {
		return nil, err
	}
	return w.settle(first.Rows, first.Cols)
}

func (w *World) begin(s Settings, source Source) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.held = w.newHolder(s, source, nil)
}

// compare checks each rank's rows against the first rank's copy of them.
func (w *World) compare(source Source, d Description) error {
	notes, _, err := w.exchange(request{header: header{op: opDigest}, common: view[byte]([]int{d.Rows})})
	starts := bounds(d.Rows, w.ranks)
	for rank := 1; rank < w.ranks && err == nil; rank++ {
		var want uint64
		if want, err = source.Digest(w.ctx, starts[rank], starts[rank+1]); err == nil && want != notes[rank].Digest {
			err = fmt.Errorf("rank %d has a different game: its share of the payoffs is not that in rank 0's file", rank)
		}
	}
	return err
}

// checkSize keeps two vectors within the 32-bit counts of MPI.
func checkSize(rows, cols int) error {
	if most := math.MaxInt32 / 16; max(rows, cols) > most {
		return fmt.Errorf("a %d×%d game cannot be spread: a player may have at most %d strategies", rows, cols, most)
	}
	return nil
}

// messageBytes bounds the payoffs in one exchange, and so the room that it takes.
const messageBytes = 1 << 25

// The arrays of a share. A dense one has only payoffs.
const (
	payoffArray = iota
	startArray
	indexArray
)

// arrival is a share that is being handed out.
type arrival struct {
	rows, cols, entryBytes int
	arrays                 [3][]byte
}

// HandOut gives each rank a copy of its rows of g, which is stored or sparse. It is for the
// first rank, which needs g no longer.
func (w *World) HandOut(s Settings, g game.Game) (game.Game, error) {
	if _, isTree := game.AsTree(g); isTree {
		return nil, errTree
	}
	a, transposed, stored := game.Stored(g)
	if transposed {
		spread, err := w.HandOut(s, game.Transpose(g))
		return game.Transpose(spread), err
	}
	rows, cols := g.Size()
	sparse, isSparse := game.Compressed(g)
	if isSparse {
		a = kernels.Matrix{F32: sparse.F32, F64: sparse.F64}
	} else if !stored {
		return nil, errors.New("only a stored or a sparse game can be handed out")
	}
	starts, shares, lengths := bounds(rows, w.ranks), make([][3][]byte, w.ranks), []int{rows, cols, a.EntryBytes()}
	for rank := range shares {
		from, to := starts[rank]*cols, starts[rank+1]*cols
		if isSparse {
			from, to = int(sparse.Start[starts[rank]]), int(sparse.Start[starts[rank+1]])
			shares[rank][startArray], shares[rank][indexArray] = view[byte](sparse.Start[starts[rank]:starts[rank+1]+1]), view[byte](sparse.Index[from:to])
		}
		shares[rank][payoffArray] = bytesOf(a)[from*a.EntryBytes() : to*a.EntryBytes()]
		lengths = append(lengths, len(shares[rank][0]), len(shares[rank][1]), len(shares[rank][2]))
	}
	if err := checkSize(rows, cols); err != nil {
		return nil, err
	}
	w.begin(s, nil)
	_, _, err := w.exchange(request{header: header{op: opReserve}, common: view[byte](lengths)})
	for array := 0; array < len(shares[0]) && err == nil; array++ {
		err = w.send(shares, array)
	}
	if err != nil {
		return nil, err
	}
	return w.settle(rows, cols)
}

func (w *World) send(shares [][3][]byte, array int) error {
	r := request{header: header{op: opReceive, number: int64(array)}}
	for sent, piece := 0, max(1, messageBytes/w.ranks); ; sent += piece {
		r.parts, r.partSizes = r.parts[:0], nil
		for _, share := range shares {
			part := share[array][min(sent, len(share[array])):min(sent+piece, len(share[array]))]
			r.parts, r.partSizes = append(r.parts, part...), append(r.partSizes, int32(len(part)))
		}
		if len(r.parts) == 0 {
			return nil
		}
		if _, _, err := w.exchange(r); err != nil || w.ctx.Err() != nil {
			return cmp.Or(err, w.ctx.Err())
		}
	}
}

// settle learns what the ranks hold, and returns the whole game.
func (w *World) settle(rows, cols int) (game.Game, error) {
	notes, _, err := w.exchange(request{header: header{op: opSettle}})
	if err != nil {
		return nil, err
	}
	g := &spread{world: w, cols: cols, starts: bounds(rows, w.ranks), holding: notes[0].Holding}
	for _, n := range notes[1:min(rows, w.ranks)] {
		h := n.Holding
		g.Room, g.EntryBytes, g.Stored = min(g.Room, h.Room), max(g.EntryBytes, h.EntryBytes), g.Stored && h.Stored
		g.Nonzeros += h.Nonzeros
	}
	if g.Sparse {
		return sparseSpread{g}, nil
	}
	return g, nil
}

// load is a rank's side of Join and HandOut.
func (h *holder) load(ctx context.Context, r request) (n *note, err error) {
	n, numbers := new(note), view[int](r.common)
	if len(numbers) > 0 {
		starts := bounds(numbers[0], h.ranks)
		h.from, h.to = starts[h.rank], starts[h.rank+1]
	}
	switch r.op {
	case opGreet:
		n.Description, err = h.source.Describe(ctx)
		n.Holding.Room = h.room()
	case opDigest:
		n.Digest, err = h.source.Digest(ctx, h.from, h.to)
	case opMake:
		if h.from < h.to {
			h.rows, err = h.source.Rows(ctx, h.from, h.to, r.number)
		}
		if _, isTree := game.AsTree(h.rows); isTree {
			h.rows, err = nil, errTree
		}
	case opReserve:
		h.arriving = arrival{rows: h.to - h.from, cols: numbers[1], entryBytes: numbers[2]}
		err = h.arriving.reserve(numbers[3+3*h.rank:][:3], h.room())
	case opReceive:
		h.arriving.arrays[r.number] = append(h.arriving.arrays[r.number], r.parts...)
	default:
		if arrived := h.arriving; arrived.rows > 0 {
			h.arriving = arrival{}
			h.rows, err = arrived.game()
		}
		if err == nil && h.rows != nil {
			n.Holding, err = h.holding()
		}
	}
	return n, err
}

func (a *arrival) reserve(lengths []int, room int64) error {
	const building = 5 // a sparse game is sorted, and held twice
	need := float64(lengths[payoffArray])
	if lengths[startArray] > 0 {
		need = building*float64(lengths[payoffArray]+lengths[indexArray]) + 8*float64(a.cols)
	}
	if err := sysmem.Check(fmt.Sprintf("a share of %d×%d", a.rows, a.cols), need, room); err != nil {
		return fmt.Errorf("%w; use more ranks or machines", err)
	}
	for k, length := range lengths {
		a.arrays[k] = view[byte](kernels.Alloc[float64]((length + 7) / 8))[:0]
	}
	return nil
}

func (a arrival) game() (game.Game, error) {
	if a.entryBytes == 4 {
		return assemble(a, view[float32](a.arrays[payoffArray]))
	}
	return assemble(a, view[float64](a.arrays[payoffArray]))
}

func assemble[T kernels.Float](a arrival, payoffs []T) (game.Game, error) {
	starts, index := view[int64](a.arrays[startArray]), view[int32](a.arrays[indexArray])
	if len(starts) == 0 {
		return game.FromSlice(a.rows, a.cols, payoffs)
	}
	rows := make([]int32, 0, len(index))
	for i := range a.rows {
		rows = append(rows, slices.Repeat([]int32{int32(i)}, int(starts[i+1]-starts[i]))...)
	}
	return game.FromCoordinates(a.rows, a.cols, rows, index, payoffs)
}

func (h *holder) holding() (holding, error) {
	b, err := h.rows.Rows(h.machine, []int{0}, &h.buffer)
	held := holding{Room: h.room(), EntryBytes: b.Matrix.EntryBytes()}
	_, _, held.Stored = game.Stored(h.rows)
	if s, sparse := game.AsSparse(h.rows); sparse {
		held.Sparse, held.Nonzeros = true, s.Nonzeros()
	}
	return held, err
}
