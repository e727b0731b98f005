package gamefile

import (
	"fmt"
	"strings"
)

// longestToken bounds a word or a string.
const longestToken = 1 << 20

// wordReader reads the formats in which line breaks are only space, and keeps
// count of the lines for its messages.
type wordReader struct {
	src      *source
	breaks   int
	previous byte
	word     []byte
}

// next consumes a byte, and returns 0 at the end.
func (r *wordReader) next() byte {
	c, err := r.src.ReadByte()
	if err != nil {
		return 0
	}
	if c == '\r' || c == '\n' && r.previous != '\r' {
		r.breaks++
	}
	r.previous = c
	return max(c, 1)
}

// peekByte returns the next byte, or 0 at the end.
func (r *wordReader) peekByte() byte {
	c, err := r.src.ReadByte()
	if err != nil {
		return 0
	}
	_ = r.src.UnreadByte() // cannot fail after a read
	return max(c, 1)
}

func isSpace(c byte) bool { return c == ' ' || c >= '\t' && c <= '\r' || c == '\x1a' }

// peek skips space and returns the next byte, or 0 at the end.
func (r *wordReader) peek() byte {
	for isSpace(r.peekByte()) {
		r.next()
	}
	return r.peekByte()
}

// take consumes c if it comes next, after any space.
func (r *wordReader) take(c byte) bool { return r.peek() == c && r.next() == c }

// read returns the next run of bytes that are neither space nor in stops.
func (r *wordReader) read(stops string) string {
	r.word = r.word[:0]
	for c := r.peek(); c != 0 && !isSpace(c) && strings.IndexByte(stops, c) < 0 && len(r.word) < longestToken; c = r.peekByte() {
		r.word = append(r.word, r.next())
	}
	return string(r.word)
}

// quoted returns the string that comes next, up to a quote that no backslash
// escapes. The escapes are left in.
func (r *wordReader) quoted(what, remedy string) (string, error) {
	if !r.take('"') {
		return "", r.unexpected("", what+" in quotes", remedy)
	}
	r.word = r.word[:0]
	for escaped := false; len(r.word) < longestToken; {
		c := r.next()
		if c == 0 {
			break
		}
		if c == '"' && !escaped {
			return decodeCell(r.word), nil
		}
		r.word, escaped = append(r.word, c), c == '\\' && !escaped
	}
	return "", r.unexpected("", "the closing quote of "+what, remedy)
}

func (r *wordReader) fail(format string, args ...any) error {
	return fmt.Errorf("line %d: %w", r.breaks+1, fmt.Errorf(format, args...))
}

// unexpected reports a word that was read, or else what comes next.
func (r *wordReader) unexpected(word, want, remedy string) error {
	if word == "" {
		word = r.read("")
	}
	if word == "" {
		return r.fail("the file ends where %s is due; it is truncated, so copy or save it again", want)
	}
	return r.fail("found %s where %s is due; %s", quote(word), want, remedy)
}

// end refuses anything but the end of the file.
func (r *wordReader) end(remedy string) error {
	if r.peek() != 0 {
		return r.unexpected("", "the end of the file", remedy)
	}
	return r.src.failure
}
