package gamefile

import (
	"bytes"
	"slices"
)

// delimiters lists what may separate cells, in order of preference. The space
// stands for any run of spaces and tabs.
const delimiters = "\t;|, "

// split cuts a line into cells.
func split(l line, delimiter byte) record {
	r, text := record{line: l.number}, l.text
	if trimmed := bytes.TrimLeft(text, " \t"); bytes.HasPrefix(trimmed, []byte("# ")) {
		r.cells = []string{decodeCell(trimmed)}
		return r
	}
	padding, ends := " ", string(delimiter)
	if delimiter != '\t' {
		padding = " \t"
	}
	if delimiter == ' ' {
		ends = padding
	}
	for {
		text = bytes.TrimLeft(text, padding)
		cell, rest := unquote(text)
		end := bytes.IndexAny(rest, ends)
		if end < 0 {
			r.cells = append(r.cells, decodeCell(append(cell, rest...)))
			return r
		}
		r.cells, text = append(r.cells, decodeCell(append(cell, rest[:end]...))), rest[end+1:]
	}
}

// unquote takes a quoted part from the start of text, if there is one.
func unquote(text []byte) (content, rest []byte) {
	if len(text) == 0 || text[0] != '"' {
		return nil, text
	}
	for rest = text[1:]; ; rest = rest[1:] {
		part, after, closed := bytes.Cut(rest, []byte(`"`))
		if !closed {
			return nil, text
		}
		if content, rest = append(content, part...), after; len(rest) == 0 || rest[0] != '"' {
			return content, rest
		}
		content = append(content, '"')
	}
}

// detectDelimiter returns the delimiter under which the lines hold most numbers.
func detectDelimiter(lines []line) byte {
	const sampleBytes = 1 << 11
	lines = slices.DeleteFunc(slices.Clone(lines), func(l line) bool {
		text := bytes.TrimSpace(l.text)
		return len(text) == 0 || bytes.HasPrefix(text, []byte("# "))
	})
	// The last lines are the least likely to be titles.
	lines = lines[max(0, len(lines)-headRecords):]
	best, bestScore, cleanTabs := byte(','), 0, false
	for _, delimiter := range []byte(delimiters) {
		score, several, faults := 0, 0, 0
		for _, l := range lines {
			sample := line{text: l.text[:min(len(l.text), sampleBytes)]}
			r := split(sample, delimiter)
			if len(sample.text) < len(l.text) && len(r.cells) > 1 {
				r.cells = r.cells[:len(r.cells)-1] // the cell that was cut
			}
			if payoffs, texts := r.census(); payoffs > 0 && !r.isComment() {
				score, several, faults = score+max(0, payoffs-texts), several+min(1, r.width()-1), faults+texts
			}
		}
		if delimiter == '\t' {
			cleanTabs = faults <= 1 && 2*several > len(lines)
		}
		// Spaces would also cut a label such as "Bot 2" from between tabs.
		if several > 0 && score > bestScore && (delimiter != ' ' || !cleanTabs) {
			best, bestScore = delimiter, score
		}
	}
	if bestScore == 0 {
		return commonestDelimiter(lines)
	}
	return best
}

// commonestDelimiter serves a single column, and a table so faulty that all that
// is left to do is to name the cell.
func commonestDelimiter(lines []line) byte {
	for _, delimiter := range []byte("\t;") {
		if len(lines) > 0 && bytes.IndexByte(lines[len(lines)-1].text, delimiter) >= 0 {
			return delimiter
		}
	}
	return ','
}
