package tables

import "testing"

func TestUsersTextIsInert(t *testing.T) {
	for text, want := range map[string][2]string{
		"my_way.py":   {"my_way.py", "my_way.py"},
		"_a_ *b*|[c]": {`\_a\_ \*b\*\|\[c]`, "_a_ *b*|[c]"},
		" =1;+2\n-3":  {" =1;+2 -3", " '=1;'+2 -3"},
		"a\x1b\xff":   {"a��", "a��"},
	} {
		if got := [2]string{Markdown(text), Spreadsheet(text)}; got != want {
			t.Errorf("%q: got %q", text, got)
		}
	}
}
