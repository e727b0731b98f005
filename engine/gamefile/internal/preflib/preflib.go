package preflib

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/list"
)

type reader struct {
	ledger *list.Ledger
	// players maps the file's numbers to the Ledger's.
	players      map[int]int32
	names        map[string]bool
	alternatives int   // as declared
	voters       int64 // as declared
	counted      int64

	old, headed bool // the file is in the old format; and its header has ended
	ballot      []place
}

// place is an alternative on a ballot. Those of one rank are tied.
type place struct {
	player int32
	rank   int
}

// Read streams the ballots into a Ledger.
func Read(src *input.Source, s list.Settings) (*input.Game, error) {
	head, _ := src.Opening()
	r := reader{ledger: list.NewLedger(s), players: map[int]int32{}, names: map[string]bool{}, old: !start.Match(head)}
	for lines := input.NewLines(src, 1<<20); ; {
		batch, err := lines.Next()
		if err != nil {
			return nil, err
		}
		if len(batch) == 0 {
			break
		}
		for _, l := range batch {
			if err := errors.Join(src.Ctx.Err(), r.line(input.Decode(l.Text))); err != nil {
				return nil, fmt.Errorf("line %d: %w", l.Number, err)
			}
		}
	}
	g, err := r.ledger.Game()
	if err == nil && r.voters != 0 && r.voters != r.counted {
		g.Warn("the header counts %d voters, but the ballots %d; the file may be truncated", r.voters, r.counted)
	}
	return g, err
}

func plain(text string) string { return string(input.PlainSpaces([]byte(text))) }

func (r *reader) line(text string) error {
	switch comment, isHeader := strings.CutPrefix(text, "#"); {
	case text == "":
		return nil
	case isHeader:
		key, value, _ := strings.Cut(comment, ":")
		return r.header(strings.ToUpper(strings.Join(strings.Fields(plain(key)), " ")), input.Decode([]byte(value)))
	case r.old && !r.headed:
		return r.oldHeader(text)
	}
	separator := map[bool]string{false: ":", true: ","}[r.old]
	times, order, _ := strings.Cut(plain(text), separator)
	count, err := strconv.ParseInt(strings.TrimSpace(times), 10, 54)
	if err != nil || count < 0 {
		return fmt.Errorf("%s is no ballot; write the voters, %q and their order, as in 5%s 2,{1,3}", input.Quote(text), separator, separator)
	}
	if err := r.parse(order); err != nil {
		return err
	}
	r.counted = min(r.counted+count, list.MostMatches)
	return r.enter(count)
}

func (r *reader) header(key, value string) error {
	switch number, isName := strings.CutPrefix(key, "ALTERNATIVE NAME "); {
	case isName:
		return r.name(number, value)
	case key == "DATA TYPE" && !slices.Contains([]string{"soc", "soi", "toc", "toi"}, strings.ToLower(value)):
		return fmt.Errorf("this is PrefLib's type %s, which holds no orders; give a soc, soi, toc or toi file", input.Quote(value))
	case key == "NUMBER ALTERNATIVES":
		r.alternatives, _ = strconv.Atoi(value) // without it, only those with names count
	case key == "NUMBER VOTERS":
		r.voters, _ = strconv.ParseInt(value, 10, 64)
	}
	return nil
}

// oldHeader takes the number of alternatives, then a line for each, and then the totals.
func (r *reader) oldHeader(text string) error {
	first, rest, _ := strings.Cut(text, ",")
	isTotals := totals.MatchString(plain(text))
	switch {
	case r.alternatives == 0:
		return r.header("NUMBER ALTERNATIVES", strings.TrimSpace(plain(first)))
	case len(r.players) < r.alternatives && isTotals && first != strconv.Itoa(len(r.players)+1):
		return fmt.Errorf("the totals come after %d alternatives, but the first line counts %d; correct it", len(r.players), r.alternatives)
	case len(r.players) < r.alternatives:
		return r.name(plain(first), input.Decode([]byte(rest)))
	case !isTotals:
		return fmt.Errorf("%s stands where the three totals are due; list as many alternatives as the first line counts, %d", input.Quote(text), r.alternatives)
	}
	votes, _, _ := strings.Cut(plain(rest), ",")
	r.headed = true
	return r.header("NUMBER VOTERS", strings.TrimSpace(votes))
}

func (r *reader) name(number, name string) error {
	n, err := strconv.Atoi(strings.TrimSpace(number))
	if _, known := r.players[n]; err != nil || known {
		return fmt.Errorf("%s is no new alternative's number; give each its own, and one election to a file", input.Quote(number))
	}
	if name == "" {
		name = strconv.Itoa(n)
	}
	for r.names[name] { // namesakes stay apart
		name = fmt.Sprintf("%s (%d)", name, n)
	}
	r.names[name], r.players[n] = true, r.ledger.Player(name)
	return nil
}

// parse reads an order such as 2,{1,3} into ballot.
func (r *reader) parse(order string) error {
	r.ballot = r.ballot[:0]
	rank, tied, listed := 0, false, map[int]bool{}
	for item := range strings.SplitSeq(order, ",") {
		item, opens := strings.CutPrefix(strings.TrimSpace(item), "{")
		item, closes := strings.CutSuffix(item, "}")
		if opens && tied || closes && !tied && !opens {
			return fmt.Errorf("the braces of %s do not match; correct them", input.Quote(order))
		}
		item = strings.TrimSpace(item)
		if item != "" {
			n, err := strconv.Atoi(item)
			if _, named := r.players[n]; err == nil && !named && n >= 1 && n <= r.alternatives {
				err = r.name(item, "")
			}
			player, known := r.players[n]
			if err != nil || !known || listed[n] {
				return fmt.Errorf("%s is no alternative, or comes twice on the ballot; correct it", input.Quote(item))
			}
			listed[n], r.ballot = true, append(r.ballot, place{player, rank})
		}
		tied = (tied || opens) && !closes
		if !tied {
			rank++
		}
	}
	if tied {
		return fmt.Errorf("the braces of %s do not match; correct them", input.Quote(order))
	}
	return nil
}

func (r *reader) enter(count int64) error {
	for k, first := range r.ballot {
		for _, second := range r.ballot[k+1:] {
			score := 1.0
			if first.rank == second.rank {
				score = 0.5
			}
			if err := r.ledger.Enter(first.player, second.player, score, count); err != nil {
				return err
			}
		}
	}
	return nil
}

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
