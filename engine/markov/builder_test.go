package markov_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine/internal/sysmem"
	"github.com/dgfast/dgfast/engine/markov"
)

func wantRefusal(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v, want an error with %q", err, text)
	}
}

func wantArrays(t *testing.T, g *markov.Game, err error, want markov.Arrays) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	if got := g.Description(); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestBuilderJoinsParts(t *testing.T) {
	var b markov.Builder
	plain := markov.Arrays{RowActions: []int32{1}, ColActions: []int32{1}, Rewards: []float64{1}, First: []int64{0, 1}, Next: []int32{2}, Chances: []float64{0.5}}
	named := markov.Arrays{
		RowActions: []int32{2}, ColActions: []int32{1}, Rewards: []float64{2, 3}, First: []int64{0, 0, 1}, Next: []int32{0}, Chances: []float64{1},
		StateNames: []string{"s"}, RowActionNames: []string{"a", "b"},
	}
	if err := errors.Join(b.Add(plain), b.Add(named), b.Add(plain)); err != nil {
		t.Fatal(err)
	}
	named.First = nil
	wantRefusal(t, b.Add(named), "2 cells")
	g, err := b.Finish(t.Context(), 0.5, nil)
	wantArrays(t, g, err, markov.Arrays{
		RowActions: []int32{1, 2, 1}, ColActions: []int32{1, 1, 1}, Rewards: []float64{1, 2, 3, 1}, First: []int64{0, 1, 1, 2, 3},
		Next: []int32{2, 0, 2}, Chances: []float64{0.5, 1, 0.5}, Discount: 0.5, Start: []float64{1, 0, 0},
		StateNames: []string{"", "s", ""}, RowActionNames: []string{"", "a", "b", ""},
	})
}

func goTo[S comparable](states ...S) markov.Stage[S] {
	var cells []markov.Cell[S]
	for _, to := range states {
		cells = append(cells, markov.Cell[S]{Moves: []markov.Move[S]{{Chance: 1, To: to}}})
	}
	return markov.Stage[S]{Cells: [][]markov.Cell[S]{cells}}
}

func TestRulesMergeEqualStates(t *testing.T) {
	g, states, err := markov.FromRules(t.Context(), markov.Rules[int]{Start: 2, Discount: 0.5, Stage: func(s int) markov.Stage[int] { return goTo((s+1)%3, 0) }})
	wantArrays(t, g, err, markov.Arrays{
		RowActions: []int32{1, 1, 1}, ColActions: []int32{2, 2, 2}, Rewards: make([]float64, 6), First: []int64{0, 1, 2, 3, 4, 5, 6},
		Next: []int32{1, 1, 2, 1, 0, 1}, Chances: slices.Repeat([]float64{1}, 6), Discount: 0.5, Start: []float64{1, 0, 0},
	})
	if !slices.Equal(states, []int{2, 0, 1}) {
		t.Errorf("the states are %v", states)
	}
}

