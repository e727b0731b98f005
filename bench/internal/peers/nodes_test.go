package peers

import (
	"math"
	"os"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/zoo"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
)

func TestAnEFGFileHoldsTheSameGame(t *testing.T) {
	for _, name := range append(zoo.Trees(), game.TreeFamilies()...) {
		var p Pool
		file, err := p.saveNodes(t.Context(), gambit, results.Kind{Family: name, N: 2})
		if err != nil {
			t.Fatal(err)
		}
		got, err := gamefile.Open(t.Context(), file, gamefile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		want, err := game.FromRules(t.Context(), zoo.Rules(name, 2))
		if err != nil {
			t.Fatal(err)
		}
		a, _ := game.Compressed(got.Game)
		b, _ := game.Compressed(want)
		same := slices.Equal(a.Start, b.Start) && slices.Equal(a.Index, b.Index)
		for at := range int64(len(b.Index)) {
			same = same && math.Abs(a.Value(at)-b.Value(at)) < 1e-14
		}
		if !same {
			t.Errorf("%s has other payoffs", name)
		}
		if err := p.Forget(); err != nil {
			t.Error(err)
		}
		if _, err := os.Stat(file); err == nil {
			t.Errorf("%s is left", file)
		}
	}
}
