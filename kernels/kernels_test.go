package kernels

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"
	"unsafe"

	"github.com/dgfast/dgfast/kernels/internal/pages"
	"github.com/dgfast/dgfast/kernels/internal/simd"
)

func forTiers(t *testing.T, test func(t *testing.T, m *Machine)) {
	for _, name := range Tiers() {
		t.Run(name, func(t *testing.T) { test(t, machine(t, name, 3)) })
	}
}

func machine(t *testing.T, name string, threads int) *Machine {
	m, err := New(name, threads)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// guarded returns n random values at the given misalignment between NaN guard
// cells, which poison any sum that reads them, and a check that none was written.
func guarded[T Float](rng *rand.Rand, n, offset int) (values []T, intact func() bool) {
	all := slices.Repeat([]T{T(math.NaN())}, offset+n+16)
	values = all[offset : offset+n : offset+n]
	for i := range values {
		values[i] = T(rng.NormFloat64())
	}
	return values, func() bool {
		return !slices.ContainsFunc(slices.Concat(all[:offset], all[offset+n:]), func(v T) bool { return !math.IsNaN(float64(v)) })
	}
}

func guardedMatrix(rng *rand.Rand, rows, cols, entryBytes, offset int) (Matrix, func() bool) {
	if entryBytes == 4 {
		data, intact := guarded[float32](rng, rows*cols, offset)
		return MatrixOf(rows, cols, data), intact
	}
	data, intact := guarded[float64](rng, rows*cols, offset)
	return MatrixOf(rows, cols, data), intact
}

func thin(rng *rand.Rand, v []float64, keep float64) {
	for i := range v {
		if rng.Float64() >= keep {
			v[i] = 0
		}
	}
}

func naiveProducts(b Block, x, y []float64) (ry, rtx []float64) {
	rows, cols := b.Size()
	ry, rtx = make([]float64, rows), make([]float64, cols)
	for i := range rows {
		for j := range cols {
			ry[i] += b.At(i, j) * y[j]
			rtx[j] += b.At(i, j) * x[i]
		}
	}
	return ry, rtx
}

func near(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= 1e-10 })
}

var shapes = [][2]int{{1, 1}, {1, 33}, {33, 1}, {3, 7}, {8, 16}, {9, 17}, {17, 31}, {23, 129}, {601, 259}, {11, 16411}}

func TestScanMatchesPlainLoops(t *testing.T) {
	forTiers(t, func(t *testing.T, m *Machine) {
		rng := rand.New(rand.NewPCG(1, 2))
		for trial := range 24 * len(shapes) {
			rows, cols := shapes[trial/24][0], shapes[trial/24][1]
			a, _ := guardedMatrix(rng, rows, cols, 4+trial%2*4, trial/2%16)
			b := Block{Matrix: a, Map: []Affine{{}, {Scale: -0.5}, {Shift: 3, Scale: 2}}[trial%3]}
			if rng.IntN(2) == 0 {
				b.Index = rng.Perm(rows)[:1+rng.IntN(rows)]
				rows = len(b.Index)
			}
			x, _ := guarded[float64](rng, rows, trial%8)
			y, _ := guarded[float64](rng, cols, trial%7)
			thin(rng, x, []float64{1, 0.5, 0}[rng.IntN(3)])
			thin(rng, y, []float64{1, 1, 0.02, 0}[rng.IntN(4)])
			wantRY, wantRTX := naiveProducts(b, x, y)
			for _, p := range []Products{{X: x, Y: y}, {X: x}, {Y: y}} {
				var ryIntact, rtxIntact func() bool
				p.RY, ryIntact = guarded[float64](rng, rows, trial%5)
				p.RTX, rtxIntact = guarded[float64](rng, cols, trial%8)
				m.Scan(b, p)
				if p.Y != nil && !near(p.RY, wantRY) || p.X != nil && !near(p.RTX, wantRTX) || !ryIntact() || !rtxIntact() {
					t.Fatalf("trial %d, %d×%d: wrong product or overwritten guard", trial, rows, cols)
				}
			}
		}
	})
}

