package lpwarm

import (
	"context"
	"errors"
	"testing"

	"github.com/dgfast/dgfast/kernels"
)

// Loading a whole game takes seconds, so it goes in bands that a cancellation ends.
func TestGatherInBands(t *testing.T) {
	const rows, cols = 300, 8000
	machine, err := kernels.New("auto", 0)
	if err != nil {
		t.Fatal(err)
	}
	a := make([]float64, rows*cols)
	for i := range a {
		a[i] = float64(i)
	}
	m := New(machine)
	m.problem.A.Matrix = kernels.MatrixOf(rows, cols, a)
	for r := range rows {
		m.rows = append(m.rows, row{position: rows - 1 - r})
	}
	for j := range cols {
		m.columns = append(m.columns, j)
	}
	ctx, cancel := context.WithCancel(t.Context())
	entries, err := m.gather(ctx, m.columns)
	if err != nil || len(entries) != len(a) {
		t.Fatal(len(entries), err)
	}
	for at, entry := range entries {
		if want := a[(rows-1-at%rows)*cols+at/rows]; entry != want {
			t.Fatalf("entry %d is %v, want %v", at, entry, want)
		}
	}
	cancel()
	if _, err := m.gather(ctx, m.columns); !errors.Is(err, context.Canceled) {
		t.Errorf("after a cancellation: %v", err)
	}
}
