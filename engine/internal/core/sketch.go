package core

import (
	"sync/atomic"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

const (
	// sketchPasses is about what making the sketch costs, in scans.
	sketchPasses = 2
	// A game with fewer entries stays in cache, where gathers are cheap.
	sketchEntries = 1 << 23
)

// sketch is a transposed copy of a stored game at one byte a payoff. It makes
// the strided player's strategies contiguous for a quarter of the memory and
// page faults of an exact copy. Its errors are at most 1/510 of the range and
// average out in a mixed strategy, so it can steer while the gap is wide.
type sketch struct {
	gathered atomic.Int64 // entries read down columns so far
	refused  bool
	block    kernels.Block
	free     func()
}

// AllowSketch lets Responses and Losses use the sketch, which it makes once
// gathers have cost as much and if memory allows. No other call on the Oracle
// may be under way, and DropSketch must follow.
func (o *Oracle) AllowSketch() error {
	s := &o.sketch
	if s.free != nil || s.refused || float64(s.gathered.Load())*kernels.GatherCost < sketchPasses*o.Entries() {
		return nil
	}
	if s.refused = o.Entries() < sketchEntries || !o.frame.ordinary() || !o.Affords(o.Entries()); s.refused {
		return nil
	}
	a, _, _ := game.Stored(o.game)
	var err error
	s.block, s.free, err = o.reader.Sketch(a, kernels.Extremes{Min: o.survey.Min, Max: o.survey.Max})
	s.refused = err != nil // the gathers then go on
	o.read.Add(int64(o.Entries()))
	return o.reader.Err()
}

// DropSketch frees the sketch for good, and reports whether there was one.
func (o *Oracle) DropSketch() bool {
	s := &o.sketch
	if s.free == nil {
		return false
	}
	s.free()
	s.block, s.free, s.refused = kernels.Block{}, nil, true
	return true
}

// sketched returns p's pure strategies as the rows of the sketch, under f.
func (o *Oracle) sketched(p Player, f kernels.Affine) (kernels.Block, bool) {
	b := o.sketch.block
	b.Map = b.Map.Then(f)
	return b, o.sketch.free != nil && o.Layout(p) == Strided
}