func TestFaultyRulesAreRefused(t *testing.T) {
	type stage = markov.Stage[float64]
	for want, rules := range map[string]func(float64) stage{
		`state "far": the rules panicked: runtime error`: func(s float64) stage { return goTo([]float64{1}[int(s)]) },
		"not equal to itself":                            func(float64) stage { return goTo(math.NaN()) },
		`state "near": it has no cells`:                  func(float64) stage { return stage{} },
		"row 1 has 0 cells":                              func(float64) stage { return stage{Cells: [][]markov.Cell[float64]{{{}}, {}}} },
		"0 and 2 names":                                  func(float64) stage { return stage{Cells: goTo(0.0).Cells, ColNames: []string{"a", "b"}} },
		"of memory":                                      func(s float64) stage { return goTo(s+1, s+2) },
	} {
		name := func(s float64) string { return map[bool]string{true: "near", false: "far"}[s == 0] }
		_, _, err := markov.FromRules(t.Context(), markov.Rules[float64]{Stage: rules, Name: name, Memory: 1 << 20})
		wantRefusal(t, err, want)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, _, err := markov.FromRules(ctx, markov.Rules[int]{Stage: func(s int) markov.Stage[int] { cancel(); return goTo(s + 1) }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

func TestTensor(t *testing.T) {
	dense := markov.Tensor{States: 2, Rows: 2, Cols: 1, Transitions: []float64{0.5, 0.5, 0, 1, 0, 0, 0.25, 0}, Rewards: []float64{3, 4, 0, 2}, RowNames: []string{"a", "b"}}
	want := markov.Arrays{
		RowActions: []int32{2, 2}, ColActions: []int32{1, 1}, Rewards: []float64{3, 4, 0, 2}, First: []int64{0, 2, 3, 3, 4},
		Next: []int32{0, 1, 1, 0}, Chances: []float64{0.5, 0.5, 1, 0.25}, Start: []float64{1, 0}, RowActionNames: []string{"a", "b", "a", "b"},
	}
	g, err := markov.FromTensor(t.Context(), dense)
	wantArrays(t, g, err, want)
	dense.NextRewards = []float64{2, 4, math.NaN(), 4, 7, 7, 8, 7}
	_, err = markov.FromTensor(t.Context(), dense)
	wantRefusal(t, err, "either 4 rewards or 8")
	dense.Rewards = nil
	g, err = markov.FromTensor(t.Context(), dense)
	wantArrays(t, g, err, want)
	dense.Transitions[4] = -1
	_, err = markov.FromTensor(t.Context(), dense)
	wantRefusal(t, err, `state "1", actions "a" and "0": the chance of going to state "0" is -1`)
}

func TestSoccer(t *testing.T) {
	g, err := markov.Soccer(t.Context(), 4, 0.9)
	if err != nil {
		t.Fatal(err)
	}
	const squares, stay, east, west = 20, 0, 3, 4
	a := g.Description()
	state := func(a, b, ball int32) int32 { return 2*(a*squares+b) + ball }
	for name, c := range map[string]struct {
		from, row, col int32
		reward         float64
		next           []int32
		chances        []float64
	}{
		"a goal":                {state(17, 0, 0), east, stay, 1, nil, nil},
		"a goal conceded":       {state(17, 2, 1), stay, west, -1, nil, nil},
		"wide of the goal":      {state(16, 0, 0), east, stay, 0, []int32{state(16, 0, 0)}, []float64{1}},
		"a tackle":              {state(5, 9, 0), east, stay, 0, []int32{state(5, 9, 1)}, []float64{1}},
		"a race for a square":   {state(5, 13, 0), east, west, 0, []int32{state(5, 9, 1), state(9, 13, 0)}, []float64{0.5, 0.5}},
		"the ball, then a shot": {state(17, 13, 1), east, east, 0.5, []int32{state(17, 13, 0)}, []float64{0.5}},
	} {
		cell := 25*c.from + 5*c.row + c.col
		from, to := a.First[cell], a.First[cell+1]
		if a.Rewards[cell] != c.reward || !slices.Equal(a.Next[from:to], c.next) || !slices.Equal(a.Chances[from:to], c.chances) {
			t.Errorf("%s pays %v, and leads to %v with %v", name, a.Rewards[cell], a.Next[from:to], a.Chances[from:to])
		}
	}
	if g.States() != 800 || a.Start[state(6, 13, 0)] != 0.5 || a.Start[state(6, 13, 1)] != 0.5 {
		t.Errorf("%d states, and the start is %d", g.States(), slices.Index(a.Start, 0.5))
	}
	for _, height := range []int{200, 1 << 40} {
		if _, err := markov.Soccer(t.Context(), height, 0.9); !errors.Is(err, sysmem.ErrShort) {
			t.Errorf("height %d: %v", height, err)
		}
	}
}
