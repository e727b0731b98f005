package gamefile_test

import (
	"math"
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
