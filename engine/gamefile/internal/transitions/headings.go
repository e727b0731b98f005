package transitions

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/headed"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
)

// role is what a column holds.
type role int

const (
	state role = iota
	rowAction
	colAction
	next
	probability
	reward
	done
	roles
	remark  // not read, and no loss
	unknown // perhaps an action
)

var roleNames = [roles]string{"state", "row_action", "col_action", "next_state", "probability", "reward", "done"}

// headings match a heading in lower case, with only its letters and digits, and "prime" for an apostrophe.
var headings = []struct {
	role role
	form *regexp.Regexp
}{
	{state, whole(`(id)?(s|state|from|(from|current|source|this)state|statefrom|source|src|origin)(id|name)?`)},
	{next, whole(`(id)?(next|to|(s|state)(prime|next|to)|(next|to|new|target|successor|destination|resulting)(s|state)|successor|target|destination|dest|dst)(id|name)?`)},
	{rowAction, whole(`(id)?(a1?|(action|move)(1|a|p1|player1|row)?|(row|max|p1|player1|playera|first|my|agent)(player)?(action|move)?)`)},
	{colAction, whole(`(id)?(b|a2|(action|move)(2|b|p2|player2|col|column)|(col|column|min|p2|player2|playerb|second|opponent|adversary)(player)?(action|move)?)`)},
	{probability, whole(`(transition|trans)?(p|pr|prob|proba|probs|probability|probabilities|chance|likelihood)`)},
	{reward, whole(`(immediate|row|p1|player1)?(r|rewards?|payoffs?|pay|payout|gain|utility|profit|costs?)`)},
	{done, whole(`(is)?(done|terminal|terminated|ends?)`)},
	{remark, whole(`|id|index|unnamed\d+|notes?|comments?|remarks?|description`)},
}

func whole(pattern string) *regexp.Regexp { return regexp.MustCompile("^(" + pattern + ")$") }

var (
	aside       = regexp.MustCompile(`\s[(\[].*`)
	primes      = strings.NewReplacer("'", "prime", "’", "prime", "′", "prime")
	possessive  = regexp.MustCompile(`['’]s\b`)
	namesAction = regexp.MustCompile(`action|move|choice`)
)

func plain(heading string) string {
	const longest = 100
	heading = aside.ReplaceAllString(strings.ToLower(heading[:min(len(heading), longest)]), "")
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, primes.Replace(possessive.ReplaceAllString(heading, "")))
}

func roleOf(heading string) role {
	text := plain(heading)
	for _, h := range headings {
		if h.form.MatchString(text) {
			return h.role
		}
	}
	return unknown
}

// columns lists a header's columns by their roles.
type columns map[role][]int

func columnsOf(r grid.Record) columns {
	const widest = 64
	found := columns{}
	for c := 0; c < r.Width() && r.Width() <= widest; c++ {
		own := roleOf(r.Cells[c])
		found[own] = append(found[own], c)
	}
	return found
}

// MayBeHeader reports whether a record heads the states and the next states.
func MayBeHeader(r grid.Record) bool {
	c := columnsOf(r)
	return c[state] != nil && c[next] != nil
}

// IsHeader reports whether a record can head nothing but transitions.
func IsHeader(r grid.Record) bool {
	c := columnsOf(r)
	return c[state] != nil && c[next] != nil && c[reward] != nil && len(c[rowAction])+len(c[colAction])+len(c[probability]) > 0
}

// TakeHeader finds the columns.
func (t *table) TakeHeader(d grid.Dialect, r grid.Record) error {
	if !MayBeHeader(r) {
		return headed.ErrNoHeader
	}
	found, place := columnsOf(r), d.Place(r.Line, -1)
	t.findActions(r, found)
	for own, name := range roleNames {
		switch at := found[role(own)]; {
		case len(at) > 1:
			return fmt.Errorf("%s: %s and %s both head the %s; rename or delete one", place, input.Quote(r.Cells[at[0]]), input.Quote(r.Cells[at[1]]), name)
		case len(at) == 1:
			t.at[own] = at[0]
		case role(own) == reward, role(own) == rowAction && found[colAction] == nil:
			return fmt.Errorf("%s: none of the columns %s is the %s; head them %s", place, input.QuoteAll(r.Cells[:r.Width()]), name, fullHeader)
		default:
			t.at[own] = -1
		}
	}
	for _, c := range found[unknown] {
		t.game.Warn("the column %s is not read; those that are read are %s", input.Quote(r.Cells[c]), fullHeader)
	}
	if strings.Contains(plain(r.Cells[t.at[reward]]), "cost") {
		t.game.Warn("the row player maximises the column %s; %s", input.Quote(r.Cells[t.at[reward]]), CostAdvice)
	}
	t.Numbers = grid.NewNumbers(d, t.settings.Decimal)
	return nil
}

// CostAdvice ends the warning about a column of costs.
const CostAdvice = "give --minimize if it holds costs"

const fullHeader = "state, row_action, col_action, next_state, probability and reward"

// findActions takes columns that are headed by the players' own names, such as attacker and defender, for their actions.
func (t *table) findActions(r grid.Record, found columns) {
	known := slices.Concat(found[rowAction], found[colAction])
	others := slices.DeleteFunc(slices.Clone(found[unknown]), func(c int) bool { return !namesAction.MatchString(plain(r.Cells[c])) })
	if len(known)+len(others) == 0 {
		others = found[unknown]
	}
	if len(others) == 0 || len(known)+len(others) > 2 {
		return
	}
	found[unknown] = slices.DeleteFunc(slices.Clone(found[unknown]), func(c int) bool { return slices.Contains(others, c) })
	for k, own := range [2]role{rowAction, colAction} {
		if found[own] == nil && len(others) > 0 {
			found[own], others = others[:1], others[1:]
			t.game.Reading = append(t.game.Reading, fmt.Sprintf("%s as player %d", input.Quote(r.Cells[found[own][0]]), k+1))
		}
	}
	if len(known) == 0 && found[colAction] != nil {
		t.game.Warn("%s is taken for the row player, who gets the rewards, since it comes before %s; head them row_action and col_action to be sure",
			input.Quote(r.Cells[found[rowAction][0]]), input.Quote(r.Cells[found[colAction][0]]))
	}
}

// ErrUnasked is the error for a table of transitions that is read as a matrix.
var ErrUnasked = fmt.Errorf("this table lists the transitions of a Markov game; %w", input.ErrNoDiscount)

// Refusing returns an Opener whose Builder refuses a table of transitions.
func Refusing(open grid.Opener) grid.Opener {
	return func(d grid.Dialect) (grid.Builder, error) {
		b, err := open(d)
		return &refuser{Builder: b}, err
	}
}

type refuser struct {
	grid.Builder
	seen int
}

func (b *refuser) Add(r grid.Record) error {
	b.seen++
	if b.seen <= grid.HeadRecords && IsHeader(r) {
		return ErrUnasked
	}
	return b.Builder.Add(r)
}
