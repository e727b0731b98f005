package preflib

import (
	"regexp"
	"strconv"
	"strings"
)

var (
	start = regexp.MustCompile(`^\s*(#[^\r\n]*\s+)*#\s*(DATA +TYPE\s*:\s*(?i:soc|soi|toc|toi|cat|wmd)\b|` +
		`(?i:NUMBER +ALTERNATIVES\s*:|ALTERNATIVE +NAME +\d+\s*:))`)
	oldStart = regexp.MustCompile(`^\s*\d+[ \t]*[\r\n]\s*\d+ *,`)
	// totals is the line that ends the old header: voters, votes and distinct orders.
	totals = regexp.MustCompile(`^\s*\d+ *, *\d+ *, *\d+\s*$`)
)

// Is reports whether a file starts with PrefLib's header, or with that of its files before 2022.
// more says that the file goes on after head.
func Is(head []byte, more bool) bool { return start.Match(head) || isOld(head, more) }

// isOld looks for a count, numbered lines and the totals. A name may be anything, and the names may outlast head.
func isOld(head []byte, more bool) bool {
	if !oldStart.Match(head) {
		return false
	}
	lines := strings.FieldsFunc(string(head), func(r rune) bool { return r == '\n' || r == '\r' })
	if more {
		lines = lines[:len(lines)-1] // it may be cut short
	}
	names, previous, consecutive := -1, 0, true // the count is no name
	for _, line := range lines {
		if strings.TrimSpace(line) == "" {
			continue
		}
		if names > 0 && totals.MatchString(line) {
			return true
		}
		first, _, named := strings.Cut(line, ",")
		number, err := strconv.Atoi(strings.TrimSpace(first))
		if err != nil || names >= 0 && (!named || totals.MatchString(line)) {
			return false
		}
		consecutive = consecutive && (names < 0 || names == 0 && number <= 1 || number == previous+1)
		names, previous = names+1, number
	}
	return more && consecutive && names > 1
}
