package compress

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dgfast/dgfast/kernels"
)

type edge struct {
	ends    [2]int32
	squared float32 // its length
}

// spanningTree returns a nearly shortest tree through the points, as each one's edges, with the other end second.
//
// Random planes halve the points until the cells are small, several times over. Close points mostly share a
// cell at least once, so the cells' own shortest trees hold nearly all the edges that are wanted.
func spanningTree(m *kernels.Machine, points []point) [][]edge {
	const partitions = 8
	n := len(points)
	candidates := make([]edge, partitions*n)
	m.Each(partitions, func(k int) {
		members := make([]member, n)
		for i := range members {
			members[i].point = int32(i)
		}
		partition(m, points, members, uint64(k+1)<<40, candidates[k*n:][:n])
	})
	// Sorting integers is quickest, and the bits of a length keep its order.
	keys := make([]uint64, len(candidates), len(candidates)+n)
	for k, e := range candidates {
		keys[k] = uint64(math.Float32bits(e.squared))<<32 | uint64(k)
	}
	slices.Sort(keys)
	joined, tree := make([]int32, n), make([][]edge, n)
	const usualDegree = 3
	room := make([]edge, usualDegree*n)
	for i := range joined {
		joined[i], tree[i] = int32(i), room[usualDegree*i:][:0:usualDegree]
	}
	root := func(i int32) int32 {
		for joined[i] != i {
			joined[i], i = joined[joined[i]], joined[i]
		}
		return i
	}
	join := func(e edge) {
		if u, v := e.ends[0], e.ends[1]; root(u) != root(v) {
			joined[root(u)] = root(v)
			tree[u], tree[v] = append(tree[u], e), append(tree[v], edge{[2]int32{v, u}, e.squared})
		}
	}
	for _, key := range keys {
		join(candidates[uint32(key)])
	}
	for i := int32(1); i < int32(n); i++ { // what no cell has joined
		if root(i) != root(0) {
			join(edge{[2]int32{0, i}, points[0].distance(&points[i])})
		}
	}
	return tree
}

// member is a point with its place along a direction.
type member struct {
	point int32
	along float32
}

// partition cuts the members into cells, and writes each cell's shortest tree into its part of edges.
func partition(m *kernels.Machine, points []point, members []member, seed uint64, edges []edge) {
	const cellSize, repaysFork = 32, 1024
	n := len(members)
	if n <= cellSize {
		shortestTree(points, members, edges)
		return
	}
	rng := rand.New(rand.NewPCG(seed, uint64(n)))
	p, q := &points[members[rng.IntN(n)].point], &points[members[rng.IntN(n)].point]
	var direction point
	for d := range direction {
		direction[d] = p[d] - q[d]
	}
	for k, own := range members {
		members[k].along = direction.distance(&points[own.point]) // all have one length, so this orders them along it
	}
	slices.SortFunc(members, func(a, b member) int { return cmp.Compare(a.along, b.along) })
	cuts := [3]int{0, n/3 + rng.IntN(n/3), n} // not the middle, which would cut a line in the same place each time
	half := func(k int) {
		partition(m, points, members[cuts[k]:cuts[k+1]], 2*seed+uint64(k), edges[cuts[k]:cuts[k+1]])
	}
	if n < repaysFork {
		half(0)
		half(1)
		return
	}
	m.Each(2, half)
}

// shortestTree is Prim's method. Its first edge joins a point to itself.
func shortestTree(points []point, members []member, edges []edge) {
	for k, own := range members {
		edges[k] = edge{[2]int32{own.point, own.point}, math.MaxFloat32}
	}
	for done := 1; done < len(edges); done++ {
		last, nearest := edges[done-1].ends[0], done
		for k := done; k < len(edges); k++ {
			e := &edges[k]
			if squared := points[last].distance(&points[e.ends[0]]); squared < e.squared {
				e.ends[1], e.squared = last, squared
			}
			if e.squared < edges[nearest].squared {
				nearest = k
			}
		}
		edges[done], edges[nearest] = edges[nearest], edges[done]
	}
}
