package rational

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

func linesOf(r gametest.Payoffs) Lines {
	return func(p core.Player, which []int) (lines [][]*big.Rat, _ error) {
		for _, i := range which {
			var line []*big.Rat
			for _, a := range [2]gametest.Payoffs{core.Row: r, core.Col: r.Transposed()}[p][i] {
				line = append(line, new(big.Rat).SetFloat64(a))
			}
			lines = append(lines, line)
		}
		return lines, nil
	}
}

// solveFrom starts at the given strategies, which need not be near an equilibrium.
func solveFrom(r gametest.Payoffs, x, y []float64, tick func() error) (Answer, error) {
	ry, rtx := r.Products(x, y)
	for j := range rtx {
		rtx[j] = -rtx[j]
	}
	var z core.Point
	z.Strategy[core.Row], z.Strategy[core.Col], z.Loss[core.Row], z.Loss[core.Col] = x, y, rtx, ry
	return Solve(linesOf(r), z, tick)
}

func goOn() error { return nil }

var twoByThree = gametest.Payoffs{{3, -1, 5}, {-2, 1, 5}}

func TestATwoByTwoHasItsFormulaFromAnyStart(t *testing.T) {
	for _, start := range [][2][]float64{{{0.43, 0.57}, {0.29, 0.71, 0}}, {{1, 0}, {0, 0, 1}}, {{0.5, 0.5}, {0.2, 0.4, 0.4}}} {
		a, err := solveFrom(twoByThree, start[0], start[1], goOn)
		if got := fmt.Sprint(a.Value, a.Strategy[core.Row], a.Strategy[core.Col]); err != nil || got != "1/7 [3/7 4/7] [2/7 5/7 0/1]" {
			t.Errorf("from %v: %s, %v", start, got, err)
		}
	}
}

// A diagonal game's value is 1 over the sum of its payoffs' inverses.
func TestADiagonalGameOfManyDigits(t *testing.T) {
	const n = 25
	r := gametest.Fill(n, n, func(i, j int) float64 { return float64((1000003 + i) * (1 - min(1, (i-j)*(i-j)))) })
	want := new(big.Rat)
	for i := range n {
		want.Add(want, big.NewRat(1, int64(1000003+i)))
	}
	uniform := slices.Repeat([]float64{1.0 / n}, n)
	if a, err := solveFrom(r, uniform, uniform, goOn); err != nil || a.Value.Cmp(want.Inv(want)) != 0 {
		t.Errorf("the value is %v, %v", a.Value, err)
	}
}

func TestBoundsByHand(t *testing.T) {
	var z [2][]*big.Rat
	z[core.Row], z[core.Col] = []*big.Rat{big.NewRat(1, 3), big.NewRat(2, 3)}, []*big.Rat{big.NewRat(1, 5), big.NewRat(4, 5), new(big.Rat)}
	if lower, upper, err := Bounds(linesOf(twoByThree), z, goOn); err != nil || fmt.Sprint(lower, upper) != "-1/3 2/5" {
		t.Errorf("got %v and %v, %v", lower, upper, err)
	}
}

func TestATicksErrorEndsTheWork(t *testing.T) {
	if _, err := solveFrom(twoByThree, []float64{1, 0}, []float64{0, 0, 1}, func() error { return context.Canceled }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
