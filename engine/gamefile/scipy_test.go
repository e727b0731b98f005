package gamefile_test

import (
	"bytes"
	"os"
	"testing"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

// sciPyFile returns a file that SciPy 1.17 or NumPy wrote.
func sciPyFile(name string) []byte {
	return gametest.Must(os.ReadFile("testdata/scipy/" + name + ".npz"))
}

func TestSciPysFormats(t *testing.T) {
	for _, name := range []string{"csr", "csc", "coo", "dia", "bsr"} {
		wantContent(t, name, sciPyFile(name), gamefile.Options{}, content{payoffs: gametest.Payoffs{{0.5, 0, 2}, {0, 0.25, -4}}})
	}
	for name, want := range map[string]string{"nan": "row 2, column 3", "index": "(2, 1), outside the 2×3", "shape": "4 offsets"} {
		wantRefusal(t, string(sciPyFile(name)), gamefile.Options{}, want)
	}
}

func TestASparseGameReadsBack(t *testing.T) {
	g := game.Transpose(gametest.Must(game.Generate(t.Context(), game.Spec{Family: game.Network, Rows: 40, Cols: 70, Degree: 3})))
	var file bytes.Buffer
	gametest.Must(0, gamefile.WriteSparse(t.Context(), &file, g))
	wantContent(t, "written", file.Bytes(), gamefile.Options{}, content{payoffs: gametest.Of(g)})
}
