package pgn

import (
	"fmt"
	"regexp"
	"unicode/utf8"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/list"
)

var start = regexp.MustCompile(`^(\s|[%;#].*|\{[^}"]*\})*\[\s*[A-Za-z]\w*\s*"([^\r\n]*|[^"\[]*)"\s*\]`)

// Is reports whether a file starts with a tag, after any comments.
func Is(head []byte) bool { return start.Match(head) }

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
	quoted       bool   // the tag's value has begun
	wrapped      bool   // the tag has had only space since a line ended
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
	for more := true; more; {
		chunk, err := src.Peek(src.Reader.Size())
		n := len(chunk)
		more = err == nil
		if more {
			n -= lookahead
		}
		if err := r.scan(chunk, n); err != nil {
			return nil, err
		}
		_, _ = src.Discard(n) // cannot fail after the peek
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

// scan reads the first n bytes of a chunk.
func (r *reader) scan(chunk []byte, n int) (err error) {
	for at, c := range chunk[:n] {
		ends, fresh := c == '\n' || c == '\r', r.previous == '\n' || r.previous == '\r'
		switch r.state {
		case moves:
			r.inMoves(c, fresh)
		case tag:
			err = r.inTag(c, ends, chunk[at+1:min(at+1+lookahead, len(chunk))])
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
		r.state, r.opened, r.text, r.quoted, r.wrapped = tag, r.line, r.text[:0], false, false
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
	const opening = `[White"`
	switch {
	case c == '}':
		r.state = moves
	case fresh && c == '[':
		r.text = append(r.text[:0], c)
	case len(r.text) > 0 && (c == ' ' || c == '\t' || c >= utf8.RuneSelf): // spaces may part the tag's words
	case len(r.text) > 0 && c == opening[len(r.text)]:
		r.text = append(r.text, c)
		if len(r.text) == len(opening) {
			return fmt.Errorf("line %d: the comment runs into the next game; close it with }", r.opened)
		}
	default:
		r.text = r.text[:0]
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
