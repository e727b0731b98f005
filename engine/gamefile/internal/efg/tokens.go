package efg

import (
	"strconv"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

const remedy = "correct the .efg file"

func (r *reader) unexpected(word, want string) {
	if r.err == nil {
		r.err = r.Unexpected(word, want, remedy)
	}
}

var escapes = strings.NewReplacer(`\"`, `"`, `\\`, `\`)

func (r *reader) text(what string) (text string) {
	if r.err == nil {
		text, r.err = r.Quoted(what, remedy)
	}
	if strings.Contains(text, `\`) {
		return escapes.Replace(text)
	}
	return text
}

// description reads the name of a set or an outcome, and reports whether a list follows. Either may be left out.
func (r *reader) description(what string) (name string, listed bool) {
	if r.Peek() == '"' {
		name = r.text(what)
	}
	return name, r.Peek() == '{'
}

func (r *reader) whole(what string) int {
	word := r.Read(`"{},`)
	n, err := strconv.Atoi(word)
	if err != nil || n < 0 {
		r.unexpected(word, what)
	}
	return n
}

func (r *reader) number(what string) float64 {
	word := r.Read(`"{},`)
	top, bottom, isFraction := strings.Cut(word, "/")
	value, ok := number.Plain(top)
	if isFraction && ok {
		if _, ok = number.Plain(bottom); ok {
			value, _, ok = number.Parse(word, '.')
		}
	}
	if !ok || !number.Finite(value) {
		r.unexpected(word, what)
	}
	return value
}

// braced calls item until the closing brace.
func (r *reader) braced(item func()) {
	if !r.Take('{') {
		r.unexpected("", "{")
	}
	for r.err == nil && !r.Take('}') {
		item()
	}
}
