package pgn

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/list"
)

var start = regexp.MustCompile(`^(\s|[%;#].*|\{[^}"]*\})*\[\s*[A-Za-z]\w*\s+"[^\r\n]*"\s*\]`)

// Is reports whether a file starts with a tag, after any comments.
func Is(head []byte) bool { return start.Match(head) }

// longestTag is far beyond the 255 characters of the standard.
const longestTag = 1 << 16

// state is what the next byte is a part of.
type state uint8

const (
	moves state = iota
	tag
	braceComment
	lineComment
)

// reader holds one game's tags at a time.
type reader struct {
	src    *input.Source
	ledger *list.Ledger

	state        state
	line, opened int // the present line, and that of the open tag or comment
	previous     byte
	text         []byte // of the open tag, or the start of a line in a comment
	quoted       bool
	game         game
	nameless     int
}

type game struct {
	white, black, result string
	seen                 map[string]bool
	moved                bool
	line                 int
}

// Read streams the games into a Ledger.
func Read(src *input.Source, s list.Settings) (*input.Game, error) {
	r := reader{src: src, ledger: list.NewLedger(s), line: 1, previous: '\n', game: game{seen: map[string]bool{}}}
	for chunk := make([]byte, 1<<16); ; {
		n, err := src.Read(chunk)
		if bad := r.scan(chunk[:n]); bad != nil {
			return nil, bad
		}
		if err != nil {
			break
		}
	}
	switch {
	case src.Failure != nil:
		return nil, src.Failure
	case r.state == tag, r.state == braceComment:
		return nil, fmt.Errorf("line %d: the file ends within a tag or a comment; it is truncated, so copy or save it again", r.opened)
	}
	if err := r.endGame(); err != nil {
		return nil, err
	}
	g, err := r.ledger.Game()
	if err == nil && r.nameless > 0 {
		g.Warn("%d games lack a player's name, and are skipped", r.nameless)
	}
	return g, err
}

func (r *reader) scan(chunk []byte) (err error) {
	for _, c := range chunk {
		ends, fresh := c == '\n' || c == '\r', r.previous == '\n' || r.previous == '\r'
		switch r.state {
		case moves:
			r.inMoves(c, fresh)
		case tag:
			err = r.inTag(c, ends)
		case braceComment:
			err = r.inComment(c, fresh)
		case lineComment:
			if ends {
				r.state = moves
			}
		}
		if err != nil {
			return err
		}
		if c == '\r' || c == '\n' && r.previous != '\r' {
			r.line++
		}
		r.previous = c
	}
	return nil
}

func (r *reader) inMoves(c byte, fresh bool) {
	switch {
	case c == '[':
		r.state, r.opened, r.text, r.quoted = tag, r.line, r.text[:0], false
	case c == '{':
		r.state, r.opened, r.text = braceComment, r.line, r.text[:0]
	case c == ';', fresh && (c == '%' || c == '#'):
		r.state = lineComment
	case c > ' ' && c < utf8.RuneSelf:
		r.game.moved = true
	}
}

// inComment refuses a comment that runs into the next game, which would be lost with it.
func (r *reader) inComment(c byte, fresh bool) error {
	const opening = `[White "`
	switch {
	case c == '}':
		r.state = moves
	case fresh && c == '[':
		r.text = append(r.text[:0], c)
	case len(r.text) > 0 && c == opening[len(r.text)]:
		if r.text = append(r.text, c); len(r.text) == len(opening) {
			return fmt.Errorf("line %d: the comment runs into the next game; close it with }", r.opened)
		}
	default:
		r.text = r.text[:0]
	}
	return nil
}

// inTag ends a tag at a bracket after a quote, since programs forget to escape the quotes in a name.
func (r *reader) inTag(c byte, ends bool) error {
	switch {
	case c == ']' && (!r.quoted || closed(r.text)):
		r.state = moves
		return r.takeTag()
	case ends && !r.quoted && r.game.moved: // a bracket among the moves
		r.state = moves
	case ends, len(r.text) > longestTag:
		return fmt.Errorf(`line %d: the tag is not closed; write it as [Name "value"]`, r.opened)
	default:
		r.text, r.quoted = append(r.text, c), r.quoted || c == '"'
	}
	return nil
}

func closed(text []byte) bool {
	text = bytes.TrimRight(text, " \t")
	return text[len(text)-1] == '"' && bytes.IndexByte(text, '"') < len(text)-1
}

var escapes = strings.NewReplacer(`\"`, `"`, `\\`, `\`)

func (r *reader) takeTag() error {
	key, value, ok := bytes.Cut(bytes.TrimSpace(r.text), []byte(`"`))
	if !ok {
		return nil
	}
	var field *string
	name := ""
	switch key = bytes.TrimSpace(key); {
	case bytes.EqualFold(key, []byte("White")):
		name, field = "White", &r.game.white
	case bytes.EqualFold(key, []byte("Black")):
		name, field = "Black", &r.game.black
	case bytes.EqualFold(key, []byte("Result")):
		name, field = "Result", &r.game.result
	case string(key) == "Event":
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
		*field = escapes.Replace(input.Decode(value[:len(value)-1]))
	}
	return nil
}

func (r *reader) endGame() error {
	g := r.game
	clear(g.seen)
	r.game = game{seen: g.seen}
	switch score, known := grid.Verdict(g.result); {
	case g.line == 0:
	case !known:
		r.ledger.Unfinished++
	case g.white == "" || g.white == "?" || g.black == "" || g.black == "?":
		r.nameless++
	default:
		if err := r.ledger.Enter(r.ledger.Player(g.white), r.ledger.Player(g.black), score, 1); err != nil {
			return fmt.Errorf("line %d: %w", g.line, err)
		}
	}
	return nil
}
