package input

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// Edge says whether rows or columns are meant.
type Edge string

// The edges.
const (
	Rows Edge = "rows"
	Cols Edge = "cols"
)

// Cells is a dense table in which NaN marks a missing payoff. Typed and the labels may be nil.
type Cells struct {
	Rows, Cols           int
	Entries              []float64
	Typed                []*big.Rat
	RowLabels, ColLabels []string
}

// DropIncomplete removes, in place, the rows or the columns that lack a payoff, and names them in a warning of g.
// What is kept of a side without labels is labelled by its numbers.
func (c *Cells) DropIncomplete(edge Edge, g *Game) error {
	const mostNamed = 50
	count, labels, noun := &c.Rows, &c.RowLabels, "row"
	line := func(at int) int { return at / c.Cols }
	if edge == Cols {
		count, labels, noun, line = &c.Cols, &c.ColLabels, "column", func(at int) int { return at % c.Cols }
	}
	lacks := make([]bool, *count)
	for at, a := range c.Entries {
		lacks[line(at)] = lacks[line(at)] || math.IsNaN(a)
	}
	if !slices.Contains(lacks, true) {
		return nil
	}
	if !slices.Contains(lacks, false) {
		return fmt.Errorf("every %s lacks a payoff; give --drop-incomplete the other side, or --fill VALUE", noun)
	}
	n := 0
	for at, a := range c.Entries {
		if !lacks[line(at)] {
			c.Entries[n] = a
			if c.Typed != nil {
				c.Typed[n] = c.Typed[at]
			}
			n++
		}
	}
	var kept, dropped []string
	for k, gone := range lacks {
		label := strconv.Itoa(k + 1)
		if *labels != nil {
			label = (*labels)[k]
		}
		if gone {
			dropped = append(dropped, Quote(label))
		} else {
			kept = append(kept, label)
		}
	}
	named := strings.Join(dropped[:min(len(dropped), mostNamed)], ", ")
	if len(dropped) > mostNamed {
		named += ", …"
	}
	g.Warn("dropped %d of %d %ss for missing payoffs: %s", len(dropped), *count, noun, named)
	c.Entries, c.Typed, *count, *labels = c.Entries[:n], c.Typed[:min(n, len(c.Typed))], len(kept), kept
	return nil
}
