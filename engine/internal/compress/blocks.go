package compress

import (
	"errors"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/kernels"
)

// ErrIncompressible reports that too much of a matrix has no low rank in the order that was tried.
var ErrIncompressible = errors.New("the matrix does not compress")

const (
	// leafSize is the most rows or columns of a cluster that is not halved.
	leafSize = 32
	// A block of no more than tileSize a side is read whole, in one call, and its quarters from that copy.
	tileSize = 128
	// The sides of all blocks of one size that have no low rank may add up to mostCurves times the matrix's sides.
	// If those blocks lie along curves, that sum stays the same as they are quartered. If they fill an area, it doubles.
	mostCurves = 12
)

// cluster is a run of places in the order. The whole side has the number 1, and the halves of k have 2k and 2k+1.
type cluster struct{ number, from, to int }

func (c cluster) size() int { return c.to - c.from }

// parts returns the halves of a cluster, or a leaf itself.
func (c cluster) parts() []cluster {
	if c.size() <= leafSize {
		return []cluster{c}
	}
	middle := (c.from + c.to) / 2
	return []cluster{{2 * c.number, c.from, middle}, {2*c.number + 1, middle, c.to}}
}

// block is where a cluster of rows meets one of columns. It holds factors, or else its entries, row by row.
type block struct {
	clusters [2]cluster
	factors
	entries []float64
}

func (b block) quarters() (quarters []block) {
	for _, rows := range b.clusters[rowSide].parts() {
		for _, cols := range b.clusters[colSide].parts() {
			quarters = append(quarters, block{clusters: [2]cluster{rows, cols}})
		}
	}
	return quarters
}

func (b block) sides() int { return b.clusters[rowSide].size() + b.clusters[colSide].size() }

// within returns the block's rows and columns, from an order that starts at the given places.
func (b block) within(o Order, origin [2]int) (own Order) {
	for side, c := range b.clusters {
		own[side] = o[side][c.from-origin[side] : c.to-origin[side]]
	}
	return own
}

// Compress returns a copy of a whose entries are off by about the tolerance at most, or [ErrIncompressible].
// It reads a small share of the entries, and so can miss a lone one: see [Copy.Repair].
func Compress(m *kernels.Machine, a Matrix, o Order, tolerance float64) (*Copy, error) {
	whole := block{clusters: [2]cluster{{1, 0, a.Size[rowSide]}, {1, 0, a.Size[colSide]}}}
	var kept []block
	for open := []block{whole}; len(open) > 0; {
		found, rough := make([][]block, len(open)), make([]bool, len(open))
		err := m.Try(len(open), func(k int) (err error) {
			found[k], rough[k], err = approximate(a, o, open[k], tolerance)
			return err
		})
		if err != nil {
			return nil, err
		}
		var quarters []block
		sides := 0
		for k, b := range open {
			if rough[k] {
				quarters, sides = append(quarters, b.quarters()...), sides+b.sides()
			} else {
				kept = append(kept, found[k]...)
			}
		}
		if sides > mostCurves*whole.sides() {
			return nil, ErrIncompressible
		}
		open = quarters
	}
	return &Copy{order: o, blocks: kept, tolerance: tolerance, clusters: [2][]cluster{tree(whole.clusters[rowSide]), tree(whole.clusters[colSide])}}, nil
}

// approximate returns the blocks that make up b, or reports that b is rough and must be quartered.
func approximate(a Matrix, o Order, b block, tolerance float64) (found []block, rough bool, err error) {
	own := b.within(o, [2]int{})
	if len(own[rowSide]) > tileSize || len(own[colSide]) > tileSize {
		f, smooth, err := lowRank(a, own, tolerance)
		return []block{{clusters: b.clusters, factors: f}}, !smooth, err
	}
	tile, err := a.held(own)
	if err != nil {
		return nil, false, err
	}
	places, origin := core.All(tile.Size), [2]int{b.clusters[rowSide].from, b.clusters[colSide].from}
	for open := []block{b}; len(open) > 0 && err == nil; open = open[1:] {
		var smooth bool
		b = open[0]
		b.factors, smooth, err = lowRank(tile, b.within(places, origin), tolerance)
		switch quarters := b.quarters(); {
		case smooth:
			found = append(found, b)
		case len(quarters) > 1:
			open = append(open, quarters...)
		default:
			b.entries, err = tile.entries(b.within(places, origin))
			found = append(found, b)
		}
	}
	return found, false, err
}

// tree returns the clusters of a side by their numbers. Those that do not exist are empty.
func tree(whole cluster) []cluster {
	all := []cluster{{}, whole}
	for k := 1; k < len(all); k++ {
		if all[k].size() > leafSize {
			all = append(append(all, make([]cluster, 2*k-len(all))...), all[k].parts()...)
		}
	}
	return all
}

func (c cluster) isLeaf() bool { return c.size() > 0 && c.size() <= leafSize }