func TestScanSkipsZeros(t *testing.T) {
	const n = 200
	a, p := randomMatrix(n), denseProducts(n)
	p.X, p.Y = make([]float64, n), make([]float64, n)
	p.X[3], p.X[9], p.Y[5] = 0.5, 0.5, 1
	if read := machine(t, "", 0).Scan(Block{Matrix: a}, p); read != 3*n {
		t.Errorf("read %d entries, want %d", read, 3*n)
	}
}

func TestScanKeepsDigitsOfExtremePayoffs(t *testing.T) {
	forTiers(t, func(t *testing.T, m *Machine) {
		for _, f := range []Affine{{Shift: 1e9, Scale: 1}, {Scale: 0x1p1000}, {Scale: 0x1p-1000}} {
			data := slices.Repeat([]float64{f.Shift + 0.25/f.Scale}, 40*40)
			p := denseProducts(40)
			p.Y = slices.Repeat([]float64{1e-30}, 40)
			m.Scan(Block{Matrix: MatrixOf(40, 40, data), Map: f}, p)
			if math.Abs(p.RY[0]/1e-29-1) > 1e-14 || math.Abs(p.RTX[0]-0.25) > 1e-15 {
				t.Errorf("%+v: Ry = %g, Rᵀx = %g", f, p.RY[0], p.RTX[0])
			}
		}
	})
}

func TestScanExtremes(t *testing.T) {
	forTiers(t, func(t *testing.T, m *Machine) {
		rng := rand.New(rand.NewPCG(3, 4))
		for trial := range 2 * len(shapes) {
			rows, cols := shapes[trial/2][0], shapes[trial/2][1]
			a, _ := guardedMatrix(rng, rows, cols, 4+trial%2*4, trial%16)
			want := NoExtremes()
			simd.Widen((*simd.Extremes)(&want), a.F32)
			simd.Widen((*simd.Extremes)(&want), a.F64)
			x, _ := guarded[float64](rng, rows, 0)
			y, _ := guarded[float64](rng, cols, 0)
			p := Products{X: x, Y: y, RY: make([]float64, rows), RTX: make([]float64, cols)}
			got := m.ScanExtremes(a, p)
			if ry, rtx := naiveProducts(Block{Matrix: a}, x, y); got != want || !near(ry, p.RY) || !near(rtx, p.RTX) {
				t.Errorf("%d×%d: extremes %v, want %v, or wrong products", rows, cols, got, want)
			}
		}
	})
}

func TestThreadsNeverChangeAScan(t *testing.T) {
	a := randomMatrix(1500)
	for _, name := range Tiers() {
		want := denseProducts(1500)
		machine(t, name, 1).Scan(Block{Matrix: a}, want)
		for _, threads := range []int{2, 7, 128} {
			got := denseProducts(1500)
			machine(t, name, threads).Scan(Block{Matrix: a}, got)
			if !slices.Equal(got.RY, want.RY) || !slices.Equal(got.RTX, want.RTX) {
				t.Errorf("%s: %d threads differ from 1", name, threads)
			}
		}
	}
}

func TestGathers(t *testing.T) {
	forTiers(t, func(t *testing.T, m *Machine) {
		rng := rand.New(rand.NewPCG(5, 6))
		for trial := range 2 * len(shapes) {
			rows, cols, size := shapes[trial/2][0], shapes[trial/2][1], 4+trial%2*4
			a, _ := guardedMatrix(rng, rows, cols, size, trial%16)
			which := rng.Perm(cols)[:1+rng.IntN(cols)]
			columns, intact := guardedMatrix(rng, len(which), rows, size, trial%9)
			m.GatherColumns(columns, a, which)
			b := Block{Matrix: a, Index: rng.Perm(rows), Map: Affine{Shift: 1, Scale: 2}}
			picked := make([]float64, rows*len(which))
			GatherRows(m, picked, b, which)
			for c, j := range which {
				for i := range rows {
					if columns.At(c, i) != a.At(i, j) || picked[i*len(which)+c] != b.At(i, j) {
						t.Fatalf("%d×%d: entry (%d, %d) is wrong", rows, cols, i, j)
					}
				}
			}
			if !intact() {
				t.Fatalf("%d×%d: guard overwritten", rows, cols)
			}
			if got, want := m.Checksum(a), machine(t, "go", 1).Checksum(a); got != want {
				t.Fatalf("%d×%d: checksum %x, want %x", rows, cols, got, want)
			}
		}
	})
}

