package efg

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
)

const efgHead = "EFG 2 R \"\" { \"A\" \"B\" }\n"

func read(t *testing.T, text string, memory int64) (*input.Game, error) {
	src := gametest.Must(input.New(t.Context(), strings.NewReader(text), input.Settings{Memory: memory}))
	defer src.Close()
	return Read(src, 1)
}

// wantRefusal wants one line that holds each of the parts.
func wantRefusal(t *testing.T, text string, parts ...string) {
	t.Helper()
	_, err := read(t, text, 0)
	if err == nil || strings.Contains(err.Error(), "\n") || slices.ContainsFunc(parts, func(p string) bool { return !strings.Contains(err.Error(), p) }) {
		t.Errorf("%.60q: got %v, want an error with %q", text, err, parts)
	}
}

// Chance hides a coin from A, who guesses it. B never moves.
func TestAPayoffIsALeafTimesItsChance(t *testing.T) {
	g := gametest.Must(read(t, efgHead+`c "" 1 "" { "h" 1/4 "t" 3/4 } 0
p "" 1 1 "guess" { "heads" "tails" } 0 t "" 1 "" { 8 -8 } t "" 2 "" { -4 4 }
p "" 1 1 0 t "" 3 "" { 0 0 } t "" 1`, 0))
	tree, _ := game.AsTree(g.Game)
	if got := gametest.Of(g.Game); !reflect.DeepEqual(got, gametest.Payoffs{{0}, {2}, {5}}) || tree.Range != 12 || tree.Players[0].Name(0) != "guess" {
		t.Errorf("got %v, with a range of %v", got, tree.Range)
	}
}

const twoWays = "c \"\" 1 \"\" { \"\" 1/2 \"\" 1/2 } 0\n"

var badEFGs = []struct{ nodes, place, cause string }{
	{"", "line 2", "truncated"},
	{twoWays + `t "" 0`, "line 3", "truncated"},
	{"t \"\" 0\nt \"\" 0", "line 3", "nodes follow"},
	{`x "" 0`, "line 2", `"x"`},
	{"p \"odd\" 3 1 \"\" { \"\" } 0\n", `line 2, node "odd"`, "player 3"},
	{twoWays + "t \"\" 1 \"\" { 1 2 }\nt \"\" 0\n\n\n", "line 4", "sum of 0 at this leaf, and of 3"},
	{twoWays + "t \"\" 1 \"\" { 1e308 -1e308 }\nt \"\" 2 \"\" { 1e308 -1e307 }", "line 4", "sum"},
	{"p \"\" 1 1 \"\" { \"\" } 1 \"\" { 1 1e308 }\nt \"\" 1", "line 3", "float64"},
	{"p \"\" 1 1 \"exit\" { \"\" \"\" } 0\np \"again\" 1 1 0\nt \"\" 0", `line 3, node "again"`, `recall: the information set "exit"`},
	{"c \"\" 1 \"\" { \"\" 0.5 \"\" 0.49 } 0\nt \"\" 0", "line 2", "add up to 0.99"},
	{"c \"\" 1 \"\" { \"\" 2 \"\" -1 } 0\nt \"\" 0", "line 2", "a chance is -1"},
	{`c "" 1 "" { "" 1/0 } 0`, "line 2", `"1/0"`},
	{`c "" 1 "" { "" 0,5 "" 0,5 } 0`, "line 2", `",5"`},
	{twoWays + `c "" 1 "" { "" 1 } 0`, "line 3", "other probabilities"},
	{"c \"\" 1 0\nt \"\" 0", "line 2", "no actions yet"},
	{"p \"\" 1 1 0\nt \"\" 0", "line 2", "no actions yet"},
	{twoWays + "p \"\" 1 1 \"\" { \"a\" } 0 t \"\" 0\np \"\" 1 1 \"\" { \"a\" \"b\" } 0", "line 4", "2 actions here, and 1 before"},
	{twoWays + "p \"\" 1 1 \"\" { \"a\" \"b\" } 0 t \"\" 0 t \"\" 0\np \"\" 1 1 \"\" { \"b\" \"a\" } 0", "line 4", `"b" in another place`},
	{"t \"\" 1\n\n", "line 2", "no payoffs yet"},
	{`t "" 1 "" { 1,5 -1,5 }`, "line 2", "4 payoffs"},
	{`t "" 1 "" { nan 0 }`, "line 2", `"nan"`},
	{twoWays + "t \"\" 1 \"\" { 1 -1 }\nt \"\" 1 \"\" { 2 -2 }", "line 4", "other payoffs"},
}

func TestBadTreesAreRefusedAtTheirNode(t *testing.T) {
	for _, c := range badEFGs {
		wantRefusal(t, efgHead+c.nodes, c.place+":", c.cause)
	}
	wantRefusal(t, `EFG 2 R "" { "A" "B" "C" } t "" 0`, "line 1", "3 players")
}

func TestATreeTooLargeIsRefusedWithItsSize(t *testing.T) {
	const nodes = 40000
	for _, node := range []string{
		"p \"\" 1 %d \"\" { \"\" \"\" } 0 t \"\" 0\n", "c \"\" %d \"\" { \"\" 1 } 0\n", "p \"\" 1 %d \"" + strings.Repeat("long ", 100) + "\" { \"\" } 0\n",
	} {
		text := []byte(efgHead)
		for k := range nodes {
			text = fmt.Appendf(text, node, k)
		}
		_, err := read(t, string(text)+`t "" 0`, 2<<20)
		if !errors.Is(err, sysmem.ErrShort) || !strings.Contains(err.Error(), "so far") {
			t.Errorf("%.30q: %v", node, err)
		}
	}
}

func FuzzNodes(f *testing.F) {
	for _, c := range badEFGs {
		f.Add(c.nodes)
	}
	f.Fuzz(func(t *testing.T, nodes string) {
		if g, err := read(t, efgHead+nodes, 4<<20); err != nil {
			if strings.Contains(err.Error(), "\n") {
				t.Errorf("an error of several lines: %q", err)
			}
		} else if _, isTree := game.AsTree(g.Game); !isTree {
			t.Error("no error and no tree")
		}
	})
}
