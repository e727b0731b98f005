package nfg

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

func read(t *testing.T, text string) (*input.Game, error) {
	src := gametest.Must(input.New(t.Context(), strings.NewReader(text), input.Settings{}))
	defer src.Close()
	return Read(src, true)
}

func wantPayoffs(t *testing.T, text string, want gametest.Payoffs) *input.Game {
	t.Helper()
	g, err := read(t, text)
	if err != nil {
		t.Fatalf("%.60q: %v", text, err)
	}
	if got := gametest.Of(g.Game); !reflect.DeepEqual(got, want) {
		t.Errorf("%.60q: got %v, want %v", text, got, want)
	}
	return g
}

// wantRefusal wants one line that holds each of the parts.
func wantRefusal(t *testing.T, text string, parts ...string) {
	t.Helper()
	_, err := read(t, text)
	if err == nil || strings.Contains(err.Error(), "\n") || slices.ContainsFunc(parts, func(p string) bool { return !strings.Contains(err.Error(), p) }) {
		t.Errorf("%.60q: got %v, want an error with %q", text, err, parts)
	}
}

// The first player's strategy changes fastest, and the payoffs sum to 1.
const payoffs = "NFG 1 R \"t\" { \"A\" \"B\" } { 2 3 }\n\n1/10 9/10 3 -2 -1 2 .25 .75 2 -1 -4 5\n"

func TestPayoffsAreListedByColumns(t *testing.T) {
	g := wantPayoffs(t, payoffs, gametest.Payoffs{{0.1, -1, 2}, {3, 0.25, -4}})
	if g.Total != 1 || fmt.Sprint(g.Typed) != "[1/10 -1/1 2/1 3/1 1/4 -4/1]" {
		t.Errorf("a sum of %v, and the fractions %v", g.Total, g.Typed)
	}
}

func TestOutcomesAreSharedAndNumberZeroPaysNothing(t *testing.T) {
	g := wantPayoffs(t, `NFG 1 R "" { "A" "B" } { { "U" "D" } { "L" "R" } } "" { { "" 3, -3 } { "" -1, 1 } } 2 0 1 2`, gametest.Payoffs{{-1, 3}, {0, -1}})
	if !slices.Equal(g.RowLabels, []string{"U", "D"}) || !slices.Equal(g.ColLabels, []string{"L", "R"}) {
		t.Errorf("the labels are %q and %q", g.RowLabels, g.ColLabels)
	}
}

func TestBadFilesNameTheirFault(t *testing.T) {
	wantRefusal(t, strings.Replace(payoffs, "-4 5", "-4 6", 1), "sum")
	wantRefusal(t, strings.TrimSuffix(payoffs, "-4 5\n"), "truncated")
	wantRefusal(t, `NFG 1 R "" { "A" "B" "C" } { 1 1 1 } 0 0 0`, "3 players")
	wantRefusal(t, `NFG 1 R "" { "A" "B" } { 900000 900000 } 0 0`, "memory")
}
