package tables

import (
	"strings"
	"testing"
)

func TestColumnsAlignByCharacters(t *testing.T) {
	var text strings.Builder
	if err := Print(&text, "title", [][]string{{"δ", "ratio"}, {"0.01", "2×"}}); err != nil {
		t.Fatal(err)
	}
	if want := "\n## title\n\n| δ    | ratio |\n| ---- | ----- |\n| 0.01 | 2×    |\n"; text.String() != want {
		t.Errorf("got %q", text.String())
	}
}

func TestNoClaimsPrintNothing(t *testing.T) {
	var text strings.Builder
	if err := PrintClaims(&text, nil); err != nil || text.Len() > 0 {
		t.Errorf("got %q, %v", text.String(), err)
	}
}

func TestFiguresHaveThreeDigits(t *testing.T) {
	for x, want := range map[float64]string{0.012345: "0.0123", 999.4: "999", 999.6: "1000", 123456: "123456"} {
		if got := Figure(x); got != want {
			t.Errorf("%v gave %s", x, got)
		}
	}
}
