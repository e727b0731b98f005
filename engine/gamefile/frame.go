package gamefile

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
)

// Column is a column of a data frame. Its i-th cell is Values[Codes[i]]: a name, a number as Go
// writes it, true or false, or "" where the frame has no value.
type Column struct {
	Name   string
	Values []string
	Codes  []int32
}

// ReadFrame reads a list, a log, a table or transitions from columns that are already in memory. It guesses
// nothing: no row is a header or a comment, and names are kept as they are.
func ReadFrame(ctx context.Context, columns []Column, o Options) (*File, error) {
	if fieldsOf(&o) == nil && o.Discount == nil || o.Range != "" || o.Delimiter != 0 || o.Encoding != "" {
		return nil, errors.New("a frame needs --pairs, --matches, --counts, --columns or --discount, and takes no option for text")
	}
	header := make([]string, len(columns))
	for k, c := range columns {
		stray := func(code int32) bool { return code < 0 || int(code) >= len(c.Values) }
		header[k] = c.Name
		if len(c.Codes) != len(columns[0].Codes) || slices.ContainsFunc(c.Codes, stray) {
			return nil, fmt.Errorf("the column %s has another length than the first, or a code without a value", input.Quote(c.Name))
		}
	}
	d := grid.Dialect{Bare: true, Typed: true, Headed: true, Verbatim: true, Place: func(line, cell int) string {
		if cell < 0 || cell >= len(header) {
			return fmt.Sprintf("row %d", line-1)
		}
		return fmt.Sprintf("row %d, column %s", line-1, input.Quote(header[cell]))
	}}
	return readBy(ctx, strings.NewReader(""), o, func(r reader) (string, *input.Game, error) {
		g, err := grid.Build(r.builder, d, func(b grid.Builder) error { return feedFrame(ctx, b, header, columns) })
		return "frame", g, err
	})
}

func feedFrame(ctx context.Context, b grid.Builder, header []string, columns []Column) error {
	const lookEvery = 1 << 12
	err, cells := b.Add(grid.Record{Cells: header}), make([]string, len(columns))
	for i := 0; err == nil && len(columns) > 0 && i < len(columns[0].Codes); i++ {
		for k, c := range columns {
			cells[k] = c.Values[c.Codes[i]]
		}
		if err = b.Add(grid.Record{Line: i + 1, Cells: cells}); err == nil && i%lookEvery == 0 {
			err = ctx.Err()
		}
	}
	return err
}
