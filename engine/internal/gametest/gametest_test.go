package gametest

import (
	"reflect"
	"slices"
	"testing"
)

var twoByThree = Payoffs{{3, -1, 0}, {-2, 1, 5}}

func TestBoundsByHand(t *testing.T) {
	x, y := []float64{0.5, 0.5}, []float64{0.25, 0.25, 0.5}
	ry, rtx := twoByThree.Products(x, y)
	lower, upper := twoByThree.Bounds(x, y)
	if !slices.Equal(ry, []float64{0.5, 2.25}) || !slices.Equal(rtx, []float64{0.5, 0, 2.5}) || lower != 0 || upper != 2.25 {
		t.Errorf("the products are %v and %v, and the bounds %v and %v", ry, rtx, lower, upper)
	}
	if gap, span := twoByThree.Gap(x, y), twoByThree.Range(); gap != 2.25 || span != 7 {
		t.Errorf("the gap is %v, and the range %v", gap, span)
	}
}

func TestEveryFormHoldsTheSamePayoffs(t *testing.T) {
	for _, got := range []Payoffs{Of(twoByThree.Game()), Of(twoByThree.Sparse()), Payoffs{{3, -2}, {-1, 1}, {0, 5}}.Transposed()} {
		if !reflect.DeepEqual(got, twoByThree) {
			t.Errorf("got %v", got)
		}
	}
}

func TestShufflingKeepsEachLineTogether(t *testing.T) {
	r := Fill(9, 7, func(i, j int) float64 { return float64(10*i + j) })
	shuffled := r.Shuffled(1)
	for i, row := range shuffled {
		for j, a := range row {
			if int(a)/10 != int(row[0])/10 || int(a)%10 != int(shuffled[0][j])%10 {
				t.Fatalf("(%d, %d) is %v in %v", i, j, a, shuffled)
			}
		}
	}
	if reflect.DeepEqual(shuffled, r) || !slices.Equal(slices.Sorted(slices.Values(slices.Concat(shuffled...))), slices.Concat(r...)) {
		t.Errorf("got %v", shuffled)
	}
}
