package ldl

import (
	"context"
	"fmt"
	"math"

	"github.com/dgfast/dgfast/kernels"
)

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
	g := a.graph()
	order, err := find(g.pattern)
	if err != nil {
		return nil, err
	}
	for k, i := range order {
		order[k] = g.rows[i]
	}
	return InOrder(ctx, a, append(order, g.border...))
}

// InOrder takes the rows of a in the order of their elimination.
func InOrder(ctx context.Context, a Matrix, rows []int32) (*Order, error) {
	var o *Order
	if err := unlessCancelled(ctx, len(a.Index), func() error { o = newOrder(a, rows); return nil }); err != nil {
		return nil, err
	}
	return o, nil
}
