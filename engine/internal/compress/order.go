package compress

import (
	"cmp"
	"math"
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
