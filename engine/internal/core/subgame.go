package core

import (
	"fmt"
	"slices"

	"github.com/dgfast/dgfast/kernels"
)

// Subset lists some of each player's pure strategies.
type Subset [2][]int

// Size returns how many each player has.
func (s Subset) Size() [2]int { return [2]int{len(s[Row]), len(s[Col])} }

// Entries is the number of payoffs among them.
func (s Subset) Entries() float64 { return float64(len(s[Row])) * float64(len(s[Col])) }

// Restrict returns the part of z that lies in s.
func (s Subset) Restrict(z Point) Point {
	part := NewPoint(s.Size())
	for _, p := range Players {
		for k, i := range s[p] {
			part.Strategy[p][k], part.Loss[p.Other()][k] = z.Strategy[p][i], z.Loss[p.Other()][i]
		}
	}
	return part
}

// Embed sets z to the strategies that play part on s.
func (s Subset) Embed(z, part Pair) {
	for _, p := range Players {
		clear(z[p])
		for k, i := range s[p] {
			z[p][i] = part[p][k]
		}
	}
}

// Around returns the support of each strategy of z, and as many of that
// player's other best responses as extra asks for.
func (o *Oracle) Around(z Point, extra func(p Player, support int) int) (s Subset) {
	for _, p := range Players {
		score, support := slices.Clone(z.Loss[p.Other()]), 0
		above := o.Machine.Max(score) + 1
		for i, w := range z.Strategy[p] {
			if w != 0 {
				score[i] = above
				support++
			}
		}
		s[p] = o.Machine.NewSelector().TopK(score, support+extra(p, support))
	}
	return s
}

// Subgame copies the payoffs of s into buf, with entries of 4 or 8 bytes. Float32
// payoffs stay exact in 4.
func (o *Oracle) Subgame(s Subset, entryBytes int, buf *kernels.Buffer) (kernels.Block, error) {
	const bandEntries = 1 << 22
	size := s.Size()
	if err := o.Require(fmt.Sprintf("a %d×%d working set", size[Row], size[Col]), s.Entries()*float64(entryBytes)); err != nil {
		return kernels.Block{}, err
	}
	part := kernels.Block{Matrix: buf.Matrix(size[Row], size[Col], entryBytes)}
	var room kernels.Buffer
	at := 0
	for band := range slices.Chunk(s[Row], max(4*o.Machine.Threads(), bandEntries/o.Size[Col])) {
		lines, err := o.Responses(Col, band, &room)
		if err != nil {
			return kernels.Block{}, err
		}
		if entryBytes == 8 {
			kernels.GatherRows(o.reader, part.Matrix.F64[at:], lines, s[Col])
		} else {
			if lines.Matrix.EntryBytes() == 4 {
				part.Map, lines.Map = lines.Map, kernels.Affine{}
			}
			kernels.GatherRows(o.reader, part.Matrix.F32[at:], lines, s[Col])
		}
		at += len(band) * size[Col]
	}
	return part, o.reader.Err()
}

// Union returns the strategies in either list, in increasing order.
func Union(a, b []int) []int {
	all := slices.Concat(a, b)
	slices.Sort(all)
	return slices.Compact(all)
}

// SimplexWork is about what CLP takes on a square subgame, in payoffs read by a scan.
func SimplexWork(side float64) float64 {
	const perCube, least = 120, 2e7
	return least + perCube*side*side*side
}
