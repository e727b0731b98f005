package grid

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
)

// Area is a rectangle of cells, counted from 1, with both ends. The zero Area is
// the whole grid.
type Area struct{ Top, Left, Bottom, Right int }

var areaForm = regexp.MustCompile(`^\$?([A-Z]{1,5})\$?(\d{1,9}):\$?([A-Z]{1,5})\$?(\d{1,9})$`)

// ParseArea reads a spreadsheet's range, such as B2:E5, or "" for the whole grid.
func ParseArea(text string) (Area, error) {
	if text == "" {
		return Area{}, nil
	}
	var n [5]int
	parts := areaForm.FindStringSubmatch(strings.ToUpper(strings.TrimSpace(text)))
	for k := 1; k < len(parts); k += 2 {
		for _, letter := range parts[k] {
			n[k] = 26*n[k] + int(letter-'A') + 1
		}
		n[k+1], _ = strconv.Atoi(parts[k+1]) // at most nine digits
	}
	if min(n[2], n[4]) < 1 {
		return Area{}, fmt.Errorf("--range %q is no range; give two corners, such as B2:E5", text)
	}
	return Area{Top: min(n[2], n[4]), Left: min(n[1], n[3]), Bottom: max(n[2], n[4]), Right: max(n[1], n[3])}, nil
}

// Holds reports whether a cell lies within a.
func (a Area) Holds(row, col int) bool {
	return a == Area{} || row >= a.Top && row <= a.Bottom && col >= a.Left && col <= a.Right
}

// Within returns an Opener whose Builder sees only the area.
func (a Area) Within(open Opener) Opener {
	if a == (Area{}) {
		return open
	}
	return func(d Dialect) (Builder, error) {
		place := d.Place
		d.Padded, d.Cut, d.Headed, d.Labels = true, true, false, ""
		d.Place = func(line, cell int) string {
			if cell >= 0 {
				cell += a.Left - 1
			}
			return place(line, cell)
		}
		b, err := open(d)
		return &cutter{Builder: b, area: a}, err
	}
}

type cutter struct {
	Builder
	area Area
	row  int
}

func (c *cutter) Add(r Record) error {
	c.row++
	if c.row < c.area.Top || c.row > c.area.Bottom {
		return nil
	}
	r.Cells = r.Cells[min(c.area.Left-1, len(r.Cells)):min(c.area.Right, len(r.Cells))]
	return c.Builder.Add(r)
}

func (c *cutter) Finish() (*input.Game, error) {
	if c.row < c.area.Top {
		return nil, fmt.Errorf("--range starts at row %d, but there are only %d; correct it", c.area.Top, c.row)
	}
	return c.Builder.Finish()
}
