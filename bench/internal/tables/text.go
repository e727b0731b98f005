package tables

import (
	"regexp"
	"strings"
	"unicode"
)

// Printable replaces what would move the cursor, turn the text around or be invalid in XML.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\n' || r == '\t':
			return ' '
		case r == 0xFFFE || r == 0xFFFF || unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control):
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// An underscore inside a word is not markup.
var markup = regexp.MustCompile("[\\\\|<\\[*`&~$]|\\b_|_\\b")

// Markdown escapes a user's text for a table or a list.
func Markdown(text string) string { return markup.ReplaceAllString(Printable(text), `\$0`) }

// A European spreadsheet also starts a cell after a semicolon.
var formula = regexp.MustCompile(`((?:^|;)[ "]*)([=+@-])`)

// Spreadsheet puts an apostrophe before what a spreadsheet would take for a formula.
func Spreadsheet(text string) string { return formula.ReplaceAllString(Printable(text), "$1'$2") }
