package mtx

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

func read(t *testing.T, text string) (*input.Game, error) {
	src := gametest.Must(input.New(t.Context(), strings.NewReader(text), input.Settings{}))
	defer src.Close()
	return Read(src, false)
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

func TestMatrixMarketSymmetries(t *testing.T) {
	for text, want := range map[string]gametest.Payoffs{
		"array real symmetric\n2 2\n1\n2\n3\n":             {{1, 2}, {2, 3}},
		"array integer skew-symmetric\n3 3\n1\n2\n3\n":     {{0, -1, -2}, {1, 0, -3}, {2, 3, 0}},
		"coordinate pattern symmetric\n2 2 1\n2 1\n":       {{0, 1}, {1, 0}},
		"coordinate real skew-symmetric\n2 2 1\n2 1 1.5\n": {{0, -1.5}, {1.5, 0}},
	} {
		wantPayoffs(t, "%%MatrixMarket matrix "+text, want)
	}
}

func TestBadFilesNameTheirFault(t *testing.T) {
	const coordinate = "%%MatrixMarket matrix coordinate real general\n"
	wantRefusal(t, coordinate+"2 2 1\n3 1 5\n", "line 3")
	wantRefusal(t, coordinate+"2 2 2\n1 1 5\n", "truncated")
	wantRefusal(t, coordinate+"900000 900000 90000000000\n", "memory")
	wantRefusal(t, "%%MatrixMarket matrix array complex general\n1 1\n1 0\n", "complex")
}

func TestALongListOfCoordinatesStaysSparse(t *testing.T) {
	const head = "%%MatrixMarket matrix coordinate real skew-symmetric\n500000 500000 2\n"
	f := gametest.Must(read(t, head+"7 2 1.5\n499999 3 -2\n"))
	if a, ok := game.Compressed(f.Game); !ok || !slices.Equal(a.Index, []int32{6, 499998, 1, 2}) || !slices.Equal(a.F32, []float32{-1.5, 2, 1.5, -2}) {
		t.Errorf("got %v and %v", a.Index, a.F32)
	}
	wantRefusal(t, head+"7 2 1.5\n2 7 -1.5\n", "row 2, column 7")
	wantRefusal(t, head+"7 2 1.5\n500001 7 1\n", "line 4")
}
