package interior

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/runtest"
)

func TestASparseFactorSolvesWithATrueGapThroughout(t *testing.T) {
	for name, r := range gametest.Separable(700) {
		for form, g := range map[string]game.Game{"sparse": r.Sparse(), "dense": r.Game(), "transposed": game.Transpose(r.Transposed().Sparse())} {
			t.Run(name+", "+form, func(t *testing.T) {
				s := runtest.To(1e-10)
				s.MaxIter = 30
				s.Observe = func(run *core.Run) {
					if gap := runtest.Gap(run, r); math.Abs(gap-run.Gap()) > 1e-13 {
						t.Errorf("iteration %d claims a gap of %g, but has %g", run.Iterations, run.Gap(), gap)
					}
				}
				run := runtest.On(t.Context(), g, s)
				a := gametest.Must(Analyse(&run.View))
				if a == nil {
					t.Fatal("the game does not count as sparse")
				}
				runtest.WantSolved(t, Sparse(run, a, core.Point{}), run, r, 1e-10)
			})
		}
	}
}

func TestADenseGameIsNotAnalysed(t *testing.T) {
	run := runtest.New(t.Context(), gametest.Random(200, 200, 1), runtest.To(1e-6))
	if gametest.Must(Analyse(&run.View)) != nil {
		t.Error("it has an analysis")
	}
}

func TestAFactorThatWouldNotFitIsRefusedWithItsSize(t *testing.T) {
	s := runtest.To(1e-6)
	s.Memory = 20 << 20 // the ordering fits
	run := runtest.On(t.Context(), gametest.Must(game.Generate(t.Context(), game.Spec{Family: game.Network, Rows: 4000})), s)
	a := gametest.Must(Analyse(&run.View))
	gametest.Must(0, a.Order())
	if err := Sparse(run, a, core.Point{}); !errors.Is(err, core.ErrTooLarge) || !strings.Contains(err.Error(), "MB") || run.Iterations > 0 {
		t.Errorf("ended with %v after %d iterations", err, run.Iterations)
	}
}
