package list

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
)

// counts is the shape A,B,WINS,LOSSES[,DRAWS].
type counts struct {
	*log
	listed map[pair][3]float64 // what each pair's records add up to, as they name it
	rows   int
}

// NewCounts returns the Builder of a log whose records count A's wins, losses and draws against B.
func NewCounts(d grid.Dialect, s Settings) grid.Builder {
	l := newLog(d, s, "--counts")
	l.shape = &counts{log: l, listed: map[pair][3]float64{}}
	return l
}

func (*counts) isHeader(cells []string) bool {
	return !slices.ContainsFunc(cells[2:], func(cell string) bool { _, isCount := grid.Count(cell); return isCount || !grid.IsText(cell) })
}

func (c *counts) enter(r grid.Record, cells []string) (err error) {
	var n [3]float64
	for k, cell := range cells[2:] {
		if grid.IsMissing(cell) { // tallies leave their zeros blank
			continue
		}
		if n[k], err = c.count(r, cell, 2+k); err != nil {
			return err
		}
	}
	total := n[0] + n[1] + n[2]
	switch {
	case total == 0:
		c.Unfinished++
		return nil
	case grid.IsMissing(cells[2]) != grid.IsMissing(cells[3]) && cells[2] != "" && cells[3] != "":
		return fmt.Errorf("%s: only one of the wins and the losses is known; enter the other", c.Place(r.Line, -1))
	case math.Abs(total-math.Round(total)) > 1e-6 || total < 0.5 || total > MostMatches:
		return fmt.Errorf("%s: the counts add up to %g, which is no number of games; for rates, give --pairs", c.Place(r.Line, -1), total)
	}
	at := pair{c.Player(cells[0]), c.Player(cells[1])}
	before := c.listed[at]
	c.listed[at], c.rows = [3]float64{before[0] + n[0], before[1] + n[1], before[2] + n[2]}, c.rows+1
	if n[0] != math.Floor(n[0]) || n[1] != math.Floor(n[1]) || n[2] != math.Floor(n[2]) { // points, with draws as halves
		return c.match(r, cells, (n[0]+n[2]/2)/total, int64(math.Round(total)))
	}
	for k, score := range [...]float64{1, 0, 0.5} {
		err = cmp.Or(err, c.match(r, cells, score, int64(n[k])))
	}
	return err
}

func (c *counts) count(r grid.Record, cell string, k int) (float64, error) {
	if truth, ok := grid.Truth(cell); ok {
		return truth, nil
	}
	n, err := c.numbers.Read(r, c.at[k])
	if err == nil && n < 0 {
		err = fmt.Errorf("%s: %s is no count; correct it", c.place(r, k), input.Quote(cell))
	}
	return n, err
}

func (c *counts) conclude() (warnings []string, _ error) {
	mirrored := len(c.listed) > 2 && len(c.listed) == c.rows
	for at, n := range c.listed {
		mirrored = mirrored && c.listed[pair{at.j, at.i}] == [3]float64{n[1], n[0], n[2]}
	}
	if mirrored {
		warnings = append(warnings, "every pair is listed both ways with the same games, which then count twice; win rates are not affected")
	}
	if c.Unfinished > 0 && len(c.at) < 5 {
		warnings = append(warnings, "some rows have neither a win nor a loss; if they are draws, give --counts their column too")
	}
	return warnings, c.numbers.Conclude()
}
