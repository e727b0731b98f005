package kernels

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/kernels/internal/pages"
	"github.com/dgfast/dgfast/kernels/internal/simd"
)

func forByteTiers(t *testing.T, test func(t *testing.T, m *Machine)) {
	for _, bytes := range append(simd.VectorisedBytes(), &simd.PlainBytes) {
		tier := simd.Plain
		tier.Bytes = bytes
		t.Run(bytes.Name, func(t *testing.T) { test(t, onTier(&tier, 3)) })
	}
}

func onTier(tier *simd.Tier, threads int) *Machine {
	m, _ := New("go", threads)
	m.tier = tier
	return m
}

func filled[T uint8 | int16 | float64](n int, draw func() T) []T {
	v := make([]T, n)
	for i := range v {
		v[i] = draw()
	}
	return v
}

// sweepsAgree runs a tile on m and in the plain loop.
func sweepsAgree(m *Machine, t simd.ByteTile) bool {
	var out [2]simd.ByteTile
	for _, w := range t.Y {
		t.YSum += int64(w)
	}
	for k, sweep := range []func(simd.ByteTile){m.tier.Bytes.Sweep, simd.PlainBytes.Sweep} {
		t.Dots, t.Weights = make([]float64, len(t.Weights)), slices.Clone(t.Weights)
		t.Sums, t.Room = slices.Repeat([]int32{7}, t.Stride), slices.Repeat([]int32{7}, t.Stride)
		sweep(t)
		out[k] = t
	}
	return slices.Equal(out[0].Dots, out[1].Dots) && slices.Equal(out[0].Weights, out[1].Weights) && slices.Equal(out[0].Sums, out[1].Sums)
}

func TestSweepsAreExactAtTheirLimits(t *testing.T) {
	const stride = 3*4096 + pages.CacheLine // past the longest run of 32-bit sums in any tier
	forByteTiers(t, func(t *testing.T, m *Machine) {
		for _, b := range []uint8{0, 1, 255} {
			for _, w := range []int16{simd.MostWeight, -simd.MostWeight} {
				tile := simd.ByteTile{
					A: slices.Repeat([]uint8{b}, simd.SweepRows*stride), Stride: stride, Y: slices.Repeat([]int16{w}, stride),
					Weights: slices.Repeat([]int16{w}, simd.SweepRows),
				}
				if !sweepsAgree(m, tile) {
					t.Errorf("bytes of %d, weights of %d", b, w)
				}
				tile.Y, tile.Sums, tile.Room = nil, make([]int32, stride), make([]int32, stride)
				if m.tier.Bytes.Sweep(tile); int64(tile.Sums[stride-1]) != simd.SweepRows*int64(w)*(int64(b)-simd.ByteZero) {
					t.Errorf("bytes of %d, weights of %d: the sum is %d", b, w, tile.Sums[stride-1])
				}
			}
		}
	})
}

func TestSweepsMatchThePlainLoop(t *testing.T) {
	forByteTiers(t, func(t *testing.T, m *Machine) {
		rng := rand.New(rand.NewPCG(1, 1))
		weight := func() int16 { return int16(rng.IntN(3) / 2 * (rng.IntN(2*simd.MostWeight+1) - simd.MostWeight)) }
		for trial := range 300 {
			rows, stride := 1+rng.IntN(40), pages.CacheLine*(1+rng.IntN(5))
			tile := simd.ByteTile{A: filled(rows*stride, func() uint8 { return uint8(rng.Uint32()) }), Stride: stride, Weights: filled(rows, weight)}
			if trial%3 > 0 {
				tile.Y = filled(stride, weight)
			}
			if trial%3 > 1 {
				tile.Rule = filled(3*rows, func() float64 { return math.Pow(10, 9*rng.Float64()-4) * rng.NormFloat64() })
			}
			if !sweepsAgree(m, tile) {
				t.Fatalf("trial %d: %d×%d", trial, rows, stride)
			}
		}
	})
}

func bytesOf(t testing.TB, m *Machine, src Block, cols []int) *Bytes {
	rows, _ := src.Size()
	sample := src
	sample.Index = indices(min(rows, 40))
	b, err := NewBytes(rows, cols, sample)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(b.Free)
	b.Fill(m, 0, src)
	return b
}

func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

func TestBytesKeepEachRowsAndColumnsUnits(t *testing.T) {
	forByteTiers(t, func(t *testing.T, m *Machine) {
		rng := rand.New(rand.NewPCG(2, 2))
		for trial, width := range []int{64, 77, 130, 333} {
			const rows = 90
			a, intact := guardedMatrix(rng, rows, width, 4+4*(trial%2), trial)
			unit := filled(rows+width, func() float64 { return math.Pow(10, rng.Float64()) })
			for at := range rows * width {
				if by := unit[at/width] * unit[at/width] * unit[rows+at%width]; a.F32 != nil {
					a.F32[at] *= float32(by)
				} else {
					a.F64[at] *= by
				}
			}
			for _, cols := range [][]int{nil, rng.Perm(width)[:width-9]} {
				src := Block{Matrix: a, Map: Affine{Shift: 3, Scale: -0.5}}
				b := bytesOf(t, m, src, cols)
				for at := range rows * b.cols {
					i, c, j := at/b.cols, at%b.cols, at%b.cols
					if cols != nil {
						j = cols[c]
					}
					if miss := math.Abs(b.At(i, c) - src.At(i, j)); !(miss < 0.03*unit[i]*unit[i]*unit[rows+j]) || !intact() {
						t.Fatalf("width %d: entry (%d, %d) is %v, want %v", width, i, j, b.At(i, c), src.At(i, j))
					}
				}
			}
		}
	})
}