func TestSketchIsTheRoundedTranspose(t *testing.T) {
	forTiers(t, func(t *testing.T, m *Machine) {
		rng := rand.New(rand.NewPCG(11, 12))
		for trial := range 2 * len(shapes) {
			rows, cols := shapes[trial/2][0], shapes[trial/2][1]
			a, _ := guardedMatrix(rng, rows, cols, 4+trial%2*4, trial%16)
			sketch, free, err := m.Sketch(a, Extremes{Min: -6, Max: 6})
			if err != nil {
				t.Fatal(err)
			}
			for at := range rows * cols {
				if i, j := at/cols, at%cols; math.Abs(sketch.At(j, i)-a.At(i, j)) > 12.0/255/2+1e-12 {
					t.Fatalf("%d×%d: entry (%d, %d) is %v, not about %v", rows, cols, i, j, sketch.At(j, i), a.At(i, j))
				}
			}
			x, _ := guarded[float64](rng, cols, 1)
			y, _ := guarded[float64](rng, rows, 2)
			p := Products{X: x, Y: y, RY: make([]float64, cols), RTX: make([]float64, rows)}
			m.Scan(sketch, p)
			if ry, rtx := naiveProducts(sketch, x, y); !near(ry, p.RY) || !near(rtx, p.RTX) {
				t.Fatalf("%d×%d: wrong products with the sketch", rows, cols)
			}
			free()
		}
	})
}

// Only the touched pages of the 8.8 GB mapping ever exist.
func TestIndicesPast31Bits(t *testing.T) {
	const rows, cols = 22, 100_000_000
	memory, free, err := pages.Map(4 * rows * cols)
	if err != nil {
		t.Skip("no address space for the test:", err)
	}
	defer free()
	a := MatrixOf(rows, cols, unsafe.Slice((*float32)(unsafe.Pointer(&memory[0])), rows*cols))
	a.F32[rows*cols-1] = 7
	forTiers(t, func(t *testing.T, m *Machine) {
		column := new(Buffer).Matrix(1, rows, 4)
		m.GatherColumns(column, a, []int{cols - 1})
		for _, b := range []Block{{Matrix: a}, {Matrix: a, Index: rand.New(rand.NewPCG(1, 1)).Perm(rows)}} {
			p := denseProducts(rows)
			m.tier.Scan(b.tile(p, span{From: 0, To: rows}, span{From: cols - rows, To: cols}, nil))
			if column.F32[rows-1] != 7 || math.Abs(p.RTX[rows-1]-7.0/rows) > 1e-15 {
				t.Errorf("gathered %v and scanned %v from the last entry", column.F32[rows-1], p.RTX[rows-1])
			}
		}
	})
}

func TestTopKMatchesAStableSort(t *testing.T) {
	forTiers(t, func(t *testing.T, m *Machine) {
		rng, s := rand.New(rand.NewPCG(7, 8)), m.NewSelector()
		for trial := range 200 {
			n := 1 + rng.IntN([]int{20, 300, 5000}[trial%3])
			values, _ := guarded[float64](rng, n, trial%8)
			order := make([]int, n)
			for i := range values {
				order[i] = i
				values[i] = []float64{values[i], math.Round(2 * values[i]), 1, float64(i), -float64(i % 31)}[trial%5]
			}
			slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(values[b], values[a]) })
			k := 1 + rng.IntN(min(n, []int{10, 5000}[trial%2]))
			if s.Kth(values, k) != values[order[k-1]] || m.Max(values) != values[order[0]] {
				t.Fatalf("trial %d: wrong k-th or largest value", trial)
			}
			if got, want := s.TopK(values, k), slices.Sorted(slices.Values(order[:k])); !slices.Equal(got, want) {
				t.Fatalf("trial %d: top %d of %d is %v, want %v", trial, k, n, got, want)
			}
		}
	})
}

