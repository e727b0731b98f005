package gamefile_test

import (
	"bytes"
	"context"
	"flag"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

func TestMain(m *testing.M) {
	gametest.Seed()
	flag.Parse()
	os.Exit(m.Run())
}

// content is what a file says.
type content struct {
	payoffs    gametest.Payoffs
	rows, cols []string
}

func (c content) equal(o content) bool {
	return reflect.DeepEqual(c.payoffs, o.payoffs) && slices.Equal(c.rows, o.rows) && slices.Equal(c.cols, o.cols)
}

func contentOf(f *gamefile.File, err error) (content, error) {
	if err != nil {
		return content{}, err
	}
	c := content{gametest.Of(f.Game), f.RowLabels, f.ColLabels}
	return c, f.Close()
}

func read(data []byte, o gamefile.Options) (content, error) {
	return contentOf(gamefile.Read(context.Background(), bytes.NewReader(data), o))
}

// wantContent reads data as a stream and as a file.
func wantContent(t *testing.T, name string, data []byte, o gamefile.Options, want content) {
	t.Helper()
	if got, err := read(data, o); err != nil || !got.equal(want) {
		t.Errorf("%s: got %v, %v; want %v", name, got, err, want)
	}
	path := filepath.Join(t.TempDir(), "game")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	if got, err := contentOf(gamefile.Open(t.Context(), path, o)); err != nil || !got.equal(want) {
		t.Errorf("%s, from a file: got %v, %v", name, got, err)
	}
}

// wantRefusal wants one line that holds each of the parts.
func wantRefusal(t *testing.T, data string, o gamefile.Options, parts ...string) {
	t.Helper()
	got, err := read([]byte(data), o)
	if err == nil || strings.Contains(err.Error(), "\n") || slices.ContainsFunc(parts, func(p string) bool { return !strings.Contains(err.Error(), p) }) {
		t.Errorf("%.60q: got %v, %v; want an error with %q", data, got, err, parts)
	}
}

var (
	plain    = content{payoffs: gametest.Payoffs{{0.5, -1, 2}, {3, 0.25, -4}}}
	labelled = content{plain.payoffs, []string{"Up", "Café"}, []string{"L", "M", "R"}}
)
