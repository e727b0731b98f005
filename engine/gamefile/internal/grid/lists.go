package grid

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// This file notices a list or a log that was given as a table.

// columns is a sample of a grid, column by column.
type columns struct {
	names []string // nil without a header
	cells [][]string
}

func (c columns) name(k int) string {
	if k < len(c.names) {
		return c.names[k]
	}
	return ""
}

func distinct(cells ...[]string) int {
	all := slices.Concat(cells...)
	slices.Sort(all)
	return len(slices.Compact(all))
}

func all(cells []string, holds func(string) bool) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !holds(cell) })
}

func isID(cell string) bool { return cell != "" && strings.Trim(cell, "0123456789") == "" }

// columnsOf takes the records that have the commonest width.
func columnsOf(head []Record) (c columns) {
	const widest = 256
	votes, width := map[int]int{}, 0
	for _, r := range head {
		votes[len(r.Cells)]++
		if votes[len(r.Cells)] > votes[width] {
			width = len(r.Cells)
		}
	}
	c.cells = make([][]string, min(width, widest))
	head = slices.DeleteFunc(slices.Clone(head), func(r Record) bool { return len(r.Cells) != width })
	for i, r := range head {
		if payoffs, _ := r.Census(); i == 0 && payoffs == 0 && !slices.ContainsFunc(head[1:], func(o Record) bool {
			return slices.ContainsFunc(o.Cells, func(cell string) bool { return cell != "" && cell == r.Cell(width-1) })
		}) {
			c.names = r.Cells
			continue
		}
		for k := range c.cells {
			c.cells[k] = append(c.cells[k], r.Cells[k])
		}
	}
	return c
}

// namedList explains a grid that failed as a table, if two columns hold names.
func namedList(head []Record) error {
	c := columnsOf(head)
	var found []sides
	for a, first := range c.cells {
		for b := a + 1; b < len(c.cells) && len(first) > 0 && (all(first, IsText) || all(first, isID)); b++ {
			s, second := c.sides(a, b), c.cells[b]
			meet := distinct(first, second) < distinct(first)+distinct(second)
			repeat := distinct(first) < len(first) && distinct(second) < len(second)
			if s.named && all(first, isID) && all(second, isID) || all(first, IsText) && all(second, IsText) && (s.named || len(first) > 1 && (meet || repeat)) {
				found = append(found, s)
			}
		}
	}
	if found == nil {
		return nil
	}
	return c.advise(found)
}

// numberedList refuses a table of numbers whose first two columns look like ids.
func (t *Table) numberedList() error {
	const widest, widestNamed, longest, fewest = 8, 64, 20_000, 8
	rows, cols := min(t.rows, longest), t.cols()
	if rows < 2 || cols > widestNamed || cols > widest && !slices.ContainsFunc(t.colLabels, HeadsNames) {
		return nil
	}
	c := columns{names: t.colLabels}
	if t.rowLabels {
		c.cells = [][]string{t.labels[:rows]}
		if c.names != nil {
			c.names = slices.Concat([]string{t.corner}, c.names)
		}
	}
	for j := range cols {
		cells := make([]string, rows)
		for i := range cells {
			cells[i] = strconv.FormatFloat(t.arena.Entries[i*cols+j], 'f', -1, 64)
		}
		c.cells = append(c.cells, cells)
	}
	for a := 0; a+1 < len(c.cells) && a < 3; a++ {
		first, second := c.cells[a], c.cells[a+1]
		if !all(second, isID) || !all(first, isID) && (a > 0 || !t.rowLabels) {
			continue
		}
		repeats := distinct(first) < rows || distinct(second) < rows
		s := c.sides(a, a+1)
		named := s.named && s.worded && repeats && (rows > len(c.cells) || len(c.cells) == 3 && payoffWords[stemOf(tokens(c.name(2)))])
		if named || cols <= widest && (len(c.cells) == a+3 || c.names != nil) && (a == 0 || distinct(c.cells[0]) == rows) && c.listsPairs(a, fewest) {
			return c.advise([]sides{s})
		}
	}
	return nil
}

// listsPairs reports whether two columns of ids go through pairs as no payoffs would.
func (c columns) listsPairs(a, fewest int) bool {
	first, second, last := c.cells[a], c.cells[a+1], c.cells[len(c.cells)-1]
	rows, across, down, selves := len(first), distinct(first), distinct(second), 0
	pairs, rising := make([]string, rows), [2]bool{true, true}
	order := func(u, v string) int { return cmp.Or(len(u)-len(v), strings.Compare(u, v)) }
	for i := range pairs {
		pairs[i] = first[i] + " " + second[i]
		if first[i] == second[i] {
			selves++
		}
		if i > 0 {
			u, v := order(first[i-1], first[i]), order(second[i-1], second[i])
			rising = [2]bool{rising[0] && cmp.Or(u, v) < 0, rising[1] && cmp.Or(v, u) < 0}
		}
	}
	once := distinct(pairs) == rows
	switch {
	case min(across, down) < 2 || len(c.cells) < a+3:
		return false
	case once && rows == across*down:
		return rising[0] || rising[1] || rows >= fewest
	case once && (rising[0] || rising[1]) && max(across, down) < rows:
		return rows >= fewest || rows >= 6 && selves == 0
	case rows < fewest:
		return false
	case all(last, func(cell string) bool { return cell == "0" || cell == "0.5" || cell == "1" }):
		return selves == 0 && distinct(first, second) > 2
	}
	return once && 5*rows >= 2*across*down && rows > 2*fewest || rows > 2*fewest && strings.Contains(strings.Join(last, ""), ".")
}
