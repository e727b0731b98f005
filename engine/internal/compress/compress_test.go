package compress

import (
	"errors"
	"math"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// matrixOf also counts the entries that are read outside scans.
func matrixOf(r gametest.Payoffs) (Matrix, *atomic.Int64) {
	read := new(atomic.Int64)
	return Matrix{
		Size: [2]int{len(r), len(r[0])},
		Read: func(rows, cols []int, dst []float64) error {
			read.Add(int64(len(dst)))
			for k := range dst {
				dst[k] = r[rows[k/len(cols)]][cols[k%len(cols)]]
			}
			return nil
		},
		Scan: func(p kernels.Products) error {
			ry, rtx := r.Products(p.X, p.Y)
			copy(p.RY, ry)
			copy(p.RTX, rtx)
			return nil
		},
	}, read
}

// worstError compares every column of the extended copy, and some rows.
func worstError(c *Copy, r gametest.Payoffs) (worst float64) {
	m, rows, cols := gametest.Must(kernels.New("auto", 1)), len(r), len(r[0])
	e := c.Extend(m)
	for j := range cols {
		p := kernels.Products{Y: make([]float64, cols), RY: make([]float64, rows)}
		if p.Y[j] = 1; j < rows && j%16 == 0 {
			p.X, p.RTX = make([]float64, rows), make([]float64, cols)
			p.X[j] = 1
		}
		e.Multiply(m, p)
		for i, a := range p.RY {
			worst = max(worst, math.Abs(a-r[i][j]))
		}
		for k, a := range p.RTX {
			worst = max(worst, math.Abs(a-r[j][k]))
		}
	}
	return worst
}

func TestACopyIsSmallAndClose(t *testing.T) {
	const tolerance = 1e-7
	for name, r := range gametest.OnLines(900) {
		a, _ := matrixOf(r)
		c := gametest.Must(Compress(gametest.Machine(), a, core.All(a.Size), tolerance))
		if each, worst := c.Numbers()/float64(len(r)+len(r[0])), worstError(c, r); each > 90 || worst > 10*tolerance {
			t.Errorf("%s: %.0f numbers for a line, and an error of %g", name, each, worst)
		}
	}
}

func TestCrossesReadLittleOfALargeMatrix(t *testing.T) {
	a, read := matrixOf(gametest.OnLines(3000)["duel"])
	gametest.Must(Compress(gametest.Machine(), a, core.All(a.Size), 1e-7))
	if share := float64(read.Load()) / 9e6; share > 0.25 {
		t.Errorf("read %.2f of the entries", share)
	}
}

func TestLoneEntriesAreRepaired(t *testing.T) {
	r := gametest.OnLines(700)["duel"]
	r[101][577], r[640][39] = 5, -0.01
	a, _ := matrixOf(r)
	c := gametest.Must(Compress(gametest.Machine(), a, core.All(a.Size), 1e-7))
	before := worstError(c, r)
	if err := c.Repair(gametest.Machine(), a); err != nil || before < 1 || worstError(c, r) > 1e-6 {
		t.Errorf("an error of %g became %g: %v", before, worstError(c, r), err)
	}
}

func TestNoiseIsRefusedEarly(t *testing.T) {
	a, read := matrixOf(gametest.Random(3000, 3000, 1))
	if noise, span, _ := Noise(a, core.All(a.Size)); noise < span {
		t.Errorf("noise %g in a span of %g", noise, span)
	}
	if straightness := gametest.Must(Straightness(gametest.Machine(), a)); straightness > 0.3 {
		t.Errorf("straightness %g", straightness)
	}
	if _, err := Compress(gametest.Machine(), a, core.All(a.Size), 1e-3); !errors.Is(err, ErrIncompressible) || read.Load() > 9e6/2 {
		t.Errorf("ended with %v after %d entries", err, read.Load())
	}
}

func TestNoiseFindsTheRounding(t *testing.T) {
	for _, unit := range []float64{1e-4, 1e-6} {
		r := gametest.OnLines(800)["root distance"].Map(func(a float64) float64 { return math.Round(a/unit) * unit })
		a, _ := matrixOf(r)
		noise, _, _ := Noise(a, core.All(a.Size))
		if _, err := Compress(gametest.Machine(), a, core.All(a.Size), noise); noise < unit/2 || noise > 20*unit || err != nil {
			t.Errorf("unit %g: noise %g, and %v", unit, noise, err)
		}
	}
}

func TestTheFoundOrderCompresses(t *testing.T) {
	for name, r := range gametest.OnLines(900) {
		r = r.Shuffled(2)
		a, _ := matrixOf(r)
		o, straightness, _ := FindOrder(gametest.Machine(), a)
		for side, order := range o {
			if !slices.Equal(slices.Sorted(slices.Values(order)), core.All(a.Size)[side]) {
				t.Fatalf("%s: the order is no permutation", name)
			}
		}
		c, err := Compress(gametest.Machine(), a, o, 1e-7)
		if straightness < 0.8 || err != nil || c.Numbers() > 100*float64(len(r)+len(r[0])) || worstError(c, r) > 1e-6 {
			t.Errorf("%s: straightness %g, and %v", name, straightness, err)
		}
	}
}

func TestEveryLineIsEliminatedOnce(t *testing.T) {
	a, _ := matrixOf(gametest.OnLines(500)["tall curve"])
	c := gametest.Must(Compress(gametest.Machine(), a, core.All(a.Size), 1e-7))
	e, vertices := c.Extend(gametest.Machine()), make([]int32, len(c.Outline().Weights))
	for v := range vertices {
		vertices[v] = int32(v)
	}
	var lines [2][]int
	c.Eliminate(vertices, func(side, line int) { lines[side] = append(lines[side], line) })
	for side, own := range lines {
		if n := e.Lines[side].Rows; !slices.Equal(slices.Sorted(slices.Values(own)), vec.Scatter(n, n)) {
			t.Errorf("side %d has %d of %d lines", side, len(own), n)
		}
	}
}

func TestAFailedReadEndsEachStep(t *testing.T) {
	failure := errors.New("no payoff")
	a := Matrix{Size: [2]int{400, 400}, Read: func([]int, []int, []float64) error { return failure }}
	_, _, noise := Noise(a, core.All(a.Size))
	_, _, order := FindOrder(gametest.Machine(), a)
	_, copying := Compress(gametest.Machine(), a, core.All(a.Size), 1e-6)
	if !errors.Is(noise, failure) || !errors.Is(order, failure) || !errors.Is(copying, failure) {
		t.Errorf("got %v, %v and %v", noise, order, copying)
	}
}
