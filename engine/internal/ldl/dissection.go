package ldl

import (
	"cmp"
	"context"
	"slices"

	"github.com/dgfast/dgfast/kernels"
)

const (
	// METIS sees clusters of up to 2³ vertices.
	pairings = 3
	// On a part with no more vertices, minimum degree does as well.
	leastPart = 1024
)

// dissection orders a graph by nested dissection. METIS can run on only one thread, so it finds
// each separator on a coarse copy. Making those copies, thinning the separators and ordering the
// smallest parts are shared out: a part writes only to its own vertices, and reads only those and the separators around it.
type dissection struct {
	pattern
	ctx          context.Context
	order, place []int32 // each part is a run of the order, cluster by cluster
	cluster      []int32
	label        []int32 // a vertex's number in its part's coarse copy, or in its band
	side         []int8
}

// part is a run of the order.
type part struct {
	from, to int32
	coarse   pattern // has no edge if the part is not to be cut
	weights  []int32
	sides    []int8
}

func dissect(ctx context.Context, m *kernels.Machine, g pattern) ([]int32, error) {
	d := &dissection{pattern: g, ctx: ctx, label: make([]int32, g.size()), side: make([]int8, g.size())}
	d.order, d.cluster = g.clusters(pairings)
	d.place = inverse(d.order)
	var leaves []part
	for parts := []part{{to: int32(g.size())}}; len(parts) > 0; {
		m.Each(len(parts), func(k int) { d.coarsen(&parts[k]) })
		if m.Err() != nil {
			return nil, m.Err()
		}
		for k := range parts {
			if p := &parts[k]; len(p.coarse.index) > 0 {
				var err error
				if p.sides, err = p.coarse.separate(ctx, p.weights); err != nil {
					return nil, err
				}
			}
		}
		halves := make([][]part, len(parts))
		m.Each(len(parts), func(k int) { halves[k] = d.cut(parts[k]) })
		for k, p := range parts {
			if halves[k] == nil {
				leaves = append(leaves, part{from: p.from, to: p.to})
			}
		}
		parts = slices.Concat(halves...)
	}
	return d.order, cmp.Or(m.Try(len(leaves), func(k int) error { return d.orderLeaf(leaves[k]) }), ctx.Err())
}

func (d *dissection) holds(p part, v int32) bool {
	return uint32(d.place[v]-p.from) < uint32(p.to-p.from)
}

// coarsen makes the copy of a part that is worth cutting.
func (d *dissection) coarsen(p *part) {
	vertices := d.order[p.from:p.to]
	if len(vertices) <= leastPart {
		return
	}
	for k, v := range vertices {
		if k == 0 || d.cluster[v] != d.cluster[vertices[k-1]] {
			p.weights = append(p.weights, 0)
		}
		d.label[v] = int32(len(p.weights) - 1)
		p.weights[d.label[v]]++
	}
	p.coarse.start = make([]int32, len(p.weights)+1)
	seenBy, own := slices.Repeat([]int32{none}, len(p.weights)), part{from: p.from, to: p.to}
	for _, v := range vertices {
		c := d.label[v]
		seenBy[c] = c
		for _, u := range d.neighbours(v) {
			if d.holds(own, u) && seenBy[d.label[u]] != c {
				seenBy[d.label[u]], p.coarse.index = c, append(p.coarse.index, d.label[u])
			}
		}
		p.coarse.start[c+1] = int32(len(p.coarse.index))
	}
}

// cut thins a part's separator, and moves it to the part's end. It returns the two sides, or nil if the cut is of no use.
func (d *dissection) cut(p part) []part {
	if p.sides == nil {
		return nil
	}
	vertices := d.order[p.from:p.to]
	for _, v := range vertices {
		d.side[v] = p.sides[d.label[v]]
	}
	d.thin(p)
	var sorted [3][]int32
	for _, v := range vertices {
		sorted[d.side[v]] = append(sorted[d.side[v]], v)
	}
	const leastShare = 32 // of the part, for either side: it bounds the depth
	if leastShare*min(len(sorted[left]), len(sorted[right])) < len(vertices) {
		return nil
	}
	for k, v := range slices.Concat(sorted[:]...) {
		vertices[k], d.place[v] = v, p.from+int32(k)
	}
	middle := p.from + int32(len(sorted[left]))
	return []part{{from: p.from, to: middle}, {from: middle, to: middle + int32(len(sorted[right]))}}
}

// orderLeaf orders a part by minimum degree. The separators around it count towards the degrees.
func (d *dissection) orderLeaf(p part) error {
	vertices, around := d.order[p.from:p.to], map[int32]int32{}
	g := pattern{start: []int32{0}}
	for _, v := range vertices {
		for _, u := range d.neighbours(v) {
			number := d.place[u] - p.from
			if !d.holds(p, u) {
				number = cmp.Or(around[u], int32(len(vertices)+len(around)))
				around[u] = number
			}
			g.index = append(g.index, number)
		}
		g.start = append(g.start, int32(len(g.index)))
	}
	// CAMD mirrors the edges itself.
	g.start = append(g.start, slices.Repeat([]int32{int32(len(g.index))}, len(around))...)
	order, err := g.minimumDegree(d.ctx, append(make([]int32, len(vertices)), slices.Repeat([]int32{1}, len(around))...))
	if err != nil {
		return err
	}
	// CAMD may put a dense vertex after the separators' vertices, so these are removed by number and not by position.
	order = slices.DeleteFunc(order, func(k int32) bool { return int(k) >= len(vertices) })
	for at, k := range order {
		order[at] = vertices[k]
	}
	copy(vertices, order)
	return nil
}
