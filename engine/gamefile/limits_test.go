package gamefile_test

import (
	"bytes"
	"io"
	"reflect"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/engine/gamefile"
)

func TestBudgetsAndConstraintsSurviveEveryFormat(t *testing.T) {
	f, err := gamefile.Read(t.Context(), bytes.NewBufferString("1,0\n0,1\n"), gamefile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	s := gamefile.Solution{RowStrategy: []float64{1, 0.5}, ColStrategy: []float64{0.25, 0.75}, Limits: gamefile.Limits{
		RowBudget: 1.5, RowPrices: []float64{0.125, 0, -2}, ColPrices: []float64{0},
		RowConstraints: []gamefile.Constraint{
			{Name: "cost, in €", Upper: new(3.0), Sum: 3, Price: 0.125}, {Sum: 1}, {Name: "c", Lower: new(0.0), Upper: new(0.0), Price: -2},
		},
		ColConstraints: []gamefile.Constraint{{Name: "d", Lower: new(0.1), Sum: 0.25}},
	}}
	for k, write := range []func(io.Writer) error{s.WriteJSON, s.WriteCSV, s.WriteNPZ} {
		if got, err := gamefile.ReadSolution(t.Context(), bytes.NewReader(written(write)), f); err != nil || !reflect.DeepEqual(got.Limits, s.Limits) {
			t.Errorf("format %d: got %+v, %v", k, got.Limits, err)
		}
	}
}

func TestValuesAndLocksSurviveEveryFormat(t *testing.T) {
	f := readTree(t, bluffEFG)
	s := bluffAnswer(f)
	s.Locked, s.Behaviour[1].Locked, s.Behaviour[0].Values, s.Behaviour[2].Values = 1, true, []float64{1.5, -1}, []float64{0, 0.25}
	for k, write := range []func(io.Writer) error{s.WriteJSON, s.WriteCSV, s.WriteNPZ} {
		got, err := gamefile.ReadSolution(t.Context(), bytes.NewReader(written(write)), f)
		if err != nil || got.Locked != 1 || !slices.EqualFunc(got.Behaviour, s.Behaviour, func(a, b gamefile.InformationSet) bool {
			return a.Locked == b.Locked && slices.Equal(a.Values, b.Values)
		}) {
			t.Errorf("format %d: got %+v, %v", k, got, err)
		}
	}
}
