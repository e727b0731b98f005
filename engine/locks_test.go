package engine_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// withChance returns the tree in which the locked sets are moves of chance.
func (n *node) withChance(locked policy) *node {
	copied := *n
	if chances, is := locked[n.knows]; is && n.mover != game.Chance && len(n.children) > 0 {
		copied.mover, copied.chances = game.Chance, chances
	}
	copied.children = nil
	for _, child := range n.children {
		copied.children = append(copied.children, child.withChance(locked))
	}
	return &copied
}

// checkValues compares each action's value with a walk from the nodes of its set.
func checkValues(t *testing.T, root *node, tree game.Tree, c engine.Certificate) {
	t.Helper()
	p := policyOf(tree, [2][]float64{c.RowBehaviour, c.ColBehaviour})
	values := policyOf(tree, [2][]float64{c.RowValues, c.ColValues})
	least, greatest := root.leaves()
	for player, d := range tree.Players {
		sets := root.responder(game.Mover(player), p).sets
		for k := range d.Sets() {
			for move, got := range values[d.Name(k)] {
				sum, reach := 0.0, 0.0
				for _, n := range sets[d.Name(k)] {
					sum, reach = sum+n.weight*n.children[move].value(p), reach+n.weight
				}
				want := float64(1-2*player) * sum / reach
				if math.IsNaN(got) != (reach == 0) || math.Abs(got-want) > 1e-12*max(-least, greatest) {
					t.Fatalf("%q, action %d is worth %v, want %v", d.Name(k), move, got, want)
				}
			}
		}
	}
}

func TestALockedSetIsAMoveOfChance(t *testing.T) {
	for seed := range uint64(150) {
		root, rng := randomTree(seed), rand.New(rand.NewPCG(seed, 31))
		g := gametest.Must(game.FromRules(t.Context(), root))
		tree, _ := game.AsTree(g)
		locked, o := policy{}, engine.Options{Minimize: seed%5 == 0, MaxIter: 1e6}
		for player, d := range tree.Players {
			share := []float64{0, 0.3, 1}[rng.IntN(3)]
			for k := range d.Sets() {
				chances := make([]float64, len(d.ActionNames(k)))
				for range 3 {
					chances[rng.IntN(len(chances))] += 1.0 / 3
				}
				if rng.Float64() < share {
					locked[d.Name(k)] = chances
					o.Locks = append(o.Locks, []engine.Lock{{Name: d.Name(k)}, {Player: game.Mover(player), Set: k}}[k%2])
					o.Locks[len(o.Locks)-1].Probabilities = chances
				}
			}
		}
		want := gametest.Must(engine.Solve(t.Context(), root.withChance(locked).normalForm().Game(), engine.Options{Delta: 1e-9, Minimize: o.Minimize}))
		least, greatest := root.leaves()
		free := gametest.Must(engine.Solve(t.Context(), g, engine.Options{Delta: 0.01}))
		for k, method := range treeMethods {
			t.Run(fmt.Sprint(seed, method), func(t *testing.T) {
				o.Method, o.Delta, o.RowStart = method, []float64{1e-9, 1e-4, 1e-4, 1e-9}[k], [][]float64{nil, free.RowStrategy}[seed%2]
				got := gametest.Must(engine.Solve(t.Context(), g, o))
				wantStatus(t, got, engine.Solved)
				tol := 1e-13 * max(-least, greatest)
				if got.Lower > want.Upper+tol || got.Upper < want.Lower-tol {
					t.Errorf("the value is in [%v, %v], want [%v, %v]", got.Lower, got.Upper, want.Lower, want.Upper)
				}
				played := policyOf(tree, [2][]float64{got.RowBehaviour, got.ColBehaviour})
				for name, chances := range locked {
					if distance(played[name], chances) > 1e-15 {
						t.Errorf("%q plays %v, not %v", name, played[name], chances)
					}
				}
				c := gametest.Must(engine.Verify(t.Context(), g, got.RowStrategy, got.ColStrategy, o))
				if math.Abs(c.Gap-got.Gap) > tol {
					t.Errorf("the gap is %v, and Verify finds %v", got.Gap, c.Gap)
				}
				if !o.Minimize {
					checkValues(t, root, tree, got.Certificate)
					response := policyOf(tree, [2][]float64{c.RowResponse, c.ColBehaviour})
					if earned := root.value(response); math.Abs(earned-c.Upper) > tol {
						t.Errorf("the best response earns %v, not %v", earned, c.Upper)
					}
				}
			})
		}
	}
}

func TestBadLocksAreRefusedWithTheirPlace(t *testing.T) {
	g := leduc(2)
	tree, _ := game.AsTree(g)
	name, even := tree.Players[0].Name(0), []float64{0.5, 0.5}
	for want, locks := range map[string][]engine.Lock{
		`names "nowhere", but no`:                              {{Name: "nowhere"}},
		"set 9999 of player 2":                                 {{Player: game.ColPlayer, Set: 9998}},
		fmt.Sprintf("%q of player 1 has 2 actions, but", name): {{Name: name, Probabilities: []float64{1}}},
		"sum to 0.9, not 1":                                    {{Probabilities: []float64{0.4, 0.5}}},
		"has the probability -1":                               {{Probabilities: []float64{-1, 2}}},
		"is locked twice":                                      {{Probabilities: even}, {Name: name, Probabilities: even}},
	} {
		if _, err := engine.Solve(t.Context(), g, engine.Options{Locks: locks}); !errors.As(err, new(*engine.OptionError)) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	first := gametest.Must(engine.Solve(t.Context(), g, engine.Options{Init: engine.InitFirst, Delta: 1}))
	if _, err := engine.Verify(t.Context(), g, first.RowStrategy, first.ColStrategy, engine.Options{Locks: []engine.Lock{{Probabilities: even}}}); err == nil || !strings.Contains(err.Error(), "breaks the lock") {
		t.Errorf("got %v", err)
	}
}

func TestRarelyReachedSetsPlayABestResponse(t *testing.T) {
	for _, ranks := range []int{3, 4, 6} {
		g := leduc(ranks)
		tree, _ := game.AsTree(g)
		for _, o := range []engine.Options{{}, {Delta: 1e-4}, {Delta: 1e-5}, {Delta: 1e-9}, {Method: engine.Interior}, {Method: engine.DCFR, Delta: 1e-5}, {Method: engine.PRM, Delta: 1e-5}} {
			got := gametest.Must(engine.Solve(t.Context(), g, o))
			wantStatus(t, got, engine.Solved)
			sloppy := 0
			for p, d := range tree.Players {
				plan, behaviour, values := [][]float64{got.RowStrategy, got.ColStrategy}[p], [][]float64{got.RowBehaviour, got.ColBehaviour}[p], [][]float64{got.RowValues, got.ColValues}[p]
				for k, parent := range d.Parent {
					own := values[d.First[k]:d.First[k+1]]
					if plan[parent] < 1e-5 && slices.Max(own)-vec.Dot(own, behaviour[d.First[k]:]) > 0.1 {
						sloppy++
					}
				}
			}
			if sloppy > 0 {
				t.Errorf("%d ranks, %s to %g: %d sets lose over 0.1", ranks, o.Method, o.Delta, sloppy)
			}
		}
	}
}
