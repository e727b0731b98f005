package descent

import (
	"sync/atomic"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/kernels"
)

const (
	// copyPasses is about what making the byte copy costs, in scans.
	copyPasses = 2
	// A game with fewer entries stays in cache, where gathers are cheap.
	copyEntries = 1 << 23
)

// byteCopy stands between the players and the View. It can hold a transposed copy
// of a stored game at one byte a payoff, which makes the strided player's
// strategies contiguous for a quarter of the memory and page faults of an exact
// copy. Its errors are at most 1/510 of the range and average out in a mixed
// strategy, so it can steer while the gap is wide.
type byteCopy struct {
	*core.View
	gathered atomic.Int64 // entries read down columns so far
	refused  bool
	block    kernels.Block
	free     func()
}

// allow makes the copy if memory allows: at once if the target is far, or else when
// reads down columns have cost as much. Neither side may be at work, and drop must follow.
func (s *byteCopy) allow(far bool) error {
	if s.held() || s.refused || !far && float64(s.gathered.Load())*kernels.GatherCost < copyPasses*s.Entries() {
		return nil
	}
	a, extremes, stored := s.Stored()
	s.refused = !stored || s.Entries() < copyEntries || !s.Memory.Affords(s.Entries())
	if s.refused {
		return nil
	}
	var err error
	s.block, s.free, err = s.Reader().Sketch(a, extremes)
	s.refused = err != nil // the gathers then go on
	s.CountRead(int64(s.Entries()))
	return s.Reader().Err()
}

func (s *byteCopy) held() bool { return s.free != nil }

// drop frees the copy for good.
func (s *byteCopy) drop() {
	if s.held() {
		s.free()
		s.block, s.free, s.refused = kernels.Block{}, nil, true
	}
}

// lines notes a read of some of q's pure strategies, and returns them as rows of
// the copy, as p's losses, if it holds them.
func (s *byteCopy) lines(q core.Player, count int, p core.Player) (kernels.Block, bool) {
	if s.Layout(q) != core.Strided {
		return kernels.Block{}, false
	}
	s.gathered.Add(min(int64(count)*int64(s.Size[q.Other()]), int64(s.Entries())))
	b := s.block
	b.Map = b.Map.Then(s.LossMap(p))
	return b, s.held()
}

func (s *byteCopy) responses(p core.Player, which []int, buf *kernels.Buffer) (kernels.Block, error) {
	b, held := s.lines(p.Other(), len(which), p)
	if !held {
		return s.Responses(p, which, buf)
	}
	b.Index = which
	s.CountRead(int64(len(which)) * int64(s.Size[p]))
	return b, nil
}

// losses is the View's Losses, for a z with the given support.
func (s *byteCopy) losses(p core.Player, z []float64, support int, loss []float64) error {
	b, held := s.lines(p, support, p)
	if !held {
		return s.Losses(p, z, loss)
	}
	s.CountRead(s.Reader().Scan(b, kernels.Products{X: z, RTX: loss}))
	return s.Reader().Err()
}
