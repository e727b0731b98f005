//go:build mpi

package cluster

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

// spread is the whole game, as the first rank sees it. An exchange cannot be cut short, so a
// solve that is cancelled ends after the present one.
type spread struct {
	holding
	world  *World
	cols   int
	starts []int // of each rank's rows
	copies atomic.Int64
}

func (g *spread) Size() (rows, cols int) { return g.starts[len(g.starts)-1], g.cols }

func (g *spread) Distribution() game.Distribution {
	d := game.Distribution{Shares: min(g.world.ranks, g.starts[g.world.ranks]), Room: g.Room}
	if g.Stored {
		d.EntryBytes = g.EntryBytes
	}
	return d
}

// sizes returns each rank's bytes, at so many for each of its rows.
func sizes(starts []int, bytesPerRow int) []int32 {
	all := make([]int32, len(starts)-1)
	for r := range all {
		all[r] = int32((starts[r+1] - starts[r]) * bytesPerRow)
	}
	return all
}

func (g *spread) ask(m *kernels.Machine, r request) (notes []note, read int64, err error) {
	if err := m.Err(); err != nil {
		return nil, 0, err
	}
	return g.world.exchange(r)
}

// scanning returns the request for some products on rows that are shared out at starts.
func scanning(h header, starts []int, p kernels.Products) request {
	r := request{header: h}
	if p.X != nil {
		r.parts, r.partSizes, r.sum = view[byte](p.X), sizes(starts, 8), p.RTX
	}
	if p.Y != nil {
		r.common, r.replies, r.replySizes = view[byte](p.Y), view[byte](p.RY), sizes(starts, 8)
	}
	return r
}

func (g *spread) Scan(m *kernels.Machine, f kernels.Affine, p kernels.Products) (int64, error) {
	_, read, err := g.ask(m, scanning(header{op: opScan, f: f}, g.starts, p))
	return read, err
}

func (g *spread) Survey(m *kernels.Machine) (game.Survey, error) {
	rows, cols := g.Size()
	s := game.Survey{Min: math.Inf(1), Max: math.Inf(-1), Exact: true, RowMeans: make([]float64, rows), ColMeans: make([]float64, cols)}
	notes, read, err := g.ask(m, request{
		header: header{op: opSurvey, number: int64(rows)}, replies: view[byte](s.RowMeans), replySizes: sizes(g.starts, 8), sum: s.ColMeans,
	})
	if err != nil {
		return game.Survey{}, err
	}
	for _, n := range notes[:min(rows, len(notes))] {
		s.Min, s.Max, s.Exact = min(s.Min, n.Survey.Min), max(s.Max, n.Survey.Max), s.Exact && n.Survey.Exact
		if n.Survey.RowMeans == nil {
			s.RowMeans, s.ColMeans = nil, nil
		}
	}
	s.Read = read
	return s, nil
}

// localise returns increasing rows as their ranks count them, and where each rank's start.
func (g *spread) localise(rows []int) (local, starts []int) {
	local = slices.Clone(rows)
	for _, first := range g.starts {
		at, _ := slices.BinarySearch(rows, first)
		starts = append(starts, at)
	}
	for r, first := range g.starts[:len(starts)-1] {
		for k := starts[r]; k < starts[r+1]; k++ {
			local[k] -= first
		}
	}
	return local, starts
}

func (g *spread) Rows(m *kernels.Machine, which []int, buf *kernels.Buffer) (kernels.Block, error) {
	// The rows arrive in the order of their ranks, and the index puts them in the caller's.
	sorted, line := slices.Sorted(slices.Values(which)), g.cols*g.EntryBytes
	b := kernels.Block{Matrix: buf.Matrix(len(which), g.cols, g.EntryBytes), Index: make([]int, len(which))}
	for k, i := range which {
		b.Index[k], _ = slices.BinarySearch(sorted, i)
	}
	room := bytesOf(b.Matrix)
	for band := range slices.Chunk(sorted, max(1, messageBytes/line)) {
		local, starts := g.localise(band)
		if _, _, err := g.ask(m, request{
			header: header{op: opRows, number: int64(g.EntryBytes)},
			parts:  view[byte](local), partSizes: sizes(starts, 8), replies: room[:len(band)*line], replySizes: sizes(starts, line),
		}); err != nil {
			return kernels.Block{}, err
		}
		room = room[len(band)*line:]
	}
	return b, nil
}

