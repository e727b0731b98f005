package list

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

// columns hands a table only the columns that the user has picked.
type columns struct {
	picker
	labels grid.Labels
	open   grid.Opener
	table  grid.Builder // nil until the first record
	doubt  error
}

// NewColumns returns the Builder of a table of the wanted columns. The first labels the rows,
// unless labels says that they have none.
func NewColumns(d grid.Dialect, wanted []string, labels grid.Labels, open grid.Opener) grid.Builder {
	return &columns{picker: picker{Dialect: d, flag: "--columns", wanted: wanted}, labels: labels, open: open}
}

func (c *columns) Close() {
	if c.table != nil {
		c.table.Close()
	}
}

func (c *columns) labelled() bool { return c.labels != grid.LabelsCols && c.labels != grid.LabelsNone }

func (c *columns) guesses() bool { return c.labels == "" || c.labels == grid.LabelsAuto }

func (c *columns) isHeader(cells []string) bool {
	if !c.guesses() {
		return c.labels == grid.LabelsBoth || c.labels == grid.LabelsCols
	}
	if cells[0] == "" || slices.ContainsFunc(cells[1:], grid.IsText) {
		return true
	}
	if grid.HeadsNames(cells[0]) {
		c.doubt = fmt.Errorf("the row of %s may hold labels or payoffs; give --labels both or --labels rows", input.Quote(cells[0]))
	}
	return false
}

func (c *columns) Add(r grid.Record) error {
	cells, err := c.pick(r, c.isHeader)
	if cells == nil {
		if c.table != nil && err == nil && r.Width() == 0 {
			return c.table.Add(grid.Record{Line: r.Line}) // notes may follow
		}
		return err
	}
	if c.doubt != nil {
		return c.doubt
	}
	if c.table == nil {
		if err := c.begin(r.Line - 1); err != nil {
			return err
		}
	}
	return c.table.Add(grid.Record{Line: r.Line, Cells: slices.Clone(cells)})
}

// begin opens the table, and gives it the header if there is one.
func (c *columns) begin(line int) (err error) {
	d := c.Dialect
	d.Place = func(line, cell int) string {
		if cell >= 0 && cell < len(c.at) {
			cell = c.at[cell]
		}
		return c.Place(line, cell)
	}
	d.Padded, d.Spaces, d.Picked, d.Headed = true, false, true, c.header != nil
	d.Labels = grid.LabelsOn(c.labelled(), d.Headed)
	if c.table, err = c.open(d); err != nil || !d.Headed {
		return err
	}
	header := make([]string, len(c.at))
	for k := range header {
		header[k] = c.name(k)
	}
	return c.table.Add(grid.Record{Line: line, Cells: header})
}

func (c *columns) Finish() (*input.Game, error) {
	if c.table == nil {
		return nil, c.missing()
	}
	g, err := c.table.Finish()
	if err != nil || !c.guesses() || slices.ContainsFunc(g.RowLabels, grid.IsText) || grid.HeadsNames(c.name(0)) {
		return g, err
	}
	const doubt = "the first of --columns labels the rows, but holds numbers; give --labels cols if they are payoffs, or --labels both"
	if slices.ContainsFunc(g.RowLabels, func(label string) bool { a, _, _ := number.Parse(label, 0); return a != math.Floor(a) }) {
		_ = g.Close() // the doubt is what to report
		return nil, errors.New(doubt)
	}
	g.Warn(doubt)
	return g, nil
}
