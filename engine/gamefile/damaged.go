package gamefile

import (
	"bytes"
	"fmt"
	"regexp"
)

// gambitHeader is what follows NFG or EFG: a title and a brace, or a version and its letter.
const gambitHeader = `\s*([\d.]*\s*[RDrd]?\s*["“„'].*\{|[\d.]+\s*[RDrd] *(["“„'{\r\n]|$))`

// traces lists lines that only some other format has, with how a file of that format starts.
var traces = []struct {
	line         *regexp.Regexp
	format, form string
}{
	{lineStart(`(?i:NFG)` + gambitHeader + `|\{ *\{ *["“]`), "a Gambit .nfg file", `NFG 1 R "title"`},
	{lineStart(`(?i:EFG)` + gambitHeader + `|[cpt] +"[^"\r\n]*" +\d+ .*\{`), "a Gambit .efg file", `EFG 2 R "title"`},
	{lineStart(`(?i:%* *Matrix *Market *matrix|%+ *(MatrixMarket|\S* *matrix +(array|coordinate) ))`), "a MatrixMarket file", "%%MatrixMarket matrix"},
	{lineStart(`\[ *(Event|White|Black|Result) *["“„']`), "a PGN file", `a tag such as [Event "name"]`},
	{lineStart(`#? *ALTERNATIVE NAME \d+ *:|\d+: +[\d{][\d{} ]*,[\d{}, ]+\s+\d+: +[\d{]`), "a PrefLib file", "# DATA TYPE: soc"},
}

// lineStart matches at the start of a line, after the quote that a spreadsheet may have put around it.
func lineStart(pattern string) *regexp.Regexp {
	return regexp.MustCompile(`^[ \t]*"?(` + pattern + `)`)
}

// refuseDamaged keeps a file that has failed as its own format from being read as a table, which
// would take its header for titles and solve what is left.
func refuseDamaged(head []byte) error {
	const longest = 1 << 9 // of a line and the next, as far as they are looked at
	for line := 1; len(head) > 0; line++ {
		for _, t := range traces {
			if t.line.Match(head[:min(len(head), longest)]) {
				return fmt.Errorf("line %d: this looks like %s, but does not start as one; start it with %s, with plain quotes, "+
					"or give --range if it is a table", line, t.format, t.form)
			}
		}
		end := bytes.IndexAny(head, "\r\n")
		if end < 0 {
			break
		}
		if bytes.HasPrefix(head[end:], []byte("\r\n")) {
			end++
		}
		head = head[end+1:]
	}
	return nil
}
