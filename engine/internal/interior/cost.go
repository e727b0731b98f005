package interior

import (
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/space"
)

// What the method takes on a dense game. Work is counted in payoffs read by a scan.
const (
	flopsPerRead = 28 // in float32, and half as many in float64
	// A payoff costs this much in a row of G, and this much in a round of conjugate gradients on a float32 copy.
	weighWork, replyWork = 10, 1.4
	// A strategy costs this much in an iteration, and this much in a round.
	strategyWork, roundStrategyWork = 3000, 100
	vectors                         = 40
)

// Bytes is the memory that a game of the given size needs besides its payoffs,
// with a full factor whose entries have 4 or 8 bytes.
func Bytes(size [2]int, entryBytes int) float64 {
	short, long := core.Sides(size)
	return float64(entryBytes)*short*(short/2+2*bandRows) + 8*(short*bandRows+vectors*(short+long))
}

// partialBytes is Bytes for a partial factor.
func partialBytes(size [2]int, rank int) float64 {
	const woodburyRows = 2048
	short, long := core.Sides(size)
	r := float64(rank)
	return 8 * (r*(short+r+woodburyRows) + 2*short*bandRows + vectors*(short+long))
}

// LeastBytes is the memory with which the method can start.
func LeastBytes(size [2]int) float64 {
	if startsPartial(size) {
		return partialBytes(size, firstRank)
	}
	return Bytes(size, 4)
}

func fullWork(size [2]int) float64 {
	short, long := core.Sides(size)
	return short * short * (long + short/3) / flopsPerRead
}

func partialWork(size [2]int, rank int) float64 {
	short, long := core.Sides(size)
	r := float64(rank)
	return short*long*weighWork*float64(rounds(rank)) + short*r*(4*long+8*r)/flopsPerRead
}

// startsPartial reports whether the first partial factor costs a small part of the full one.
func startsPartial(size [2]int) bool { return 4*partialWork(size, firstRank) < fullWork(size) }

// DenseWork is about what an iteration on the full factor takes. It also scans its game many times.
func DenseWork(size [2]int) float64 {
	const scans = 40
	short, long := core.Sides(size)
	return fullWork(size) + scans*short*long + strategyWork*(short+long)
}

// LeastDenseWork is about what an iteration takes where the first partial factor is enough.
func LeastDenseWork(size [2]int) float64 {
	if startsPartial(size) {
		return DenseWork(size) - fullWork(size)
	}
	return DenseWork(size)
}

func constraintsOf(own space.Space) float64 {
	if lifted, is := own.(space.Lifted); is {
		return float64(lifted.Constraints())
	}
	return 0
}

// ConstraintBytes is the memory that the players' constraints add on a subgame. Each has two sides, with three vectors of all variables.
func ConstraintBytes(game *core.View, size [2]int) (bytes float64) {
	const strategyBytes = 2 * 3 * 2 * 8
	for p, own := range game.Spaces {
		bytes += strategyBytes * float64(size[p]) * constraintsOf(own)
	}
	return bytes
}

// ConstraintWork is what they add to an iteration.
func ConstraintWork(game *core.View, size [2]int) (work float64) {
	const entryWork, pairWork = 4, 30 // for each constraint and payoff; for each two constraints and strategy
	for p, own := range game.Spaces {
		count := constraintsOf(own)
		work += count * float64(size[p]) * (entryWork*float64(size[1-p]) + pairWork*count)
	}
	return work
}
