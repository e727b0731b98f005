package zoo

import (
	"slices"
	"testing"

	"github.com/dgfast/dgfast/engine/game"
)

func TestTheDuelIsThePublicFamily(t *testing.T) {
	const n = 70
	g, err := game.Generate(t.Context(), game.Spec{Family: game.Duel, Rows: n, Storage: game.StorageStored})
	if err != nil {
		t.Fatal(err)
	}
	if want, _, _ := game.Stored(g); !slices.Equal(duel(n, nil).data, want.F64) {
		t.Error("the payoffs differ")
	}
}

func TestAShuffleMovesWholeRowsAndColumns(t *testing.T) {
	const rows, cols = 70, 45
	a := table(rows, cols, func(i, j int) float64 { return float64(i*cols + j) })
	a.shuffle(stream("any", 1))
	rowOrder, colOrder := make([]int, rows), make([]int, cols)
	for at, v := range a.data {
		rowOrder[at/cols], colOrder[at%cols] = int(v)/cols, int(v)%cols
	}
	want := table(rows, cols, func(i, j int) float64 { return float64(rowOrder[i]*cols + colOrder[j]) })
	if !slices.Equal(a.data, want.data) || slices.IsSorted(rowOrder) || slices.IsSorted(colOrder) {
		t.Errorf("rows %v, columns %v", rowOrder, colOrder)
	}
}

func TestAShuffledKindKeepsItsPayoffs(t *testing.T) {
	sorted := func(a matrix) []float64 { return slices.Sorted(slices.Values(a.data)) }
	for _, k := range shufflable {
		name := Shuffled(k.name)
		if err := Validate(name, 50); err != nil {
			t.Fatal(err)
		}
		plain, shuffled := k.make(50, stream(k.name, 1)), build(name, 50, 1)
		if !slices.Equal(sorted(plain), sorted(shuffled)) || !slices.Equal(shuffled.data, build(name, 50, 1).data) {
			t.Errorf("%s has other payoffs, or is not repeatable", name)
		}
		if slices.Equal(plain.data, shuffled.data) {
			t.Errorf("%s is in the plain order", name)
		}
	}
}

func TestOnlyDenseKindsAndTheDuelAreShuffled(t *testing.T) {
	for _, name := range []game.Family{"", "power-law", game.Leduc, game.Blotto, Shuffled(game.Duel)} {
		if Validate(Shuffled(name), 5) == nil {
			t.Errorf("%s was accepted", Shuffled(name))
		}
	}
}
