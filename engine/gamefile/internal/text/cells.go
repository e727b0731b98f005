package text

import (
	"bytes"
	"slices"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

// Split cuts a line into cells. A comment is one cell.
func Split(l input.Line, delimiter byte) grid.Record {
	if trimmed := bytes.TrimLeft(l.Text, " \t"); bytes.HasPrefix(trimmed, []byte("# ")) {
		return grid.Record{Line: l.Number, Cells: []string{input.Decode(trimmed)}}
	}
	return splitAny(l, delimiter)
}

// splitAny also cuts a line that starts like a comment.
func splitAny(l input.Line, delimiter byte) grid.Record {
	r, text := grid.Record{Line: l.Number}, l.Text
	if bytes.HasPrefix(bytes.TrimLeft(text, " \t"), []byte("```")) && (delimiter == ' ' || bytes.IndexByte(text, delimiter) < 0) { // the fence around a pasted table
		return r
	}
	r.Cells = make([]string, 0, bytes.Count(text[:min(len(text), 256)], []byte{delimiter})+1)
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
		if cell == nil && len(text) > 0 && (text[0] == '(' || text[0] == '[') {
			cell, rest = unbracket(text)
		}
		end := bytes.IndexAny(rest, ends)
		tail := rest
		if end >= 0 {
			tail = rest[:end]
		}
		if cell != nil {
			tail = append(cell, tail...)
		}
		r.Cells = append(r.Cells, input.Decode(tail))
		if end < 0 {
			return r
		}
		text = rest[end+1:]
	}
}

// unbracket takes a pair in brackets from the start of text, whatever separates its halves.
func unbracket(text []byte) (content, rest []byte) {
	const longest = 100
	end := bytes.IndexAny(text[:min(len(text), longest)], ")]") + 1
	if _, _, _, ok := number.Pair(string(text[:end])); !ok {
		return nil, text
	}
	return slices.Clone(text[:end]), text[end:]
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
		content, rest = append(content, part...), after
		if len(rest) == 0 || rest[0] != '"' {
			return content, rest
		}
		content = append(content, '"')
	}
}

// detectDelimiter returns the delimiter under which the lines hold most numbers.
func detectDelimiter(lines []input.Line) byte {
	const sampleBytes = 1 << 11
	lines = slices.DeleteFunc(slices.Clone(lines), func(l input.Line) bool {
		text := bytes.TrimSpace(l.Text)
		return len(text) == 0 || bytes.HasPrefix(text, []byte("# "))
	})
	// The last lines are the least likely to be titles.
	lines = lines[max(0, len(lines)-grid.HeadRecords):]
	best, bestScore, cleanTabs := byte(','), 0, false
	for _, delimiter := range []byte(input.Delimiters) {
		score, several, faults := 0, 0, 0
		for _, l := range lines {
			sample := input.Line{Text: l.Text[:min(len(l.Text), sampleBytes)]}
			r := Split(sample, delimiter)
			if len(sample.Text) < len(l.Text) && len(r.Cells) > 1 {
				r.Cells = r.Cells[:len(r.Cells)-1] // the cell that was cut
			}
			if payoffs, texts := surePairs(r).Census(); payoffs > 0 && !r.IsComment() {
				score, several, faults = score+max(0, payoffs-texts), several+min(1, r.Width()-1), faults+texts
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

// surePairs makes numbers of the cells that can only be pairs, unless their halves could
// be cells of their own.
func surePairs(r grid.Record) grid.Record {
	for c, cell := range r.Cells {
		if _, _, sure, ok := number.Pair(cell); ok && sure && (len(r.Cells) > 1 && !strings.HasSuffix(r.Cells[0], ",") && !strings.ContainsAny(cell, ";|") || strings.ContainsAny(cell, "([")) {
			r.Cells[c] = "0"
		}
	}
	return r
}

// steadiestDelimiter returns the first delimiter that cuts most lines of a list alike.
func steadiestDelimiter(lines []input.Line) byte {
	lines = lines[:min(len(lines), grid.HeadRecords)]
	best, most := byte(','), 0
	for _, delimiter := range []byte(input.Delimiters) {
		votes := map[int]int{}
		for _, l := range lines {
			if count := len(Split(l, delimiter).Cells); count > 1 && (delimiter != ' ' || 2*most < len(lines)) {
				votes[count]++
				if votes[count] > most {
					best, most = delimiter, votes[count]
				}
			}
		}
	}
	return best
}

// commonestDelimiter serves a single column, and a table so faulty that all that
// is left to do is to name the cell.
func commonestDelimiter(lines []input.Line) byte {
	for _, delimiter := range []byte("\t;") {
		if len(lines) > 0 && bytes.IndexByte(lines[len(lines)-1].Text, delimiter) >= 0 {
			return delimiter
		}
	}
	return ','
}
