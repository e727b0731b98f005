package gamefile_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

const efgHead = "EFG 2 R \"\" { \"A\" \"B\" }\n"

// Spellings of one game, whose value is 1/3: a player who may hold a high card raises or gives up.
const (
	bluffEFG = efgHead + `"a comment"
c "" 1 "deal" { "high" 1/2 "low" 1/2 } 0
p "" 1 1 "high" { "raise" "give up" } 0
p "" 2 1 "raised" { "call" "fold" } 0
t "" 1 "" { 2, -2 }
t "" 2 "" { 1, -1 }
t "" 3 "" { -1, 1 }
p "" 1 2 "low" { "raise" "give up" } 0
p "" 2 1 "raised" { "call" "fold" } 0
t "" 4 "" { -2, 2 }
t "" 2 "" { 1, -1 }
t "" 3 "" { -1, 1 }
`
	// This one has outcomes above the leaves, a sum of 3, and sets and outcomes that are described once.
	terseEFG = `EFG 2 D "a \"title\"
of two lines" {"A""B"} c "" 7 "" {"" .5 "" 5e-1 "never" 0} 9 "ante" {-1 +4}
p "" 1 30 "" {"" ""} 0 p "" 2 5 "" {"" ""} 1 "" {2,-2,} t "" 2 "" {2/2 -1.0} t "" 0 t "" 0
p "" 1 4 "" {"" ""} 0 p "" 2 5 0 t "" 3 "" {-1 1} t "" 1 t "" 0 t "" 0`
	// This one leaves out names, or gives only those, and has payoffs for outcome 0.
	namelessEFG = efgHead + `c "" 1 { "" 1/2 "" 1/2 } 0 p "" 1 1 { "" "" } 0 p "" 2 1 { "" "" } 0 t "" 0 { 2 -2 } t "" 1 { 1 -1 } t "" 0 "" { -1 1 }
p "" 1 2 { "" "" } 0 p "" 2 1 "raised" 0 t "" 2 { -2 2 } t "" 1 "fold" t "" 3 { -1 1 }`
	openSpielEFG = `EFG 2 R "bluff()" { "Pl0" "Pl1" } 
c "" 1 "" { "Deal:0" 0.4999999999999999 "Deal:1" 0.4999999999999999  } 0
 p "0" 1 1 "" { "Bet" "Pass"  } 0
  p "0 b" 2 1 "" { "Bet" "Pass"  } 0
   t "0 bb" 1 "" { 2.0 -2.0 }
   t "0 bp" 2 "" { 1.0 -1.0 }
  t "0 p" 3 "" { -1.0 1.0 }
 p "1" 1 2 "" { "Bet" "Pass"  } 0
  p "1 b" 2 1 "" { "Bet" "Pass"  } 0
   t "1 bb" 4 "" { -2.0 2.0 }
   t "1 bp" 5 "" { 1.0 -1.0 }
  t "1 p" 6 "" { -1.0 1.0 }
`
)

func readTree(t *testing.T, text string) *gamefile.File {
	t.Helper()
	f, err := gamefile.Read(t.Context(), strings.NewReader(text), gamefile.Options{})
	if err != nil {
		t.Fatalf("%.60q: %v", text, err)
	}
	return f
}

func TestEverySpellingOfATree(t *testing.T) {
	for text, total := range map[string]float64{
		bluffEFG: 0, terseEFG: 3, openSpielEFG: 0, namelessEFG: 0, gzipped(bluffEFG): 0, "\ufeff" + strings.ReplaceAll(bluffEFG, "\n", "\r\n"): 0,
	} {
		f := readTree(t, text)
		tree, _ := game.AsTree(f.Game)
		r := gametest.Must(engine.Solve(t.Context(), f.Game, engine.Options{Gap: 1e-9}))
		if f.Format != "efg" || f.Total != total || f.Warnings != nil || tree.Range != 4 || math.Abs(r.Value-1.0/3) > 1e-9 {
			t.Errorf("%.40q: %s with a sum of %v, a range of %v and a value of %v; %q", text, f.Format, f.Total, tree.Range, r.Value, f.Warnings)
		}
	}
}

func TestDoubtfulTreesGetAWarning(t *testing.T) {
	for text, want := range map[string]string{bluffEFG + "the end": "after the tree", strings.Replace(bluffEFG, `"call"`, `"see"`, 1): "line 10"} {
		if f := readTree(t, text); len(f.Warnings) != 1 || !strings.Contains(f.Warnings[0], want) {
			t.Errorf("got %q, want %q", f.Warnings, want)
		}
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
		wantRefusal(t, efgHead+c.nodes, gamefile.Options{}, c.place+":", c.cause)
	}
	wantRefusal(t, `EFG 2 R "" { "A" "B" "C" } t "" 0`, gamefile.Options{}, "line 1", "3 players")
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
		_, err := read(slices.Concat(text, []byte(`t "" 0`)), gamefile.Options{Memory: 2 << 20})
		if !errors.Is(err, engine.ErrNoMemory) || !strings.Contains(err.Error(), "so far") {
			t.Errorf("%.30q: %v", node, err)
		}
	}
}
