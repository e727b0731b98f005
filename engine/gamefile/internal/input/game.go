package input

import (
	"fmt"
	"math"
	"math/big"
	"regexp"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
)

// Game is what a reader makes of a file.
type Game struct {
	Game                 game.Game
	Markov               *Markov // in place of Game
	RowLabels, ColLabels []string
	Total                float64 // of both players' payoffs
	// Typed holds the payoffs as they were typed, row by row, if that was asked for.
	Typed []*big.Rat
	// Meetings sums up a match log.
	Meetings []Meeting
	// Reading says how the file was understood, where its format does not.
	Reading  []string
	Warnings []string
	Release  func() error // frees the payoffs, if not nil
	Mapped   bool         // from the file
}

// Meeting stands for Count matches in which player A got Score against B, on average.
type Meeting struct {
	A, B  int
	Score float64
	Count int64
}

// Warn adds a warning.
func (g *Game) Warn(format string, args ...any) {
	g.Warnings = append(g.Warnings, fmt.Sprintf(format, args...))
}

// Close frees the payoffs.
func (g *Game) Close() error {
	release := g.Release
	g.Release = nil
	if release == nil {
		return nil
	}
	return release()
}

// SameSum reports whether two cells' payoffs have one sum, but for rounding at the
// given precision.
func SameSum(a, b [2]float64, precision float64) bool {
	return math.Abs((a[0]/4+a[1]/4)-(b[0]/4+b[1]/4)) <= precision*max(math.Abs(a[0]), math.Abs(a[1]), math.Abs(b[0]), math.Abs(b[1]))
}

// SumError reports two cells that show a game not to be constant-sum.
func SumError(place string, cell [2]float64, firstPlace string, first [2]float64) error {
	return fmt.Errorf("%s: the payoffs (%g, %g) have a sum of %g, but (%g, %g) at %s have %g; dgfast solves constant-sum games only",
		place, cell[0], cell[1], cell[0]+cell[1], first[0], first[1], firstPlace, first[0]+first[1])
}

// Names is a list of names that lies beside a matrix.
type Names struct {
	Key   string
	Names []string
}

var (
	rowKey = regexp.MustCompile(`(?i)^(index|rows?|agents?)$|^row|_rows?$`)
	colKey = regexp.MustCompile(`(?i)^(tasks?|opponents?)$|^col|_col(umn)?s?$`)
)

// NamesASide reports whether a key says that its list names rows or columns.
func NamesASide(key string) bool { return rowKey.MatchString(key) || colKey.MatchString(key) }

// ChooseNames returns the lists that name a matrix's rows and columns: those whose
// keys say so, or else the only one of the right length.
func ChooseNames(lists []Names, rows, cols int) (names [2][]string, doubt string) {
	for side, n := range [2]int{rows, cols} {
		own, other := [2]*regexp.Regexp{rowKey, colKey}[side], [2]*regexp.Regexp{colKey, rowKey}[side]
		fitting := slices.DeleteFunc(slices.Clone(lists), func(l Names) bool { return len(l.Names) != n })
		for _, narrow := range []func(Names) bool{
			func(l Names) bool { return !own.MatchString(l.Key) }, func(l Names) bool { return other.MatchString(l.Key) },
		} {
			if rest := slices.DeleteFunc(slices.Clone(fitting), narrow); len(rest) > 0 {
				fitting = rest
			}
		}
		if slices.ContainsFunc(fitting, func(l Names) bool { return !slices.Equal(l.Names, fitting[0].Names) }) {
			doubt = fmt.Sprintf("%s and %s could both name the strategies, so neither is used; call them rows and columns",
				Quote(fitting[0].Key), Quote(fitting[1].Key))
		} else if len(fitting) > 0 {
			names[side] = fitting[0].Names
		}
	}
	return names, doubt
}
