package preflib

import (
	"reflect"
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

func TestEachPairOnABallotIsAMatch(t *testing.T) {
	const head = "# DATA TYPE: toc\n# ALTERNATIVE NAME 1: a\n# ALTERNATIVE NAME 2: b\n# ALTERNATIVE NAME 3: c\n"
	const ballots = head + "2: 1,2,3\n1: 3,{1,2}\n1: 2,3,1\n"
	wantPayoffs(t, ballots, gametest.Payoffs{{0.5, 0.625, 0.5}, {0.375, 0.5, 0.75}, {0.5, 0.25, 0.5}})
	if !Is([]byte(ballots), false) || Is([]byte("# a table\n1,2\n3,4\n"), false) {
		t.Error("the format is misjudged")
	}
}
