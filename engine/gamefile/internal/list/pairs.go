package list

import (
	"fmt"
	"math"
	"math/big"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

// Settings is what lists and logs heed.
type Settings struct {
	Columns                []string   // by name, or by number from 1
	Mirror, Fill, Diagonal *float64   // of a list
	Results                []string   // of a log: the codes for A's win, B's win and a draw
	Incomplete             input.Edge // of a list: what goes if it lacks a payoff
	Margin                 bool       // of a log: wins less losses, not the rate
	Decimal                byte
	Typed                  bool
	Memory                 int64
}

type pair struct{ i, j int32 }

// mean sums the payoffs that a pair was given.
type mean struct {
	sum   float64
	count int64
}

// pairs reads a list of payoffs.
type pairs struct {
	picker
	Settings
	numbers    grid.Numbers
	rows, cols *roster
	means      map[pair]mean
	typed      map[pair]*big.Rat
	repeats    int
	repeated   string // the first place
}

// NewPairs returns the Builder of a list of rows, columns and payoffs.
func NewPairs(d grid.Dialect, s Settings) grid.Builder {
	l := &pairs{
		picker: picker{Dialect: d, flag: "--pairs", wanted: s.Columns, names: 2}, Settings: s, numbers: grid.NewNumbers(d, s.Decimal),
		rows: new(roster), cols: new(roster), means: map[pair]mean{}, typed: map[pair]*big.Rat{},
	}
	if s.Mirror != nil {
		l.cols = l.rows
	}
	return l
}

func (l *pairs) Close() {}

func (l *pairs) Add(r grid.Record) error {
	cells, err := l.pick(r, func(cells []string) bool { return grid.IsText(cells[2]) })
	if cells == nil {
		return err
	}
	return l.unlessComment(r, l.enter(r, cells))
}

func (l *pairs) enter(r grid.Record, cells []string) (err error) {
	var payoff float64
	missing := cells[2] == "" || number.IsDash(cells[2]) || l.Incomplete != "" && grid.IsMissing(cells[2]) || l.Diagonal != nil && cells[0] == cells[1]
	if !missing {
		if payoff, err = l.numbers.Read(r, l.at[2]); err != nil {
			return err
		}
	}
	at := pair{l.rows.number(cells[0]), l.cols.number(cells[1])}
	if missing {
		return nil
	}
	m := l.means[at]
	l.means[at] = (mean{m.sum + payoff, m.count + 1})
	if !number.Finite(m.sum + payoff) {
		return fmt.Errorf("%s: the pair's payoffs add up to infinity; scale them down", l.place(r, 2))
	}
	if l.Typed {
		exact := l.numbers.Exact(cells[2], payoff)
		if m.count > 0 {
			exact.Add(exact, l.typed[at])
		}
		l.typed[at] = exact
	}
	if m.count == 0 {
		dense := l.Fill != nil && *l.Fill != 0
		return checkGrowth(len(l.means), len(l.rows.names), len(l.cols.names), dense, l.Memory)
	}
	l.repeats++
	if l.repeats == 1 {
		l.repeated = fmt.Sprintf("%s against %s at %s", input.Quote(cells[0]), input.Quote(cells[1]), l.Place(r.Line, -1))
	}
	return nil
}

func (l *pairs) Finish() (*input.Game, error) {
	if len(l.means) == 0 {
		return nil, l.missing()
	}
	if err := l.checkHeader(); err != nil {
		return nil, err
	}
	if err := l.numbers.Conclude(); err != nil {
		return nil, err
	}
	g := &input.Game{RowLabels: l.rows.names, ColLabels: l.cols.names, Reading: []string{fmt.Sprintf("a list of %d pairs", len(l.means))}}
	if l.repeats > 0 {
		g.Warn("%d rows repeat a pair, first %s; each pair's payoffs are averaged", l.repeats, l.repeated)
	}
	l.warnOfHashes(g)
	l.complete()
	rest, size := 0.0, float64(len(l.rows.names))*float64(len(l.cols.names))
	if l.Fill != nil {
		rest = *l.Fill
	} else if l.Incomplete != "" {
		rest = math.NaN()
	} else if float64(len(l.means)) < size {
		return nil, l.firstMissing(size)
	}
	m, err := newMatrix(len(l.rows.names), len(l.cols.names), float64(len(l.means)), rest, l.Typed, l.Memory)
	if err != nil {
		return nil, fmt.Errorf("%w; with --fill 0 a list stays sparse", err)
	}
	for at, given := range l.means {
		m.set(at.i, at.j, given.sum/float64(given.count), func() *big.Rat { return l.exact(at) })
	}
	if l.Incomplete != "" {
		cells := input.Cells{Rows: m.rows, Cols: m.cols, Entries: m.dense, Typed: m.typed, RowLabels: g.RowLabels, ColLabels: g.ColLabels}
		if err := cells.DropIncomplete(l.Incomplete, g); err != nil {
			return nil, err
		}
		m.rows, m.cols, m.dense, m.typed, g.RowLabels, g.ColLabels = cells.Rows, cells.Cols, cells.Entries, cells.Typed, cells.RowLabels, cells.ColLabels
	}
	return g, m.finish(g)
}

func (l *pairs) exact(at pair) *big.Rat {
	return new(big.Rat).Quo(l.typed[at], big.NewRat(l.means[at].count, 1))
}

// checkHeader refuses a first row that was taken for a header, but names strategies.
func (l *pairs) checkHeader() error {
	_, isRow := l.rows.numbers[l.name(0)]
	if _, isCol := l.cols.numbers[l.name(1)]; isRow && isCol && l.headerGuessed {
		return fmt.Errorf("the first row's payoff, %s, is not a number; correct it", input.Quote(l.name(2)))
	}
	return nil
}

// complete adds the mirror cells and the diagonal.
func (l *pairs) complete() {
	put := func(at pair, payoff float64, exact func() *big.Rat) {
		if _, given := l.means[at]; !given {
			l.means[at] = (mean{payoff, 1})
			if l.Typed {
				l.typed[at] = exact()
			}
		}
	}
	diagonal := l.Diagonal
	if l.Mirror != nil {
		for at, given := range l.means { // cells that this adds have their mirrors
			put(pair{at.j, at.i}, *l.Mirror-given.sum/float64(given.count), func() *big.Rat {
				return new(big.Rat).Sub(number.Shortest(*l.Mirror), l.exact(at))
			})
		}
		if diagonal == nil {
			diagonal = new(*l.Mirror / 2)
		}
	}
	for i, name := range l.rows.names {
		if j, ok := l.cols.numbers[name]; ok && diagonal != nil {
			put(pair{int32(i), j}, *diagonal, func() *big.Rat { return number.Shortest(*diagonal) })
		}
	}
}

func (l *pairs) firstMissing(size float64) error {
	at := pair{}
	for l.means[at].count > 0 {
		at.j++
		if int(at.j) == len(l.cols.names) {
			at = pair{at.i + 1, 0}
		}
	}
	remedy := "give --fill VALUE or --drop-incomplete rows|cols"
	if l.Mirror == nil {
		remedy += ", or --mirror SUM if each pair is listed one way"
	}
	return fmt.Errorf("%s against %s is missing, as are %.0f pairs in all; %s",
		input.Quote(l.rows.names[at.i]), input.Quote(l.cols.names[at.j]), size-float64(len(l.means)), remedy)
}
