package text

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

func read(t *testing.T, text string) (*input.Game, error) {
	src := gametest.Must(input.New(t.Context(), strings.NewReader(text), input.Settings{}))
	defer src.Close()
	return Read(src, Settings{}, func(d grid.Dialect) (grid.Builder, error) { return grid.NewTable(src, d, grid.Settings{}) })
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

func TestSplitMindsQuotes(t *testing.T) {
	for line, want := range map[string][]string{
		`a,b,,c`: {"a", "b", "", "c"}, `"a,b",c`: {"a,b", "c"}, `"say ""x""",1`: {`say "x"`, "1"}, ` a , b `: {"a", "b"},
	} {
		if r := Split(input.Line{Number: 7, Text: []byte(line)}, ','); r.Line != 7 || !slices.Equal(r.Cells, want) {
			t.Errorf("%s: got %q on line %d", line, r.Cells, r.Line)
		}
	}
}

func TestTheDelimiterIsDetected(t *testing.T) {
	for _, text := range []string{
		"0.5,-1\n3,0.25\n", "0,5;-1\n3;0,25", "0.5\t-1\r\n3\t0.25\r\n", "# a note\n  0.5   -1\n  3  0.25\n", "| L | R |\n|---|---|\n| 0.5 | -1 |\n| 3 | 0.25 |\n",
	} {
		wantPayoffs(t, text, gametest.Payoffs{{0.5, -1}, {3, 0.25}})
	}
}

func TestAFaultIsPlacedFromOne(t *testing.T) {
	wantRefusal(t, "1,2,3\n4,5,6\n7,eight,9\n", "line 3, column 2", "eight")
}
