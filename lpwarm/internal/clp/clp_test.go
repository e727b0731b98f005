package clp

import (
	"math/rand/v2"
	"reflect"
	"testing"
)

// degenerate draws an LP with many ties, among which CLP chooses at random.
func degenerate(seed uint64) (rows int, byColumn []float64) {
	rng := rand.New(rand.NewPCG(seed, 0))
	rows, cols, levels := 2+rng.IntN(90), 2+rng.IntN(150), 2+rng.IntN(3)
	density, noise := 0.03+rng.Float64(), []float64{0, 0, 1e-7, 1e-11}[rng.IntN(4)]
	byColumn = make([]float64, rows*cols)
	for k := range byColumn {
		if rng.Float64() < density {
			byColumn[k] = float64(rng.IntN(levels)) + noise*rng.Float64()
		}
	}
	return rows, byColumn
}

func TestNoAnswerDependsOnAnEarlierLP(t *testing.T) {
	type answer struct {
		vertices [2]Vertex
		pivots   int
		errs     [2]error
	}
	// As a descent does, it solves, adds a row, and solves by the dual simplex.
	solve := func(m *Model, seed uint64) (a answer) {
		rows, entries := degenerate(seed)
		before := m.Pivots()
		if err := m.Load(t.Context(), rows, entries, false); err != nil {
			t.Fatal(err)
		}
		a.errs[0] = m.Solve(t.Context(), false, 1e-12, &a.vertices[0])
		if a.errs[0] == nil {
			if err := m.AddRows(entries[:len(entries)/rows]); err != nil {
				t.Fatal(err)
			}
			a.errs[1] = m.Solve(t.Context(), true, 1e-12, &a.vertices[1])
		}
		a.pivots = m.Pivots() - before
		return a
	}
	var reused Model
	defer reused.Close()
	for seed := range uint64(600) {
		var fresh Model
		got, want := solve(&reused, seed), solve(&fresh, seed)
		fresh.Close()
		if !reflect.DeepEqual(got, want) {
			t.Errorf("seed %d: a reused model gives another answer, in %d pivots against %d", seed, got.pivots, want.pivots)
		}
	}
}
