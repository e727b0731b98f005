package input

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
)

// Decode returns a cell as UTF-8 without the space around it. A byte that is not
// UTF-8 is taken for Windows-1252.
func Decode(raw []byte) string {
	if !utf8.Valid(raw) {
		mended := make([]byte, 0, 2*len(raw))
		for len(raw) > 0 {
			r, size := firstRune(raw)
			mended, raw = utf8.AppendRune(mended, r), raw[size:]
		}
		raw = mended
	}
	return strings.TrimFunc(string(raw), isBlank)
}

// firstRune decodes a character of UTF-8, or else a byte of Windows-1252.
func firstRune(raw []byte) (r rune, size int) {
	r, size = utf8.DecodeRune(raw)
	if r == utf8.RuneError && size == 1 {
		r = charmap.Windows1252.DecodeByte(raw[0])
	}
	return r, size
}

// isBlank reports whether r is a space, a character without width that pasting leaves, or DOS's end of file.
func isBlank(r rune) bool {
	if r < utf8.RuneSelf {
		return isSpace(byte(r))
	}
	return unicode.IsSpace(r) || strings.ContainsRune("\u180e\u200b\u200e\u200f\u2060\ufeff", r)
}

// PlainSpaces returns text as UTF-8, with an ASCII space for each other kind.
func PlainSpaces(text []byte) []byte {
	plain := make([]byte, 0, len(text))
	for len(text) > 0 {
		r, size := firstRune(text)
		if r >= utf8.RuneSelf && isBlank(r) {
			r = ' '
		}
		plain, text = utf8.AppendRune(plain, r), text[size:]
	}
	return plain
}

// LooksWestern reports whether a label is likely to have been Windows-1252. Other
// code pages come out as runs of accents, or as letters and signs that are rare.
func LooksWestern(label string) bool {
	const common, longestRun = "àâäáãåæçéèêëíîïñóôöõøœúùûüß’‘“”–—…€°«»·×\u00a0", 2
	run, plain := 0, 0
	for _, r := range strings.ToLower(label) {
		if r < utf8.RuneSelf {
			run, plain = 0, plain+1
			continue
		}
		run++
		if run > longestRun || !strings.ContainsRune(common, r) {
			return false
		}
	}
	return plain > 0 || label == ""
}

// FindEncoding returns the encoding of a name such as windows-1251, cp932 or latin2.
func FindEncoding(name string) (encoding.Encoding, error) {
	name = strings.ToLower(name)
	if alias, ok := map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "latin-1": "latin1", "utf-8-sig": "utf-8"}[name]; ok {
		name = alias
	}
	if e, err := htmlindex.Get(name); err == nil && e != encoding.Replacement {
		return e, nil
	}
	if e, err := ianaindex.IANA.Encoding(name); err == nil && e != nil {
		return e, nil
	}
	return nil, fmt.Errorf("--encoding %q is unknown; give one such as utf-8, windows-1251, shift_jis or gbk", name)
}

// Quote shows a piece of the input in a message, short and on one line.
func Quote(s string) string {
	const longest = 40
	if runes := []rune(s); len(runes) > longest {
		s = string(runes[:longest]) + "…"
	}
	return strconv.Quote(s)
}

// QuoteAll is Quote for the first few of a list.
func QuoteAll(names []string) string {
	const most = 8
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, Quote(name))
	}
	if len(names) > most {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}
