package compress

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// FindOrder reads a once, and returns an order in which neighbours are alike. Lines that sample a function along a
// line are points on a curve, and the shortest tree through them follows that curve.
//
// It also returns their straightness: the share of that tree's length which lies on its longest path. That is near
// 1 on a line, and falls towards 0 with the size for points in a plane and for noise.
func FindOrder(m *kernels.Machine, a Matrix) (o Order, straightness float64, err error) {
	points, err := sketch(m, a)
	if err != nil {
		return o, 0, err
	}
	var shares [2]float64
	m.Each(len(points), func(side int) {
		if tree := spanningTree(m, points[side]); m.Err() == nil {
			o[side], shares[side] = follow(tree)
		}
	})
	return o, min(shares[rowSide], shares[colSide]), m.Err()
}

// Straightness is that of [FindOrder], for a sample of a.
func Straightness(m *kernels.Machine, a Matrix) (float64, error) {
	_, straightness, err := FindOrder(m, a.part(Order{vec.Scatter(SampleSide, a.Size[rowSide]), vec.Scatter(SampleSide, a.Size[colSide])}))
	return straightness, err
}

// SampleSide is the most rows and columns that [Straightness] reads.
const SampleSide = 256

// rooted is a tree hung from one of its points.
type rooted struct {
	visits []int32   // parents first
	parent []int32   // the root is its own
	depth  []float64 // the length of the path from the root
	length float64   // of all edges
}

func hang(tree [][]edge, root int32) rooted {
	r := rooted{visits: []int32{root}, parent: make([]int32, len(tree)), depth: make([]float64, len(tree))}
	r.parent[root] = root
	for at := 0; at < len(r.visits); at++ {
		u := r.visits[at]
		for _, e := range tree[u] {
			if v, length := e.ends[1], math.Sqrt(float64(e.squared)); v != r.parent[u] {
				r.visits, r.parent[v], r.depth[v], r.length = append(r.visits, v), u, r.depth[u]+length, r.length+length
			}
		}
	}
	return r
}

func (r rooted) deepest() int32 { return int32(slices.Index(r.depth, slices.Max(r.depth))) }

// follow walks a tree from one end of its longest path, and takes the small branches first.
func follow(tree [][]edge) (order []int, straightness float64) {
	r := hang(tree, hang(tree, 0).deepest())
	below := make([]int, len(tree))
	for _, v := range slices.Backward(r.visits[1:]) {
		below[r.parent[v]] += 1 + below[v]
	}
	for stack := r.visits[:1:1]; len(stack) > 0; {
		u, rest := stack[len(stack)-1], len(stack)-1
		order, stack = append(order, int(u)), stack[:rest]
		for _, e := range tree[u] {
			if e.ends[1] != r.parent[u] {
				stack = append(stack, e.ends[1])
			}
		}
		slices.SortStableFunc(stack[rest:], func(v, w int32) int { return cmp.Compare(below[w], below[v]) })
	}
	if r.length == 0 {
		return order, 1
	}
	return order, r.depth[r.deepest()] / r.length
}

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
	slices.SortFunc(candidates, func(a, b edge) int { return cmp.Compare(a.squared, b.squared) })
	joined, tree := vec.NewForest(n), make([][]edge, n)
	join := func(e edge) {
		if u, v := e.ends[0], e.ends[1]; joined.Root(u) != joined.Root(v) {
			joined[joined.Root(u)] = joined.Root(v)
			tree[u], tree[v] = append(tree[u], e), append(tree[v], edge{[2]int32{v, u}, e.squared})
		}
	}
	for _, e := range candidates {
		join(e)
	}
	for i := int32(1); i < int32(n); i++ { // what no cell has joined
		if joined.Root(i) != joined.Root(0) {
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
	const cellSize = 32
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
	m.Each(2, func(k int) {
		partition(m, points, members[cuts[k]:cuts[k+1]], 2*seed+uint64(k), edges[cuts[k]:cuts[k+1]])
	})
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
