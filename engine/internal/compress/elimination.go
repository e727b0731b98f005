package compress

import (
	"cmp"
	"slices"
)

// Outline is a small graph with the separators of the extended matrix. Its vertices are the clusters of the
// rows and then of the columns. Each is joined to its halves, and to those with which it shares a block.
type Outline struct {
	// The neighbours of v are Index[Start[v]:Start[v+1]].
	Start, Index []int32
	// Weights counts the lines of the extended matrix that belong to each vertex.
	Weights []int32
}

func (c *Copy) vertex(side, number int) int { return side*len(c.clusters[rowSide]) + number }

// Outline returns the copy's outline.
func (c *Copy) Outline() Outline {
	count := c.vertex(colSide, len(c.clusters[colSide]))
	g, neighbours := Outline{Start: make([]int32, count+1), Weights: slices.Repeat([]int32{1}, count)}, make([][]int32, count)
	join := func(u, v int) {
		neighbours[u], neighbours[v] = append(neighbours[u], int32(v)), append(neighbours[v], int32(u))
	}
	for side, clusters := range c.clusters {
		for number, own := range clusters {
			if number > 1 && own.size() > 0 {
				join(c.vertex(side, number), c.vertex(side, number/2))
			}
			if own.isLeaf() {
				g.Weights[c.vertex(side, number)] += int32(own.size())
			}
		}
	}
	for _, b := range c.blocks {
		if b.rank() == 0 && b.entries == nil {
			continue
		}
		u, v := c.vertex(rowSide, b.clusters[rowSide].number), c.vertex(colSide, b.clusters[colSide].number)
		join(u, v)
		g.Weights[u] += int32(b.rank())
		g.Weights[v] += int32(b.rank())
	}
	for v, own := range neighbours {
		slices.Sort(own)
		g.Index = append(g.Index, slices.Compact(own)...)
		g.Start[v+1] = int32(len(g.Index))
	}
	return g
}

// Eliminate turns an order of the outline's vertices into one of the extended matrix's rows (side 0) and columns
// (side 1), which it hands to do. A block's added lines have no pivot of their own, so they come after all its others.
func (c *Copy) Eliminate(vertices []int32, do func(side, line int)) {
	turn := make([]int, len(vertices))
	for at, v := range vertices {
		turn[v] = at
	}
	// A cluster is done once it and all those within it have had their turn.
	done := slices.Clone(turn)
	for side, clusters := range c.clusters {
		for number := len(clusters) - 1; number > 1; number-- {
			if above := c.vertex(side, number/2); clusters[number].size() > 0 {
				done[above] = max(done[above], done[c.vertex(side, number)])
			}
		}
	}
	due := make([][]int, len(vertices))
	for k, b := range c.blocks {
		at := max(done[c.vertex(rowSide, b.clusters[rowSide].number)], done[c.vertex(colSide, b.clusters[colSide].number)])
		due[at] = append(due[at], k)
	}
	first := c.firstAdded()
	for at, v := range vertices {
		side := min(int(v)/len(c.clusters[rowSide]), colSide)
		if own := c.clusters[side][int(v)-c.vertex(side, 0)]; own.isLeaf() {
			for _, line := range c.order[side][own.from:own.to] {
				do(side, line)
			}
		}
		slices.SortStableFunc(due[at], func(k, l int) int { return cmp.Compare(c.blocks[k].sides(), c.blocks[l].sides()) })
		for _, k := range due[at] {
			for side, own := range c.order {
				for r := first[k]; r < first[k+1]; r++ {
					do(side, len(own)+r)
				}
			}
		}
	}
}