func TestProjectMatchesTheSortingFormula(t *testing.T) {
	forTiers(t, func(t *testing.T, m *Machine) {
		rng := rand.New(rand.NewPCG(9, 10))
		for trial := range 300 {
			v, intact := guarded[float64](rng, 1+rng.IntN(200), trial%8)
			for i := range v {
				v[i] = []float64{v[i], v[i] / 100, math.Round(v[i]), -math.Pow(3, float64(i%40)) / 1e6}[trial%4]
			}
			sorted := slices.Sorted(slices.Values(v))
			slices.Reverse(sorted)
			level, sum := math.Inf(-1), 0.0
			for i, x := range sorted {
				sum += x
				level = max(level, (sum-1)/float64(i+1))
			}
			want := slices.Clone(v)
			for i := range want {
				want[i] = max(want[i]-level, 0)
			}
			if got := selectLevel(slices.Clone(v)); math.Abs(got-level) > 1e-12 {
				t.Fatalf("trial %d: selected level %g, want %g", trial, got, level)
			}
			if m.Project(v, 3*rng.NormFloat64()); !near(v, want) || !intact() {
				t.Fatalf("trial %d: got %v, want %v", trial, v, want)
			}
		}
	})
}

func TestRandomFillIsTheSameOnEveryTier(t *testing.T) {
	keys, rng := Keys(42, 0, 100003), rand.New(rand.NewPCG(1, 1))
	forTiers(t, func(t *testing.T, m *Machine) {
		for _, n := range []int{1, 7, 16, 31, len(keys)} {
			for _, gaussian := range []bool{false, true} {
				got, intact := guarded[float32](rng, n, n%16)
				want := make([]float32, n)
				m.tier.Random(got, keys[:n], 99, gaussian)
				if simd.Plain.Random(want, keys[:n], 99, gaussian); !slices.Equal(got, want) || !intact() {
					t.Errorf("%d entries, gaussian %v: differs from plain Go", n, gaussian)
				}
			}
		}
	})
}

func TestRandomFillHasTheRightDistribution(t *testing.T) {
	const n = 200000
	m, v := machine(t, "", 0), make([]float32, n)
	check := func(name string, cdf func(float64) float64) {
		slices.Sort(v)
		for i, x := range v {
			if math.Abs(cdf(float64(x))-float64(i)/n) > 1.95/math.Sqrt(n) { // Kolmogorov–Smirnov at 0.1%
				t.Fatalf("%s: quantile %g is at %g", name, float64(i)/n, x)
			}
		}
	}
	m.FillUniform(v, 1, Keys(1, 0, n))
	check("uniform", func(x float64) float64 { return x })
	m.FillGaussian(v, 2, Keys(2, 0, n))
	check("gaussian", func(x float64) float64 { return (1 + math.Erf(x/math.Sqrt2)) / 2 })
}

func TestEachRunsNestedTasksOnce(t *testing.T) {
	for _, threads := range []int{1, 2, 5, 128} {
		m := machine(t, "go", threads)
		var runs [20][50]atomic.Int32
		for range 20 {
			m.Each(20, func(i int) { m.Each(50, func(j int) { runs[i][j].Add(1) }) })
		}
		for i := range 20 * 50 {
			if n := runs[i/50][i%50].Load(); n != 20 {
				t.Fatalf("%d threads: task %d ran %d times in 20 rounds", threads, i, n)
			}
		}
	}
}

func TestNewRefusesWhatTheCPULacks(t *testing.T) {
	for _, name := range []string{"avx512", "avx2", "neon", "mmx"} {
		if _, err := New(name, 1); (err == nil) != slices.Contains(Tiers(), name) {
			t.Errorf("New(%q) returned %v with tiers %v", name, err, Tiers())
		}
	}
	if _, err := New("", -1); err == nil {
		t.Error("negative threads were accepted")
	}
}

func ExampleMachine_Scan() {
	m, _ := New("auto", 0)
	r := MatrixOf(2, 2, []float32{4, 1, 1, 2})
	p := Products{X: []float64{0.25, 0.75}, Y: []float64{0.5, 0.5}, RY: make([]float64, 2), RTX: make([]float64, 2)}
	m.Scan(Block{Matrix: r}, p)
	fmt.Println(p.RY, p.RTX)
	// Output: [2.5 1.5] [1.75 1.75]
}

func ExampleSelector_TopK() {
	m, _ := New("auto", 0)
	fmt.Println(m.NewSelector().TopK([]float64{3, 9, 3, 1, 3}, 3))
	// Output: [0 1 2]
}
