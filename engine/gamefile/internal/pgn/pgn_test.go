package pgn

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/list"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

func read(t *testing.T, text string) (*input.Game, error) {
	src := gametest.Must(input.New(t.Context(), strings.NewReader(text), input.Settings{}))
	defer src.Close()
	return Read(src, list.Settings{})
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

// taggings are ways to write a game's first tag, with the name that each gives.
var taggings = map[string]string{
	`[White"a"]`: "a", "[White\n  \"a\"]": "a", "[\r\nWhite \"a\"\r\n\r\n]": "a", "[White \"Ann\n  Lee\"]": "Ann Lee",
	`[White "a [\"x\"] b"]`: `a ["x"] b`, `[White "a [\"x\"] [\"y\"]"]`: `a ["x"] ["y"]`, `[White "a ["x"]"]`: `a ["x"]`, `[White "a \"]"]`: `a "]`,
	`[White "a "x" b"]`: `a "x" b`, `[White "a\\"]`: `a\`, `[Site "C:\"] [White "a"]`: "a", "[Site \"C:\\\"]\n[White \"a\"]": "a",
	`[Site "x [y"][White "a"]`: "a", `[White "a [1]"]`: "a [1]",
}

func TestTagsInEverySpelling(t *testing.T) {
	for tag, name := range taggings {
		game := tag + "\n[Black \"b\"]\n[Result \"1-0\"]\n\n1. e4 [\n1-0\n\n"
		// So many games put a tag across the edge of the reader's buffer.
		text := strings.Repeat(game, 3000) + strings.Repeat(strings.Replace(game, "1-0", "0-1", 1), 1000)
		g, names := wantPayoffs(t, text, gametest.Payoffs{{0.5, 0.75}, {0.25, 0.5}}), []string{name, "b"}
		if !Is([]byte(game)) || !slices.Equal(g.RowLabels, names) || !slices.Equal(g.ColLabels, names) || g.Warnings != nil {
			t.Errorf("%q: the players are %q, with the warnings %q", tag, g.RowLabels, g.Warnings)
		}
	}
}

func TestADrawIsHalfAndAnUnfinishedGameNothing(t *testing.T) {
	game := func(white, black, result string) string {
		return fmt.Sprintf("[White %q]\n[Black %q]\n[Result %q]\n\n%[3]s\n\n", white, black, result)
	}
	wantPayoffs(t, game("a", "b", "1/2-1/2")+game("b", "a", "1-0")+game("a", "b", "*"), gametest.Payoffs{{0.5, 0.25}, {0.75, 0.5}})
	if Is([]byte("[[1, 2], [3, 4]]")) {
		t.Error("JSON passes for PGN")
	}
}

func FuzzTag(f *testing.F) {
	for tag := range taggings {
		f.Add(tag)
	}
	f.Fuzz(func(t *testing.T, tag string) {
		if g, err := read(t, tag+"\n[Black \"b\"]\n[Result \"1-0\"]\n\n1-0\n"); err != nil {
			if strings.Contains(err.Error(), "\n") {
				t.Errorf("an error of several lines: %q", err)
			}
		} else if rows, cols := g.Game.Size(); len(g.RowLabels) != rows || rows != cols {
			t.Errorf("%d×%d with %d names", rows, cols, len(g.RowLabels))
		}
	})
}
