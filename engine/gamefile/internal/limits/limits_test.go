package limits

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
)

func TestAnExactNameComesBeforeALooseOne(t *testing.T) {
	n := newNames([]string{"Gate", "gate", "North  pier", "Café", "=sum", ""})
	for name, want := range map[string][]int{
		"Gate": {0}, "gate": {1}, "GATE": {0, 1}, " north pier": {2}, "Cafe\u0301": {3}, "'=sum": {4}, "=sum": {4}, "": nil, "pier": nil,
	} {
		if got := n.find(name); !slices.Equal(got, want) {
			t.Errorf("%q is at %v, not %v", name, got, want)
		}
	}
}

func TestEveryFormOfABoundGivesTheSameConstraint(t *testing.T) {
	want := []Constraint{{Name: "cost", Index: []int{2, 0}, Coefficients: []float64{3, 1.5}, Lower: math.Inf(-1), Upper: 2}}
	for _, file := range []string{
		"name,c,a,lower,upper\ncost,3,1.5,,2\n",
		"name,c,a,min,max\ncost,3,1.5,-inf,2\n",
		"name,c,a,relation,bound\ncost,3,1.5,<=,2\n",
		",c,a,,rhs\ncost,3,1.5,≤,2\n",
		"name;C;A;limit\ncost;3;1,5;at most 2\n",
	} {
		got, err := ReadConstraints(t.Context(), []byte(file), input.Settings{}, 0, 3, []string{"a", "b", "c"})
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: %v, %v", file, got, err)
		}
	}
}
