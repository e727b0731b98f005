package ldl

import "math"

// Matrix is a symmetric matrix without its diagonal, by compressed rows. It holds both triangles,
// and no entry twice.
type Matrix struct {
	Start  []int64
	Index  []int32
	Values []float64
}

// Size is the number of rows.
func (a Matrix) Size() int { return len(a.Start) - 1 }

func (a Matrix) row(i int32) []int32 { return a.Index[a.Start[i]:a.Start[i+1]] }

// isBorder reports whether a row is so dense that it goes last, without a place in the ordering.
func (a Matrix) isBorder(i int32) bool {
	return float64(a.Start[i+1]-a.Start[i]) > max(16, 5*math.Sqrt(float64(a.Size())))
}

// pattern lists each vertex's neighbours.
type pattern struct{ start, index []int32 }

func (g pattern) size() int { return len(g.start) - 1 }

func (g pattern) neighbours(v int32) []int32 { return g.index[g.start[v]:g.start[v+1]] }

// graph is the pattern without the border.
type graph struct {
	pattern
	rows, border []int32 // of the matrix
}

func (a Matrix) graph() graph {
	g, place := graph{pattern: pattern{make([]int32, 1, a.Size()+1), make([]int32, 0, len(a.Index))}}, make([]int32, a.Size())
	for i := range int32(a.Size()) {
		if place[i] = int32(len(g.rows)); a.isBorder(i) {
			place[i], g.border = -1, append(g.border, i)
		} else {
			g.rows = append(g.rows, i)
		}
	}
	for _, i := range g.rows {
		for _, j := range a.row(i) {
			if place[j] >= 0 {
				g.index = append(g.index, place[j])
			}
		}
		g.start = append(g.start, int32(len(g.index)))
	}
	return g
}

// forest is a union-find structure.
type forest []int32

func newForest(n int) forest {
	f := make(forest, n)
	for i := range f {
		f[i] = int32(i)
	}
	return f
}

func (f forest) root(i int32) int32 {
	for f[i] != i {
		f[i], i = f[f[i]], f[i]
	}
	return i
}

// Width estimates the largest separator, for a few passes over the pattern. It is the most rows
// of one level of a breadth-first search that hang together through the deeper levels.
func (a Matrix) Width() (widest int) {
	n := a.Size()
	level, queue := make([]int32, n), make([]int32, 0, n)
	for i := range int32(n) {
		if a.isBorder(i) {
			level[i] = -1
		}
	}
	for seed := range int32(n) {
		if level[seed] != 0 {
			continue
		}
		level[seed], queue = 1, append(queue, seed)
		for at := len(queue) - 1; at < len(queue); at++ {
			for _, j := range a.row(queue[at]) {
				if level[j] == 0 {
					level[j], queue = level[queue[at]]+1, append(queue, j)
				}
			}
		}
	}
	joined, counts := newForest(n), make([]int32, n)
	for end, first := len(queue), 0; end > 0; end = first {
		for first = end - 1; first > 0 && level[queue[first-1]] == level[queue[first]]; {
			first--
		}
		for _, i := range queue[first:end] {
			for _, j := range a.row(i) {
				if level[j] >= level[i] {
					joined[joined.root(i)] = joined.root(j)
				}
			}
		}
		for _, i := range queue[first:end] {
			counts[joined.root(i)]++
		}
		for _, i := range queue[first:end] {
			widest, counts[joined.root(i)] = max(widest, int(counts[joined.root(i)])), 0
		}
	}
	return widest + n - len(queue)
}
