package game_test

import (
	"errors"
	"strconv"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
)

// folding ends at three moves in five, so a random path is short. Its other moves make 2⁶⁰ leaves.
type folding struct {
	depth, path int
	ended       bool
}

func (f folding) Mover() game.Mover {
	if f.ended || f.depth == 60 {
		return game.End
	}
	return game.Mover(f.depth % 2)
}
func (f folding) Knows() string    { return strconv.Itoa(1<<f.depth | f.path) }
func (folding) Actions() []string  { return []string{"call", "raise", "fold", "leave", "resign"} }
func (folding) Chances() []float64 { return nil }
func (folding) Payoff() float64    { return 1 }
func (f folding) Next(move int) game.State {
	return folding{f.depth + 1, 2*f.path + move%2, move >= 2}
}

func TestAHugeTreeWhosePathsMostlyEndEarlyIsRefusedUnwalked(t *testing.T) {
	if _, err := game.FromRules(t.Context(), folding{}); !errors.Is(err, sysmem.ErrShort) || !strings.Contains(err.Error(), "e+18 leaves") {
		t.Errorf("got %v", err)
	}
}
