package input

import (
	"compress/gzip"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine/internal/gametest"
)

func source(t *testing.T, text string, s Settings) *Source {
	src := gametest.Must(New(t.Context(), strings.NewReader(text), s))
	t.Cleanup(src.Close)
	src.DecodeText()
	return src
}

func TestCompressionAndEncodingComeOff(t *testing.T) {
	var zipped strings.Builder
	w := gzip.NewWriter(&zipped)
	gametest.Must(w.Write([]byte("я,1")))
	gametest.Must(0, w.Close())
	for text, encoding := range map[string]string{
		"я,1": "", "\ufeffя,1": "", zipped.String(): "", "\xff\xfe\x4f\x04,\x001\x00": "", "\xfe\xff\x04\x4f\x00,\x001": "", "\xff,1": "windows-1251",
	} {
		if got, err := source(t, text, Settings{Encoding: encoding}).All(0.5); err != nil || string(got) != "я,1" {
			t.Errorf("%q became %q, %v", text, got, err)
		}
	}
}

func TestLinesEndAnyWayButNotWithinQuotes(t *testing.T) {
	for _, batch := range []int{3, 1000} {
		var got []string
		lines := NewLines(source(t, "a\nb\r\n\"c\nd\",e\rf", Settings{}), batch)
		for some := gametest.Must(lines.Next()); len(some) > 0; some = gametest.Must(lines.Next()) {
			for _, l := range some {
				got = append(got, fmt.Sprintf("%d %s", l.Number, l.Text))
			}
		}
		if want := []string{"1 a", "2 b", "3 \"c\nd\",e", "5 f"}; !slices.Equal(got, want) {
			t.Errorf("in batches of %d: %q", batch, got)
		}
	}
}

func TestWordsCountTheirLines(t *testing.T) {
	w := Words{Src: source(t, "one\n\n{ \"a \\\" b\" two}", Settings{})}
	first, opened := w.Read("{}"), w.Take('{')
	quoted, err := w.Quoted("a name", "")
	if second := w.Read("{}"); first != "one" || !opened || quoted != `a \" b` || err != nil || second != "two" || w.Line() != 3 {
		t.Errorf("read %q, %q and %q, to line %d: %v", first, quoted, second, w.Line(), err)
	}
	if !w.Take('}') || w.End("") != nil || (&Words{Src: source(t, " more", Settings{})}).End("") == nil {
		t.Error("the end is misjudged")
	}
}

func TestAnIncompleteRowIsDroppedAndNamed(t *testing.T) {
	var g Game
	c := Cells{Rows: 3, Cols: 2, Entries: []float64{1, 2, math.NaN(), 4, 5, 6}, RowLabels: []string{"a", "b", "c"}}
	err := c.DropIncomplete(Rows, &g)
	if err != nil || c.Rows != 2 || !slices.Equal(c.Entries[:4], []float64{1, 2, 5, 6}) || !slices.Equal(c.RowLabels, []string{"a", "c"}) {
		t.Errorf("got %+v, %v", c, err)
	}
	if len(g.Warnings) != 1 || !strings.Contains(g.Warnings[0], `"b"`) {
		t.Errorf("the warnings are %q", g.Warnings)
	}
}
