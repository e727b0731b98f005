package jsonfile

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

func TestAMatrixInEveryShape(t *testing.T) {
	for text, cols := range map[string][]string{
		`[[0.5, -1], [3, 25e-2]]`:                           nil,
		"[0.5, -1]\n[3, 0.25]\n":                            nil,
		`{"note": "x", "payoffs": [[0.5, -1], [3, 0.25]]}`:  nil,
		`[{"L": 0.5, "R": -1}, {"R": 0.25, "L": 3}]`:        {"L", "R"},
		`{"cols": ["L", "R"], "R": [[0.5, -1], [3, 0.25]]}`: {"L", "R"},
	} {
		if g := wantPayoffs(t, text, gametest.Payoffs{{0.5, -1}, {3, 0.25}}); !slices.Equal(g.ColLabels, cols) {
			t.Errorf("%s: the columns are %q", text, g.ColLabels)
		}
	}
}

func TestBadFilesNameTheirFault(t *testing.T) {
	wantRefusal(t, "[[1, 2], [3]]", "row 2")
	wantRefusal(t, "[[1, 2], [3, NaN]]", "NaN")
	wantRefusal(t, "[[null, 2], [3, 4]]", "--labels")
	wantRefusal(t, "[[1, 2], [3, 4]", "truncated")
	wantRefusal(t, `{"a": [[1, 2], [3, 4]], "b": [[5, 6], [7, 8]]}`, "--key")
}