func TestByteProductsAndChainsOnAnyThreads(t *testing.T) {
	forByteTiers(t, func(t *testing.T, m *Machine) {
		rng := rand.New(rand.NewPCG(3, 3))
		for _, size := range [][2]int{{1, 1}, {3, 200}, {1300, 70}, {700, 500}} {
			rows, cols := size[0], size[1]
			a, _ := guardedMatrix(rng, rows, cols, 8, 0)
			b := bytesOf(t, m, Block{Matrix: a}, nil)
			for at := range a.F64 {
				a.F64[at] = b.At(at/cols, at%cols)
			}
			draw := func(n int) []float64 { return filled(n, rng.NormFloat64) }
			c := Chain{Products: Products{X: draw(rows), Y: draw(cols), RY: draw(rows), RTX: draw(cols)}, Base: draw(rows), Floor: draw(rows), Gain: 0.1, Reach: 2}
			check := func(what string, run func(*Machine)) {
				run(onTier(m.tier, 1))
				alone := slices.Concat(c.RY, c.RTX)
				run(m)
				ry, rtx := naiveProducts(Block{Matrix: a}, c.X, c.Y)
				if got := slices.Concat(c.RY, c.RTX); !slices.Equal(got, alone) || !slices.EqualFunc(got, slices.Concat(ry, rtx), func(u, v float64) bool { return math.Abs(u-v) < 0.03 }) {
					t.Errorf("%s of %v is wrong, or follows the threads", what, size)
				}
			}
			check("a scan", func(m *Machine) { b.Scan(m, c.Products) })
			thin(rng, c.X, 0.6)
			check("a scan of some rows", func(m *Machine) { b.Scan(m, Products{X: c.X, RTX: c.RTX}) })
			check("a chain", func(m *Machine) { b.Chain(m, c) })
			for i, x := range c.X {
				if want := max(c.Base[i]+c.Gain*c.RY[i], c.Floor[i]); x != want && math.Abs(want) < 0.999*c.Reach {
					t.Fatalf("%v: weight %d is %v, want %v", size, i, x, want)
				}
			}
		}
	})
}

func BenchmarkBytes(b *testing.B) {
	m, _ := New("", 0)
	rng := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{600, 2300, 5760, 11520} {
		a := MatrixOf(n, n, Alloc[float32](n*n))
		for i, keys := 0, Keys(1, 0, n); i < n; i++ {
			m.FillUniform(a.F32[i*n:][:n], uint32(i), keys)
		}
		copied, draw := bytesOf(b, m, Block{Matrix: a}, nil), func() []float64 { return filled(n, rng.Float64) }
		c := Chain{Products: Products{X: draw(), Y: draw(), RY: draw(), RTX: draw()}, Base: draw(), Floor: draw(), Reach: 1}
		for _, job := range []struct {
			name string
			run  func()
		}{
			{"fill", func() { copied.Fill(m, 0, Block{Matrix: a}) }},
			{"chain", func() { copied.Chain(m, c) }},
			{"two-reads", func() {
				copied.Scan(m, Products{Y: c.Y, RY: c.RY})
				copied.Scan(m, Products{X: c.X, RTX: c.RTX})
			}},
		} {
			b.Run(fmt.Sprint(job.name, "/", n), func(b *testing.B) {
				b.SetBytes(int64(n * n))
				for b.Loop() {
					job.run()
				}
			})
		}
	}
}

func TestNarrowingKeepsTheListedEntries(t *testing.T) {
	forByteTiers(t, func(t *testing.T, m *Machine) {
		rng := rand.New(rand.NewPCG(5, 5))
		some := func(n int) []int {
			kept := rng.Perm(n)[:max(1, n-rng.IntN(n)/[]int{1, 5, n}[rng.IntN(3)])]
			slices.Sort(kept)
			return kept
		}
		for trial := range 60 {
			height, width := 1+rng.IntN(40), 1+rng.IntN(200)
			if trial == 0 { // mapped, and moved by several threads
				height, width = 1500, 3000
			}
			whole := Block{Matrix: MatrixOf(height, width, filled(height*width, rng.NormFloat64))}
			b, err := NewBytes(height, nil, whole)
			if err != nil {
				t.Fatal(err)
			}
			b.Fill(m, 0, whole)
			for range 3 {
				rows, cols := some(b.rows), some(b.cols)
				y, want, got := filled(len(cols), rng.Float64), make([]float64, 0, len(rows)*len(cols)), make([]float64, len(rows))
				for _, i := range rows {
					for _, j := range cols {
						want = append(want, b.At(i, j))
					}
				}
				b.Narrow(m, rows, cols)
				b.Scan(m, Products{Y: y, RY: got})
				for i := range rows {
					for j, a := range want[i*len(cols):][:len(cols)] {
						if got[i] -= a * y[j]; b.At(i, j) != a {
							t.Fatalf("trial %d: entry (%d, %d) is %v, want %v", trial, i, j, b.At(i, j), a)
						}
					}
					if math.Abs(got[i]) > 0.02 {
						t.Fatalf("trial %d: row %d of the product is off by %v", trial, i, got[i])
					}
				}
			}
			b.Free()
		}
	})
}
