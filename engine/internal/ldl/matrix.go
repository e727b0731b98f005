package ldl

import (
	"context"
	"fmt"
	"math"

	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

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

// graph returns the pattern without the border, the row of each of its vertices, and the border's rows.
func (a Matrix) graph() (g pattern, rows, border []int32) {
	g, place := pattern{make([]int32, 1, a.Size()+1), make([]int32, 0, len(a.Index))}, make([]int32, a.Size())
	for i := range int32(a.Size()) {
		if a.isBorder(i) {
			place[i], border = none, append(border, i)
		} else {
			place[i], rows = int32(len(rows)), append(rows, i)
		}
	}
	for _, i := range rows {
		for _, j := range a.row(i) {
			if place[j] != none {
				g.index = append(g.index, place[j])
			}
		}
		g.start = append(g.start, int32(len(g.index)))
	}
	return g, rows, border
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
	joined, counts := vec.NewForest(n), make([]int32, n)
	for end, first := len(queue), 0; end > 0; end = first {
		for first = end - 1; first > 0 && level[queue[first-1]] == level[queue[first]]; {
			first--
		}
		for _, i := range queue[first:end] {
			for _, j := range a.row(i) {
				if level[j] >= level[i] {
					joined[joined.Root(i)] = joined.Root(j)
				}
			}
		}
		for _, i := range queue[first:end] {
			counts[joined.Root(i)]++
		}
		for _, i := range queue[first:end] {
			widest, counts[joined.Root(i)] = max(widest, int(counts[joined.Root(i)])), 0
		}
	}
	return widest + n - len(queue)
}

// OrderingBytes is about the most memory that finding an order takes.
func OrderingBytes(a Matrix) float64 { return 40*float64(len(a.Index)) + 150*float64(a.Size()) }

// MinimumDegree orders a by AMD, which is as good as any where the factor stays thin.
func MinimumDegree(ctx context.Context, a Matrix) (*Order, error) {
	return orderBy(ctx, a, func(g pattern) ([]int32, error) { return g.minimumDegree(ctx, nil) })
}

// Dissection orders a by nested dissection, which does better on meshes.
func Dissection(ctx context.Context, m *kernels.Machine, a Matrix) (*Order, error) {
	return orderBy(ctx, a, func(g pattern) ([]int32, error) { return dissect(ctx, m.Until(ctx), g) })
}

func orderBy(ctx context.Context, a Matrix, find func(pattern) ([]int32, error)) (*Order, error) {
	if len(a.Index) > math.MaxInt32/4 {
		return nil, fmt.Errorf("%w: it has %d entries", ErrTooLarge, len(a.Index))
	}
	g, rows, border := a.graph()
	order, err := find(g)
	if err != nil {
		return nil, err
	}
	for k, i := range order {
		order[k] = rows[i]
	}
	return InOrder(ctx, a, append(order, border...))
}

// InOrder takes the rows of a in the order of their elimination.
func InOrder(ctx context.Context, a Matrix, rows []int32) (*Order, error) {
	var o *Order
	if err := unlessCancelled(ctx, func() error { o = newOrder(a, rows); return nil }); err != nil {
		return nil, err
	}
	return o, nil
}
