package ldl

import (
	"context"
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/kernels"
)

// quasidefinite joins rows of even numbers to rows of odd ones, which have the other sign.
func quasidefinite(rng *rand.Rand, n int, edges func(join func(i, j int))) (a Matrix, diagonal []float64) {
	rows := make([]map[int32]float64, n)
	for i := range rows {
		rows[i], diagonal = map[int32]float64{}, append(diagonal, float64(1-i%2*2)*(0.1+rng.Float64()))
	}
	edges(func(i, j int) {
		if i, j = i&^1, j|1; max(i, j) < n {
			v := rng.NormFloat64()
			rows[i][int32(j)], rows[j][int32(i)] = v, v
		}
	})
	a.Start = []int64{0}
	for _, row := range rows {
		for _, j := range slices.Sorted(maps.Keys(row)) {
			a.Index, a.Values = append(a.Index, j), append(a.Values, row[j])
		}
		a.Start = append(a.Start, int64(len(a.Index)))
	}
	return a, diagonal
}

func mesh(side int) (Matrix, []float64) {
	return quasidefinite(rand.New(rand.NewPCG(1, 1)), 2*side*side+2, func(join func(i, j int)) {
		for at := range side * side {
			for _, step := range []int{0, 1, side - 1, side, side + 1} {
				join(2*at, 2*(at+step))
				join(2*(at+step), 2*at)
			}
			join(2*side*side, 2*at)
		}
	})
}

func solved(t *testing.T, o *Order, threads int, diagonal, b []float64) []float64 {
	f := gametest.Must(o.Factor(gametest.Must(kernels.New("", threads))))
	defer f.Free()
	x := make([]float64, len(b))
	if err := errors.Join(f.Compute(slices.Repeat([]float64{1}, len(b))), f.Compute(diagonal), f.Solve(x, b)); err != nil {
		t.Fatal(err)
	}
	return x
}

var orderings = []func(context.Context, Matrix) (*Order, error){MinimumDegree, func(ctx context.Context, a Matrix) (*Order, error) {
	return Dissection(ctx, gametest.Machine(), a)
}}

func TestRandomPatternsSolveAsDenseMatricesDo(t *testing.T) {
	for seed := range uint64(120) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n, degree, reach := 1+rng.IntN(1+int(seed*seed)/16), rng.IntN(9), 1+rng.IntN(1+int(seed%3)*400)
		a, diagonal := quasidefinite(rng, n, func(join func(i, j int)) {
			for range degree * n {
				i := rng.IntN(n)
				if join(i, (i+rng.IntN(reach))%n); seed%4 == 0 {
					join(0, i)
				}
			}
		})
		dense, b := mat.NewDense(n, n, nil), make([]float64, n)
		for i := range n {
			dense.Set(i, i, diagonal[i])
			for e := a.Start[i]; e < a.Start[i+1]; e++ {
				dense.Set(i, int(a.Index[e]), a.Values[e])
			}
			b[i] = rng.NormFloat64()
		}
		var want mat.VecDense
		gametest.Must(0, want.SolveVec(dense, mat.NewVecDense(n, b)))
		for _, order := range orderings {
			got := solved(t, gametest.Must(order(t.Context(), a)), 0, diagonal, b)
			if !slices.EqualFunc(got, want.RawVector().Data, func(u, v float64) bool { return math.Abs(u-v) < 1e-9 }) {
				t.Fatalf("seed %d: another solution for %d rows", seed, n)
			}
		}
	}
}

func TestAMeshIsTheSameOnAnyThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(64))
	const side = 100
	a, diagonal := mesh(side)
	if w := a.Width(); w < side || w > 8*side {
		t.Errorf("a width of %d", w)
	}
	for _, order := range orderings {
		first := solved(t, gametest.Must(order(t.Context(), a)), 1, diagonal, diagonal)
		for i, x := range first {
			sum := diagonal[i] * (x - 1)
			for e := a.Start[i]; e < a.Start[i+1]; e++ {
				sum += a.Values[e] * first[a.Index[e]]
			}
			if !(math.Abs(sum) < 1e-8) {
				t.Fatalf("row %d is off by %v", i, sum)
			}
		}
		for _, threads := range []int{2, 7, 64} {
			if !slices.Equal(solved(t, gametest.Must(order(t.Context(), a)), threads, diagonal, diagonal), first) {
				t.Errorf("other digits on %d threads", threads)
			}
		}
	}
}

// Large enough to be cut several times, these also have lone vertices, pieces, hubs and no good cut.
func TestDissectionOrdersAnyPatternAlikeOnAnyThreads(t *testing.T) {
	for seed := range uint64(16) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n, edges, reach := 1500+rng.IntN(3000), rng.Float64()*4, []int{3, 40, 40, 1000}[seed%4]
		a, diagonal := quasidefinite(rng, n, func(join func(i, j int)) {
			for range int(edges * float64(n)) {
				i := rng.IntN(n)
				if join(i, (i+rng.IntN(reach))%n); seed%3 == 0 {
					join(i, i/200*200)
				}
			}
		})
		one := gametest.Must(Dissection(t.Context(), gametest.Must(kernels.New("", 1)), a))
		if many := gametest.Must(Dissection(t.Context(), gametest.Must(kernels.New("", 7)), a)); !slices.Equal(one.rows, many.rows) {
			t.Errorf("seed %d: the threads change the order", seed)
		}
		x := solved(t, one, 0, diagonal, diagonal)
		for i := range x {
			sum := diagonal[i] * (x[i] - 1)
			for e := a.Start[i]; e < a.Start[i+1]; e++ {
				sum += a.Values[e] * x[a.Index[e]]
			}
			if !(math.Abs(sum) < 1e-8) {
				t.Fatalf("seed %d: row %d is off by %v", seed, i, sum)
			}
		}
	}
}

func TestDissectionBeatsMinimumDegreeOnALargeMesh(t *testing.T) {
	a, _ := mesh(220)
	if degree, cut := gametest.Must(orderings[0](t.Context(), a)), gametest.Must(orderings[1](t.Context(), a)); cut.Work > degree.Work {
		t.Errorf("a work of %g, against %g", cut.Work, degree.Work)
	}
}

// Where hubs join everything, many large updates are on their way at once, and outweigh the factor.
func TestAnOrderKnowsWhatItsFactorAllocates(t *testing.T) {
	const n = 5000
	rng := rand.New(rand.NewPCG(1, 1))
	hubs, _ := quasidefinite(rng, n, func(join func(i, j int)) {
		for k := range 5 * n {
			join(k/5, int(n*math.Pow(rng.Float64(), 3)))
		}
	})
	grid, _ := mesh(100)
	for _, a := range []Matrix{hubs, grid} {
		for _, order := range orderings {
			o := gametest.Must(order(t.Context(), a))
			f := gametest.Must(o.Factor(gametest.Machine()))
			held := float64(8 * (len(f.columns) + len(f.updates) + len(f.values) + len(f.places) + len(f.carried) + len(f.below)))
			if f.Free(); held > o.Bytes() || 2*held < o.Bytes() {
				t.Errorf("it holds %g bytes, and foretold %g", held, o.Bytes())
			}
		}
	}
}

func TestEveryStageStopsWhenCancelled(t *testing.T) {
	a, diagonal := mesh(40)
	ctx, cancel := context.WithCancel(t.Context())
	o, m := gametest.Must(orderings[1](ctx, a)), gametest.Machine().Until(ctx)
	f := gametest.Must(o.Factor(m))
	defer f.Free()
	cancel()
	_, ordering := orderings[1](ctx, a)
	_, layout := o.Factor(m)
	for _, err := range []error{ordering, layout, f.Compute(diagonal), f.Solve(diagonal, diagonal)} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}
