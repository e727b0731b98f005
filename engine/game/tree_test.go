package game_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

// rules is a State whose node follows from the moves so far, as digits.
type rules struct {
	moves string
	at    func(moves string) turn
}

type turn struct {
	mover   game.Mover
	knows   string
	actions []string
	chances []float64
	payoff  float64
}

func (r rules) Mover() game.Mover        { return r.at(r.moves).mover }
func (r rules) Knows() string            { return r.at(r.moves).knows }
func (r rules) Actions() []string        { return r.at(r.moves).actions }
func (r rules) Chances() []float64       { return r.at(r.moves).chances }
func (r rules) Payoff() float64          { return r.at(r.moves).payoff }
func (r rules) Next(move int) game.State { return rules{r.moves + string(rune('0'+move)), r.at} }

var twoActions = []string{"left", "right"}

func TestBadRulesAreRefusedAtTheirNode(t *testing.T) {
	for cause, bad := range map[string]func() turn{
		"perfect recall": func() turn { return turn{mover: game.RowPlayer, knows: "", actions: twoActions} },
		"other actions":  func() turn { return turn{mover: game.RowPlayer, knows: "1", actions: []string{"right", "left"}} },
		"an action":      func() turn { return turn{mover: game.ColPlayer, knows: "new"} },
		"two players":    func() turn { return turn{mover: 7} },
		"add up to 0.9":  func() turn { return turn{mover: game.Chance, chances: []float64{0.5, 0.4}} },
		"chance is NaN":  func() turn { return turn{mover: game.Chance, chances: []float64{math.NaN()}} },
		"not a finite":   func() turn { return turn{mover: game.End, payoff: math.Inf(1)} },
		"no such card":   func() turn { panic("no such card") },
	} {
		_, err := game.FromRules(t.Context(), rules{at: func(moves string) turn {
			switch {
			case moves == "11":
				return bad()
			case len(moves) == 1:
				return turn{mover: game.ColPlayer, actions: twoActions}
			case len(moves) > 2:
				return turn{mover: game.End}
			}
			return turn{mover: game.RowPlayer, knows: moves[:len(moves)/2], actions: twoActions}
		}})
		if err == nil || !strings.Contains(err.Error(), cause) || !strings.Contains(err.Error(), "depth 2, after the moves 1, 1") {
			t.Errorf("%s: %v", cause, err)
		}
	}
}

func binaryTree(depth int) game.State {
	return rules{at: func(moves string) turn {
		if len(moves) == depth {
			return turn{mover: game.End, payoff: 1}
		}
		return turn{mover: game.Mover(len(moves) % 2), knows: moves, actions: twoActions}
	}}
}

func TestTreesTooLargeAreRefusedWithTheirSize(t *testing.T) {
	if _, err := game.FromRules(t.Context(), binaryTree(60)); !errors.Is(err, engine.ErrNoMemory) || !strings.Contains(err.Error(), "1e+18 leaves") {
		t.Errorf("rules: %v", err)
	}
	_, err := game.Generate(t.Context(), game.Spec{Family: game.Leduc, Rows: 40, Memory: 1e7})
	if !errors.Is(err, engine.ErrNoMemory) || !strings.Contains(err.Error(), "2.89e+06 leaves") {
		t.Errorf("leduc: %v", err)
	}
	for _, s := range []game.Spec{{Family: game.LiarsDice, Rows: 40}, {Family: game.Leduc, Rows: 1}, {Family: game.Leduc, Rows: 3, Cols: 4}} {
		if s.Validate() == nil {
			t.Errorf("%+v passes", s)
		}
	}
}

func TestAWalkEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := game.FromRules(ctx, binaryTree(16)); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestABuilderWantsExactlyOneTree(t *testing.T) {
	for want, build := range map[string]func(b *game.TreeBuilder){
		"before its last leaf": func(b *game.TreeBuilder) { b.Chance([]float64{0.5, 0.5}); b.Leaf(1) },
		"already ended":        func(b *game.TreeBuilder) { b.Leaf(1); b.Leaf(2) },
		"no information set":   func(b *game.TreeBuilder) { b.Decide(game.ColPlayer, 0); b.Leaf(1) },
		"the two players":      func(b *game.TreeBuilder) { b.Decide(game.Chance, b.NewSet(game.Chance, "", twoActions)) },
	} {
		b := game.NewTreeBuilder(t.Context(), 0)
		build(b)
		if _, err := b.Game(1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAFamilysTreeHasTheSizeThatItsSpecSays(t *testing.T) {
	for _, family := range game.TreeFamilies() {
		for size := 2; size <= 4; size++ {
			s := game.Spec{Family: family, Rows: size}
			g := gametest.Must(game.Generate(t.Context(), s))
			rows, cols := g.Size()
			if wantRows, wantCols, _ := s.Size(); rows != wantRows || cols != wantCols {
				t.Errorf("%s %d is %d×%d, not %d×%d", family, size, rows, cols, wantRows, wantCols)
			}
			tree, _ := game.AsTree(g)
			if flipped, _ := game.AsTree(game.Transpose(g)); flipped.Players != [2]*game.Decisions{tree.Players[1], tree.Players[0]} {
				t.Errorf("%s %d: the transpose keeps the players' places", family, size)
			}
			if names := slices.Concat(tree.Players[0].Names, tree.Players[1].Names); len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names) {
				t.Errorf("%s %d: two sets share a name", family, size)
			}
		}
	}
}