func (g *spread) Cols(m *kernels.Machine, which []int, buf *kernels.Buffer) (kernels.Block, error) {
	rows, _ := g.Size()
	a, line := buf.Matrix(len(which), rows, g.EntryBytes), rows*g.EntryBytes
	height := max(1, messageBytes/line)
	room, arrived := bytesOf(a), view[byte](make([]float64, (min(height, len(which))*line+7)/8))
	for band := range slices.Chunk(which, height) {
		r := request{
			header: header{op: opCols, number: int64(g.EntryBytes)},
			common: view[byte](band), replies: arrived, replySizes: sizes(g.starts, len(band)*g.EntryBytes),
		}
		if _, _, err := g.ask(m, r); err != nil {
			return kernels.Block{}, err
		}
		interleave(slices.Collect(slices.Chunk(room[:len(band)*line], line)), g.starts, g.EntryBytes, func(own []byte) { r.replies = r.replies[copy(own, r.replies):] })
		room = room[len(band)*line:]
	}
	return kernels.Block{Matrix: a}, nil
}

// interleave visits the ranks' parts of some vectors, in the order in which they travel.
func interleave(vectors [][]byte, starts []int, entryBytes int, visit func(part []byte)) {
	for r := range len(starts) - 1 {
		for _, v := range vectors {
			visit(v[starts[r]*entryBytes : starts[r+1]*entryBytes])
		}
	}
}

// Steer has each rank copy its own share of the part.
func (g *spread) Steer(m *kernels.Machine, part game.Part, f kernels.Affine, entryBytes int) (game.Steering, error) {
	local, starts := g.localise(part.Rows)
	s := &steering{game: g, number: g.copies.Add(1), starts: starts}
	if _, _, err := g.ask(m, request{
		header: header{op: opSteer, number: s.number, f: f, scalars: [2]float64{float64(entryBytes)}},
		common: view[byte](part.Cols), parts: view[byte](local), partSizes: sizes(starts, 8),
	}); err != nil {
		s.Free()
		return nil, err
	}
	if entryBytes == 1 {
		return &chainer{steering: s}, nil
	}
	return s, nil
}

// steering is a copy that is spread like its game. Its exchanges fail only when the solve is
// cancelled, which the caller learns from its Machine.
type steering struct {
	game   *spread
	number int64
	starts []int
}

func (s *steering) Scan(m *kernels.Machine, p kernels.Products) int64 {
	_, read, _ := s.game.ask(m, scanning(header{op: opScan, number: s.number}, s.starts, p))
	return read
}

func (s *steering) Free() {
	_, _, _ = s.game.world.exchange(request{header: header{op: opFree, number: s.number}})
}

type chainer struct {
	*steering
	parts, replies []byte
}

func (s *chainer) Chain(m *kernels.Machine, c kernels.Chain) int64 {
	s.parts = s.parts[:0]
	interleave([][]byte{view[byte](c.Base), view[byte](c.Floor)}, s.starts, 8, func(own []byte) { s.parts = append(s.parts, own...) })
	s.replies = slices.Grow(s.replies[:0], len(s.parts))[:len(s.parts)]
	r := request{
		header: header{op: opChain, number: s.number, scalars: [2]float64{c.Gain, c.Reach}}, common: view[byte](c.Y),
		parts: s.parts, partSizes: sizes(s.starts, 16), replies: s.replies, replySizes: sizes(s.starts, 16), sum: c.RTX,
	}
	_, read, _ := s.game.ask(m, r)
	interleave([][]byte{view[byte](c.RY), view[byte](c.X)}, s.starts, 8, func(own []byte) { r.replies = r.replies[copy(own, r.replies):] })
	return read
}

type sparseSpread struct{ *spread }

func (g sparseSpread) Nonzeros() int64 { return g.holding.Nonzeros }

func (g sparseSpread) Deviation(m *kernels.Machine, f kernels.Affine, x, y []float64, centre float64) (float64, error) {
	r := request{
		header: header{op: opDeviation, f: f, scalars: [2]float64{centre}},
		common: view[byte](y), parts: view[byte](x), partSizes: sizes(g.starts, 8), sum: make([]float64, 1),
	}
	_, _, err := g.ask(m, r)
	return r.sum[0], cmp.Or(err, m.Err())
}
