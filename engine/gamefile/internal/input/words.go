package input

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// longestToken bounds a word or a string.
const longestToken = LongestQuote

// Words reads the formats in which line breaks are only space, and keeps
// count of the lines for its messages.
type Words struct {
	Src      *Source
	breaks   int
	previous byte
	word     []byte
}

// Next consumes a byte, and returns 0 at the end.
func (r *Words) Next() byte {
	c, err := r.Src.ReadByte()
	if err != nil {
		return 0
	}
	if c == '\r' || c == '\n' && r.previous != '\r' {
		r.breaks++
	}
	r.previous = c
	return max(c, 1)
}

// PeekByte returns the next byte, or 0 at the end.
func (r *Words) PeekByte() byte {
	c, err := r.Src.ReadByte()
	if err != nil {
		return 0
	}
	_ = r.Src.UnreadByte() // cannot fail after a read
	return max(c, 1)
}

func isSpace(c byte) bool { return c == ' ' || c >= '\t' && c <= '\r' || c == '\x1a' }

// peekWide returns the bytes of the next character, which is not ASCII, and whether it is space.
func (r *Words) peekWide() (size int, space bool) {
	next, _ := r.Src.Peek(utf8.UTFMax) // a failure comes back with the next read
	c, size := firstRune(next)
	return size, isBlank(c)
}

// Peek skips space of any kind and returns the next byte, or 0 at the end.
func (r *Words) Peek() byte {
	for {
		c := r.PeekByte()
		size, space := 1, isSpace(c)
		if c >= utf8.RuneSelf {
			size, space = r.peekWide()
		}
		if !space {
			return c
		}
		for range size {
			r.Next()
		}
	}
}

// Take consumes c if it comes next, after any space.
func (r *Words) Take(c byte) bool { return r.Peek() == c && r.Next() == c }

// Read returns the next run of bytes that are neither space nor in stops.
func (r *Words) Read(stops string) string {
	r.word = r.word[:0]
	for c := r.Peek(); c != 0 && !isSpace(c) && strings.IndexByte(stops, c) < 0 && len(r.word) < longestToken; c = r.PeekByte() {
		size, space := 1, false
		if c >= utf8.RuneSelf {
			size, space = r.peekWide()
		}
		if space {
			break
		}
		for range size {
			r.word = append(r.word, r.Next())
		}
	}
	return string(r.word)
}

// Quoted returns the string that comes next, up to a quote that no backslash
// escapes. The escapes are left in.
func (r *Words) Quoted(what, remedy string) (string, error) {
	if !r.Take('"') {
		return "", r.Unexpected("", what+" in quotes", remedy)
	}
	r.word = r.word[:0]
	for escaped := false; len(r.word) < longestToken; {
		c := r.Next()
		if c == 0 {
			break
		}
		if c == '"' && !escaped {
			r.Src.Guessed = r.Src.Guessed || !utf8.Valid(r.word)
			return Decode(r.word), nil
		}
		r.word, escaped = append(r.word, c), c == '\\' && !escaped
	}
	return "", r.Unexpected("", "the closing quote of "+what, remedy)
}

// Line returns the number of the line that is being read.
func (r *Words) Line() int { return r.breaks + 1 }

func (r *Words) Fail(format string, args ...any) error {
	return fmt.Errorf("line %d: %w", r.Line(), fmt.Errorf(format, args...))
}

// Unexpected reports a word that was read, or else what comes next.
func (r *Words) Unexpected(word, want, remedy string) error {
	if word == "" {
		word = r.Read("")
	}
	if word == "" {
		return r.Fail("the file ends where %s is due; it is truncated, so copy or save it again", want)
	}
	return r.Fail("found %s where %s is due; %s", Quote(word), want, remedy)
}

// End refuses anything but the end of the file.
func (r *Words) End(remedy string) error {
	if r.Peek() != 0 {
		return r.Unexpected("", "the end of the file", remedy)
	}
	return r.Src.Failure
}
