package factor

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/dgfast/dgfast/kernels/internal/blas"
	"github.com/dgfast/dgfast/kernels/internal/pool"
	"github.com/dgfast/dgfast/kernels/internal/simd"
)

// machine has the best tier, and finds products by plain loops.
func machine(ctx context.Context, threads int) Machine {
	p := new(pool.Pool)
	p.Init(threads, nil)
	products := func(a simd.View, rows int, x, y, ry, rtx []float64) {
		clear(ry)
		clear(rtx)
		for i := range rows {
			for j := range a.Stride {
				if y != nil {
					ry[i] += a.At(i, j) * y[j]
				}
				if x != nil {
					rtx[j] += a.At(i, j) * x[i]
				}
			}
		}
	}
	return Machine{Team: pool.Team{Pool: p, Ctx: ctx}, Tier: append(simd.Vectorised(), &simd.Plain)[0], Products: products}
}

func gaussians[T blas.Float](rng *rand.Rand, n int) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = T(rng.NormFloat64())
	}
	return values
}

// gram returns BᵀBv, for B row by row.
func gram[T blas.Float](b []T, v []float64) []float64 {
	product := make([]float64, len(v))
	for row := range slices.Chunk(b, len(v)) {
		dot := 0.0
		for j, a := range row {
			dot += float64(a) * v[j]
		}
		for j, a := range row {
			product[j] += float64(a) * dot
		}
	}
	return product
}
