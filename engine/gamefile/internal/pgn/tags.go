package pgn

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
)

const (
	// longestTag is far beyond the 255 characters of the standard.
	longestTag = 1 << 16
	// lookahead is how many bytes after a bracket or a line's end may show that a tag goes on.
	lookahead = 1 << 9
)

var (
	tagStart   = regexp.MustCompile(`^\s*[A-Za-z]\w*\s*"`)
	tagEnd     = regexp.MustCompile(`^\s*\]`)
	valueEnd   = regexp.MustCompile(`^([^"\[\\]|\\.)*"\s*\]`)
	nextQuote  = regexp.MustCompile(`^([^"\\\r\n{;]|\\.)*"`)
	anotherTag = regexp.MustCompile(`\[\s*\w+\s*"$`)
)

// inTag takes a byte of a tag, before those ahead.
func (r *reader) inTag(c byte, ends bool, ahead []byte) error {
	switch {
	case c == ']' && (!r.quoted || r.closed() && !r.valueGoesOn(ahead)):
		r.state = moves
		return r.takeTag()
	case len(r.text) <= longestTag && !ends:
		if r.wrapped && (c == ' ' || c == '\t') {
			return nil
		}
		r.text, r.quoted, r.wrapped = append(r.text, c), r.quoted || c == '"', false
	case len(r.text) <= longestTag && (r.wrapped || r.spansLines(ahead)):
		r.text, r.wrapped = append(bytes.TrimRight(r.text, " \t"), ' '), true
	case ends && !r.quoted && r.game.moved: // a bracket among the moves
		r.state = moves
	default:
		return fmt.Errorf(`line %d: the tag is not closed; write it as [Name "value"]`, r.opened)
	}
	return nil
}

// closed reports whether the tag ends in a quote other than its first. Any such will do, since programs
// forget to escape the quotes in a name.
func (r *reader) closed() bool {
	tail := r.tail()
	last := bytes.LastIndexByte(tail, '"')
	return last >= 0 && input.Decode(tail[last+1:]) == "" && len(r.text)-len(tail)+last > bytes.IndexByte(r.text, '"')
}

// tail is the end of the open tag. Looking no further back keeps the work linear.
func (r *reader) tail() []byte { return r.text[max(0, len(r.text)-lookahead):] }

// valueGoesOn reports whether a quote and a bracket are a part of the value. They may be if the quote is escaped,
// or the value has opened a bracket. They are if the line has another quote, which starts no tag: programs
// also forget to escape a backslash.
func (r *reader) valueGoesOn(ahead []byte) bool {
	value := r.tail()
	value = value[:bytes.LastIndexByte(value, '"')]
	escaped := (len(value)-len(bytes.TrimRight(value, `\`)))%2 == 1
	if !escaped && bytes.LastIndexByte(value, '[') <= bytes.LastIndexByte(value, ']') {
		return false
	}
	rest := nextQuote.Find(input.PlainSpaces(ahead))
	return rest != nil && !anotherTag.Match(rest)
}

// spansLines reports whether the next lines hold what the tag still lacks.
func (r *reader) spansLines(ahead []byte) bool {
	ahead = input.PlainSpaces(ahead)
	if !r.quoted {
		return tagStart.Match(append(append(input.PlainSpaces(r.text), ' '), ahead...))
	}
	if r.closed() {
		return tagEnd.Match(ahead)
	}
	return valueEnd.Match(ahead)
}

var escapes = strings.NewReplacer(`\"`, `"`, `\\`, `\`)

func (r *reader) takeTag() error {
	key, value, ok := bytes.Cut(r.text, []byte(`"`))
	if !ok {
		return nil
	}
	var field *string
	name := ""
	switch key := input.Decode(key); {
	case strings.EqualFold(key, "White"):
		name, field = "White", &r.game.white
	case strings.EqualFold(key, "Black"):
		name, field = "Black", &r.game.black
	case strings.EqualFold(key, "Result"):
		name, field = "Result", &r.game.result
	case key == "Event":
		name = "Event"
	}
	if r.game.moved || r.game.seen[name] {
		if err := r.endGame(); err != nil {
			return err
		}
	}
	if r.game.line == 0 {
		r.game.line = r.opened
	}
	if name != "" {
		r.game.seen[name] = true
	}
	if field != nil {
		r.src.Guessed = r.src.Guessed || !utf8.Valid(value)
		*field = escapes.Replace(input.Decode(value[:bytes.LastIndexByte(value, '"')]))
	}
	return nil
}
