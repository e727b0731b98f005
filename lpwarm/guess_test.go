package lpwarm

import (
	"math"
	"testing"

	"github.com/dgfast/dgfast/kernels"
)

func clpModel(t *testing.T) *Model {
	machine, err := kernels.New("auto", 1)
	if err != nil {
		t.Fatal(err)
	}
	m := New(machine)
	t.Cleanup(m.Close)
	return m
}

// From a single vertex, such an LP takes about two pivots for each row.
func TestAGuessedBasisLeavesFewPivots(t *testing.T) {
	const rows, solves = 32, 20
	m := clpModel(t)
	for seed := range uint64(solves) {
		solveExactly(t, m, Problem{A: kernels.Block{Matrix: uniformRows(m.machine, seed, rows, 70)}}, 1e-10)
	}
	if pivots := m.Stats().Pivots; pivots > solves*rows/4 {
		t.Errorf("%d pivots", pivots)
	}
}

func TestABasisIsKeptWhereNoGuessIsGood(t *testing.T) {
	const n, rows = 300, 30
	duel := make([]float64, n*n)
	for k := range duel {
		a, b := float64(k/n)/n, (float64(k%n)+0.5)/n
		duel[k] = a - b + math.Copysign(a*b, b-a)
	}
	warm, cold, keys := clpModel(t), clpModel(t), make([]int, rows)
	for r := range keys {
		keys[r] = 100 + 6*r
	}
	for turn := range 40 {
		keys[turn*7%rows]++
		a := kernels.Block{Matrix: kernels.MatrixOf(n, n, duel), Index: keys}
		solveExactly(t, warm, Problem{A: a, Keys: keys}, 1e-9)
		solveExactly(t, cold, Problem{A: a, Keys: keys, Cold: true}, 1e-9)
	}
	if w, c := warm.Stats(), cold.Stats(); 3*w.Pivots > c.Pivots {
		t.Errorf("warm %+v, cold %+v", w, c)
	}
}
