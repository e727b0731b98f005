package ldl

import "slices"

// thin replaces a part's separator by the smallest one near it, which is a minimum cut of the band around it.
func (d *dissection) thin(p part) {
	band := d.band(p)
	for k, v := range band {
		d.label[v] = int32(k)
	}
	// Vertex k of the band is an arc from node 2k to node 2k+1, which carries at most 1.
	source, sink := int32(2*len(band)), int32(2*len(band)+1)
	n := network{last: slices.Repeat([]int32{none}, int(sink)+1), untried: make([]int32, sink+1), distance: make([]int32, sink+1)}
	for k, v := range band {
		in, out := int32(2*k), int32(2*k+1)
		n.join(in, out, 1)
		for _, u := range d.neighbours(v) {
			switch {
			case !d.holds(p, u):
			case d.side[u] == left:
				n.join(source, in, unbounded)
			case d.side[u] == right:
				n.join(out, sink, unbounded)
			default:
				n.join(out, 2*d.label[u], unbounded)
			}
		}
	}
	for n.measure(source, sink) && d.ctx.Err() == nil {
		for copy(n.untried, n.last); n.push(source, sink); {
		}
	}
	for k, v := range band {
		if n.distance[2*k] == 0 {
			d.side[v] = right
		} else if n.distance[2*k+1] != 0 {
			d.side[v] = left
		}
	}
}

// band widens the separator by its neighbours, but leaves each side most of its vertices.
func (d *dissection) band(p part) (band []int32) {
	var spare [3]int
	for _, v := range d.order[p.from:p.to] {
		spare[d.side[v]]++
		if d.side[v] == between {
			band = append(band, v)
		}
	}
	spare = [3]int{left: spare[left] / 3, right: spare[right] / 3}
	for _, v := range band { // the loop does not see what it adds
		for _, u := range d.neighbours(v) {
			if d.holds(p, u) && spare[d.side[u]] > 0 {
				spare[d.side[u]]--
				d.side[u], band = between, append(band, u)
			}
		}
	}
	return band
}

// network finds a maximum flow by Dinic's method. Arcs k and k^1 are each other's reverse.
type network struct {
	arcs          []arc
	last, untried []int32 // for each node, the head of its list of arcs, and where a search goes on
	distance      []int32 // from the source, plus 1; 0 where no flow can get
}

type arc struct{ to, next, room int32 }

const unbounded = 1 << 30

func (n *network) join(from, to, room int32) {
	n.arcs = append(n.arcs, arc{to, n.last[from], room}, arc{from, n.last[to], 0})
	n.last[from], n.last[to] = int32(len(n.arcs)-2), int32(len(n.arcs)-1)
}

// measure sets the distances, and reports whether more can flow.
func (n *network) measure(source, sink int32) bool {
	clear(n.distance)
	n.distance[source] = 1
	for queue := append(n.untried[:0], source); len(queue) > 0 && n.distance[sink] == 0; queue = queue[1:] {
		for k := n.last[queue[0]]; k != none; k = n.arcs[k].next {
			if a := n.arcs[k]; a.room > 0 && n.distance[a.to] == 0 {
				n.distance[a.to], queue = n.distance[queue[0]]+1, append(queue, a.to)
			}
		}
	}
	return n.distance[sink] != 0
}

// push sends 1 along a shortest path, if one is left.
func (n *network) push(from, sink int32) bool {
	for k := &n.untried[from]; from != sink && *k != none; *k = n.arcs[*k].next {
		if a := &n.arcs[*k]; a.room > 0 && n.distance[a.to] == n.distance[from]+1 && n.push(a.to, sink) {
			a.room--
			n.arcs[*k^1].room++
			return true
		}
	}
	return from == sink
}
