package list

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
)

// shape is a way to write results after two names.
type shape interface {
	// isHeader judges the picked cells of a first record, where columns go by number.
	isHeader(cells []string) bool
	// enter takes a record with its picked cells. One that fails has entered nothing.
	enter(r grid.Record, cells []string) error
	// conclude comes after the last record, and returns warnings.
	conclude() ([]string, error)
}

// log reads records that each name two agents.
type log struct {
	picker
	*Ledger
	numbers grid.Numbers
	shape   shape
	sides   appearances
}

func newLog(d grid.Dialect, s Settings, flag string) *log {
	return &log{picker: picker{Dialect: d, flag: flag, wanted: s.Columns, names: 2}, Ledger: NewLedger(s), numbers: grid.NewNumbers(d, s.Decimal)}
}

// NewMatches returns the Builder of a log with a match in each record: a winner and a loser, or
// two agents and a result, or two agents and their scores.
func NewMatches(d grid.Dialect, s Settings) grid.Builder {
	l := newLog(d, s, "--matches")
	switch {
	case len(s.Columns) == 2:
		l.shape = winners{l}
	case len(s.Columns) == 4:
		l.shape = scores{l}
	case s.Results != nil:
		l.shape = newCodes(l, s.Results)
	default:
		l.shape = &results{log: l, verdicts: map[string]verdict{}}
	}
	return l
}

func (l *log) Close() {}

func (l *log) Add(r grid.Record) error {
	cells, err := l.pick(r, l.shape.isHeader)
	if cells == nil {
		return err
	}
	return l.unlessComment(r, l.shape.enter(r, cells))
}

// match enters so many matches between the agents of a record.
func (l *log) match(r grid.Record, cells []string, score float64, count int64) error {
	if err := l.between(l.Player(cells[0]), l.Player(cells[1]), score, count); err != nil {
		return fmt.Errorf("%s: %w", l.Place(r.Line, -1), err)
	}
	return nil
}

// between enters so many matches in which a was in the first column, and b in the second.
func (l *log) between(a, b int32, score float64, count int64) error {
	err := l.Enter(a, b, score, count)
	if err == nil {
		l.sides.add(a, b, score, count)
	}
	return err
}

func (l *log) Finish() (*input.Game, error) {
	if l.at == nil {
		return nil, l.missing()
	}
	warnings, err := l.shape.conclude()
	switch _, isPlayer := l.players.numbers[l.name(0)]; {
	case err != nil:
		return nil, err
	case l.Empty() && l.Unfinished == 0:
		return nil, l.missing()
	case isPlayer && len(l.at) > 2 && l.headerGuessed:
		return nil, fmt.Errorf("the first row's result, %s, is none; correct it", input.Quote(l.name(2)))
	}
	g, err := l.Game()
	if err != nil {
		return nil, err
	}
	g.Warnings = append(g.Warnings, warnings...)
	if l.header == nil && len(l.at) == 2 && len(g.Meetings) > 1 && g.Meetings[0].Count == 1 && g.Meetings[1].A > 1 {
		g.Warn("%s and %s play only in the first row; if that is a header, give --matches its names", input.Quote(g.RowLabels[0]), input.Quote(g.RowLabels[1]))
	}
	if len(l.at) > 2 { // a winner's column is no side
		l.sides.warnOfStrangers(g)
	}
	l.warnOfHashes(g)
	return g, nil
}

// winners is the shape WINNER,LOSER.
type winners struct{ *log }

var sideName = regexp.MustCompile(`(?i)winner|loser|^(won|lost|win|loss|sieger|verlierer|gagnant|perdant|ganador|perdedor)$`)

func (winners) isHeader(cells []string) bool {
	return sideName.MatchString(cells[0]) && sideName.MatchString(cells[1])
}

func (w winners) enter(r grid.Record, cells []string) error { return w.match(r, cells, 1, 1) }

func (w winners) conclude() (warnings []string, _ error) {
	if strings.Contains(strings.ToLower(w.name(0)), "loser") {
		warnings = append(warnings, fmt.Sprintf("the column %s is read as the winners; --matches takes WINNER,LOSER", input.Quote(w.name(0))))
	}
	return warnings, nil
}

// scores is the shape A,B,SCORE_A,SCORE_B.
type scores struct{ *log }

func (scores) isHeader(cells []string) bool { return grid.IsText(cells[2]) && grid.IsText(cells[3]) }

func (s scores) enter(r grid.Record, cells []string) (err error) {
	if grid.IsMissing(cells[2]) && grid.IsMissing(cells[3]) {
		s.Unfinished++
		return nil
	}
	var points [2]float64
	for k := range points {
		if points[k], err = s.numbers.Read(r, s.at[2+k]); err != nil {
			return err
		}
	}
	return s.match(r, cells, higherWins(points), 1)
}

// higherWins returns A's score in a match that ended with these points.
func higherWins(points [2]float64) float64 { return float64(cmp.Compare(points[0], points[1])+1) / 2 }

func (s scores) conclude() ([]string, error) { return nil, s.numbers.Conclude() }
