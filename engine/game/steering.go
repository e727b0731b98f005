package game

import (
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/internal/resident"
	"github.com/dgfast/dgfast/kernels"
)

// Steering is a compact copy of a part of a game. Its products are rough, with
// errors in proportion to the vectors, so it can steer a method and never certify.
// It is for one goroutine, and must be freed.
type Steering interface {
	// Scan computes products, and returns how many entries it read.
	Scan(m *kernels.Machine, p kernels.Products) (read int64)
	Free()
}

// Chainer is a [Steering] that can find two dependent products in one read.
type Chainer interface {
	Chain(m *kernels.Machine, c kernels.Chain) (read int64)
}

// Narrower is a [Steering] that can drop rows and columns for less than a new copy costs.
type Narrower interface {
	// Narrow keeps the listed ones, each in increasing order.
	Narrow(m *kernels.Machine, rows, cols []int)
}

// Steerer is a Game that makes its own steering copies: one that is spread over
// machines. Its arguments are those of [Steer].
type Steerer interface {
	Steer(m *kernels.Machine, part Part, f kernels.Affine, entryBytes int) (Steering, error)
}

// Steer copies a part of g, mapped by f, at 1 or 4 bytes a payoff. It reads g by
// its rows.
func Steer(m *kernels.Machine, g Game, part Part, f kernels.Affine, entryBytes int) (Steering, error) {
	if own, ok := g.(Steerer); ok {
		return own.Steer(m, part, f, entryBytes)
	}
	if entryBytes == 1 {
		return steerByBytes(m, g, part, f)
	}
	a := kernels.MatrixOf(len(part.Rows), len(part.Cols), kernels.Alloc[float32](len(part.Rows)*len(part.Cols)))
	return &singles{a}, eachBand(m, g, part.Rows, len(part.Cols), func(first int, band kernels.Block) {
		band.Map = f
		pickColumns(m, a, first, band, part.Cols)
	})
}

func steerByBytes(m *kernels.Machine, g Game, part Part, f kernels.Affine) (Steering, error) {
	// So many rows find a column's mean and scale to about a tenth of its deviation.
	const mostSampled, sampledShare, sampledEntries = 96, 16, 1 << 22
	_, width := g.Size()
	picked := vec.Scatter(max(1, min(mostSampled, len(part.Rows)/sampledShare, resident.Scratch(sampledEntries, 8)/width)), len(part.Rows))
	for k, at := range picked {
		picked[k] = part.Rows[at]
	}
	sample, err := g.Rows(m, picked, new(kernels.Buffer))
	if err != nil {
		return nil, err
	}
	kept := len(part.Cols)
	sample.Map = f
	if kept == width {
		part.Cols = nil
	}
	bytes, err := m.NewBytes(len(part.Rows), part.Cols, sample)
	if err != nil {
		return nil, err
	}
	err = eachBand(m, g, part.Rows, kept, func(first int, band kernels.Block) {
		band.Map = f
		bytes.Fill(m, first, band)
	})
	if err != nil {
		bytes.Free()
		return nil, err
	}
	return bytes, nil
}

// singles is a steering copy in float32.
type singles struct{ kernels.Matrix }

func (s *singles) Scan(m *kernels.Machine, p kernels.Products) int64 {
	return m.Scan(kernels.Block{Matrix: s.Matrix}, p)
}

func (s *singles) Free() {
	kernels.Release(s.F32)
	s.Matrix = kernels.Matrix{}
}
