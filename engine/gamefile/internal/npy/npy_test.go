package npy

import (
	"bytes"
	"reflect"
	"slices"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio"
	"gonum.org/v1/gonum/mat"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

func read(t *testing.T, text string) (*input.Game, error) {
	src := gametest.Must(input.New(t.Context(), strings.NewReader(text), input.Settings{}))
	defer src.Close()
	return Read(src)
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

// npyio is the independent writer and reader.
func TestNpyioAgreesBothWays(t *testing.T) {
	want, entries := gametest.Payoffs{{0.1, -1, 2}, {3, 0.25, -4}}, []float64{0.1, -1, 2, 3, 0.25, -4}
	var theirs strings.Builder
	gametest.Must(0, npyio.Write(&theirs, mat.NewDense(2, 3, entries)))
	wantPayoffs(t, theirs.String(), want)

	var back mat.Dense
	preamble := Preamble(NativeFloat(false), 2, 3)
	err := npyio.Read(bytes.NewReader(slices.Concat(preamble, input.Reinterpret[byte](entries))), &back)
	if err != nil || !mat.Equal(&back, mat.NewDense(2, 3, entries)) || len(preamble)%64 != 0 {
		t.Errorf("npyio read %v after a preamble of %d bytes: %v", back, len(preamble), err)
	}
}

func TestBadArraysNameTheirFault(t *testing.T) {
	wantRefusal(t, string(Preamble("|O", 2, 3)), "pickle")
	wantRefusal(t, string(Preamble("<c16", 2, 3)), "not real")
	wantRefusal(t, string(Preamble("<f8", 3, 3, 4)), "shape")
	wantRefusal(t, string(Preamble("<f8", 1000000, 1000000)), "8 TB")
	wantRefusal(t, string(Preamble("<f8", 2, 3))+strings.Repeat("\x00", 47), "truncated")
}
