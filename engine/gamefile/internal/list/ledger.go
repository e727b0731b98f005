package list

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

const (
	// scoreBins is how finely a pair's scores are told apart. Their sums stay exact.
	scoreBins = 16
	// MostMatches is as many as float64 counts exactly.
	MostMatches = 1 << 53
)

// Ledger is where results of every shape meet: two agents, and what the first scored in some matches.
type Ledger struct {
	// Unfinished counts the games that were skipped for want of a result.
	Unfinished int

	settings Settings
	players  roster
	places   map[outcome]int32
	tallies  []tally
	count    int64
	selves   int64
}

// outcome is the matches of players a < b in which a's score was about the same.
type outcome struct{ a, b, bin int32 }

type tally struct {
	outcome
	score float64 // a's, in all
	count int64
}

// NewLedger returns an empty Ledger. It heeds the Margin, Typed and Memory of s.
func NewLedger(s Settings) *Ledger { return &Ledger{settings: s, places: map[outcome]int32{}} }

// Player numbers the names in their order of first appearance.
func (l *Ledger) Player(name string) int32 { return l.players.number(name) }

// Enter records so many matches in which a got the score against b: 1 for a win, and a half for a draw.
func (l *Ledger) Enter(a, b int32, score float64, count int64) error {
	switch {
	case count > MostMatches-l.count-l.selves:
		return fmt.Errorf("there are over %d matches; correct the counts", int64(MostMatches))
	case count == 0:
		return nil
	case a == b:
		l.selves += count
		return nil
	case a > b:
		a, b, score = b, a, 1-score
	}
	key := outcome{a, b, int32(math.Round(score * scoreBins))}
	at, known := l.places[key]
	if !known {
		at = int32(len(l.tallies))
		l.places[key], l.tallies = at, append(l.tallies, tally{outcome: key})
		n := len(l.players.names)
		if err := checkGrowth(len(l.tallies), n, n, !l.settings.Margin, l.settings.Memory); err != nil {
			return fmt.Errorf("%w; with --payoff margin a log stays sparse", err)
		}
	}
	t := &l.tallies[at]
	t.score, t.count, l.count = t.score+score*float64(count), t.count+count, l.count+count
	return nil
}

// Empty reports whether no match between two agents has been entered.
func (l *Ledger) Empty() bool { return l.count == 0 }

// Game tabulates the matches.
func (l *Ledger) Game() (*input.Game, error) {
	if l.Empty() {
		return nil, fmt.Errorf("found no finished match between two agents, and %d unfinished ones; give some results", l.Unfinished)
	}
	names, payoff := l.players.names, "win rates"
	if l.settings.Margin {
		payoff = "wins less losses"
	}
	g := &input.Game{RowLabels: names, ColLabels: names, Reading: []string{fmt.Sprintf("a log of %d matches, as %s", l.count, payoff)}}
	slices.SortFunc(l.tallies, func(u, v tally) int { return int(cmp.Or(u.a-v.a, u.b-v.b, u.bin-v.bin)) })
	g.Meetings = make([]input.Meeting, len(l.tallies))
	for k, t := range l.tallies {
		g.Meetings[k] = input.Meeting{A: int(t.a), B: int(t.b), Score: t.score / float64(t.count), Count: t.count}
	}
	met, err := tabulate(g, l.settings.Margin, l.settings.Typed, l.settings.Memory)
	if err != nil {
		return nil, fmt.Errorf("%w; with --payoff margin a log stays sparse", err)
	}
	if all := int64(len(names)) * int64(len(names)-1) / 2; met < all {
		g.Warn("%d of %d pairs never met, and count as even", all-met, all)
	}
	warnOfTwins(g, names)
	if l.selves > 0 {
		g.Warn("%d matches of a player against itself are left out", l.selves)
	}
	if l.Unfinished > 0 {
		g.Warn("%d unfinished games are skipped", l.Unfinished)
	}
	return g, nil
}

// warnOfTwins shows names that differ only in letter case, spacing or the encoding of accents.
func warnOfTwins(g *input.Game, names []string) {
	const mostShown = 5
	first, twins, fold := map[string]string{}, 0, cases.Fold()
	for _, name := range names {
		key := strings.Map(func(r rune) rune {
			if unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) {
				return -1
			}
			return r
		}, norm.NFC.String(fold.String(name)))
		other, known := first[key]
		if !known {
			first[key] = name
			continue
		}
		twins++
		if twins <= mostShown {
			g.Warn("%s and %s count as two players; spell them alike if they are one", input.Quote(other), input.Quote(name))
		}
	}
	if twins > mostShown {
		g.Warn("%d more names differ from another only in letter case or spacing", twins-mostShown)
	}
}

// tabulate sets g's payoffs from its meetings, which lie in order of their pairs, and
// counts the pairs that met.
func tabulate(g *input.Game, margin, typed bool, memory int64) (met int64, err error) {
	even, n := 0.5, len(g.RowLabels)
	if margin {
		even = 0
	}
	m, err := newMatrix(n, n, 2*float64(len(g.Meetings)), even, typed, memory)
	if err != nil {
		return 0, err
	}
	for rest := g.Meetings; len(rest) > 0; met++ {
		a, b, won, played := rest[0].A, rest[0].B, 0.0, 0.0
		for ; len(rest) > 0 && rest[0].A == a && rest[0].B == b; rest = rest[1:] {
			won, played = won+rest[0].Score*float64(rest[0].Count), played+float64(rest[0].Count)
		}
		for _, side := range [2]struct {
			i, j int
			won  float64
		}{{a, b, won}, {b, a, played - won}} {
			top, bottom := side.won, played
			if margin {
				top, bottom = 2*side.won-played, 1
			}
			m.set(int32(side.i), int32(side.j), top/bottom, func() *big.Rat {
				const grain = 1e9 // a sum of typed scores, without its rounding errors
				return new(big.Rat).Quo(number.Shortest(math.Round(top*grain)/grain), number.Shortest(bottom))
			})
		}
	}
	return met, m.finish(g)
}
