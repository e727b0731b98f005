package jsonfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

// candidate is a value that could be the game, with the object that holds it.
type candidate struct {
	path         string
	node, parent node
}

func isPayoff(n node) bool {
	if n.scalar() {
		return !grid.IsText(n.text)
	}
	_, _, _, ok := number.Pair(n.cell())
	return ok
}

func isLine(n node) bool { return n.every(isPayoff) }

// couldBeGame reports whether n is rows, records, or for a list also columns.
func couldBeGame(n node, isList bool) bool {
	flat := func(line node) bool { return line.array() && line.every(node.scalar) }
	switch {
	case n.array():
		return n.every(node.array) || n.every(node.object)
	case isList:
		return n.every(flat) || n.every(func(line node) bool { return line.object() && line.every(node.scalar) })
	}
	numbers := func(line node) bool { return line.branch != nil && slices.ContainsFunc(line.items, isPayoff) }
	return n.every(func(line node) bool {
		return line.object() && numbers(line) && line.every(func(cell node) bool { return cell.scalar() || isPayoff(cell) })
	}) || n.every(func(line node) bool { return flat(line) && isLine(line) && len(line.items) == len(n.items[0].items) })
}

func collect(c candidate, s Settings) (found []candidate) {
	if s.Key != "" && (c.path == s.Key || strings.HasSuffix(c.path, "."+s.Key)) || s.Key == "" && couldBeGame(c.node, s.Fields != nil) {
		return []candidate{c}
	}
	for k := 0; c.node.object() && k < len(c.node.keys); k++ {
		found = append(found, collect(candidate{strings.TrimPrefix(c.path+"."+c.node.keys[k], "."), c.node.items[k], c.node}, s)...)
	}
	return found
}

// readTree finds the game in a whole value.
func readTree(root node, s Settings, open grid.Opener) (*input.Game, error) {
	found := collect(candidate{node: root}, s)
	if matrices := slices.DeleteFunc(slices.Clone(found), func(c candidate) bool {
		return c.node.array() && !slices.ContainsFunc(c.node.items, func(line node) bool { return line.branch != nil && slices.ContainsFunc(line.items, isPayoff) })
	}); len(matrices) > 0 && s.Fields == nil {
		found = matrices
	}
	if len(found) != 1 || !couldBeGame(found[0].node, s.Fields != nil) {
		return nil, noChoice(root, found, s)
	}
	g, err := found[0].read(s, open)
	if err == nil && found[0].path != "" {
		g.Reading = append(g.Reading, "the key "+input.Quote(found[0].path))
	}
	return g, err
}

func noChoice(root node, found []candidate, s Settings) error {
	problem := "the JSON holds several matrices"
	if s.Key != "" {
		problem = input.Quote(s.Key) + " is not one matrix"
		found = collect(candidate{node: root}, Settings{Fields: s.Fields})
	}
	var paths []string
	for _, c := range found {
		paths = append(paths, c.path)
	}
	switch {
	case len(found) == 0:
		return errors.New("found no payoffs; give an array of rows, such as [[1, 2], [3, 4]], or an object of objects")
	case paths[0] == "":
		return errors.New("the JSON holds one matrix, under no key; drop --key")
	}
	return fmt.Errorf("%s; give --key one of %s", problem, input.QuoteAll(paths))
}

func (c candidate) read(s Settings, open grid.Opener) (*input.Game, error) {
	n := c.node
	if n.object() {
		return readObject(n, s, open)
	}
	if !s.Pairs {
		var err error
		if n, err = unstack(n); err != nil {
			return nil, err
		}
	}
	var lists []input.Names
	for k := 0; c.parent.object() && k < len(c.parent.keys); k++ {
		key, list := c.parent.keys[k], c.parent.items[k]
		if list.array() && list.every(node.scalar) && (input.NamesASide(key) || !isLine(list)) {
			lists = append(lists, input.Names{Key: key, Names: list.cells()})
		}
	}
	names, doubt := input.ChooseNames(lists, len(n.items), len(n.items[0].items))
	if n.every(node.array) && (names[0] != nil || names[1] != nil) {
		if s.Fields != nil {
			names[0] = nil
		}
		return feedNamed(open, names, len(n.items), func(i int) []string { return n.items[i].cells() })
	}
	rows := &stream{open: open, fields: s.Fields, whole: s.Whole}
	defer rows.close()
	for _, item := range n.items {
		if err := rows.add(item); err != nil {
			return nil, err
		}
	}
	g, err := rows.finish(nil)
	if err == nil && doubt != "" {
		g.Warn("%s", doubt)
	}
	return g, err
}

// unstack turns one matrix for each player into one matrix of pairs.
func unstack(n node) (node, error) {
	if len(n.items) != 2 || !n.every(func(matrix node) bool { return matrix.array() && matrix.every(node.array) }) {
		return n, nil
	}
	own, other := n.items[0].items, n.items[1].items
	pairs := node{branch: new(branch)}
	for i, row := range own {
		if len(other) != len(own) || len(other[i].items) != len(row.items) {
			return n, fmt.Errorf("row %d: the two players' matrices differ in shape; make them alike", i+1)
		}
		line := node{branch: new(branch)}
		for j, payoff := range row.items {
			line.items = append(line.items, node{branch: &branch{items: []node{payoff, other[i].items[j]}}})
		}
		pairs.items = append(pairs.items, line)
	}
	switch asPairs, asStack := hasOneSum(n), hasOneSum(pairs); {
	case asPairs && asStack && !slices.EqualFunc(n.items, pairs.items, func(a, b node) bool { return slices.Equal(a.cells(), b.cells()) }):
		return n, errors.New("this may be a matrix for each player, or rows of pairs; give --cells pairs, or the row player's matrix alone")
	case asPairs:
		return n, nil
	}
	return pairs, nil
}

func hasOneSum(rows node) bool {
	var first *[2]float64
	return rows.every(func(row node) bool {
		return row.every(func(cell node) bool {
			a, b, _, ok := number.Pair(cell.cell())
			var pair [2]float64
			pair[0], _, _ = number.Parse(a, '.')
			pair[1], _, _ = number.Parse(b, '.')
			if first == nil {
				first = &pair
			}
			return ok && input.SameSum(pair, *first, 1e-6)
		})
	})
}

// readObject reads an object whose keys name the rows of a table, or the columns of a list.
func readObject(n node, s Settings, open grid.Opener) (*input.Game, error) {
	var inner []string
	place := map[string]int{}
	for _, line := range n.items {
		for k, key := range line.keys {
			if slices.Contains(line.keys[:min(k, 64)], key) {
				return nil, fmt.Errorf("the key %s comes twice in one object; delete one", input.Quote(key))
			}
			if _, known := place[key]; !known {
				place[key], inner = len(inner), append(inner, key)
			}
		}
	}
	// Where the diagonal is left out, the inner keys first come in another order.
	if len(inner) == len(n.keys) && len(n.items[0].keys) < len(inner) && !slices.ContainsFunc(n.keys, func(key string) bool { _, ok := place[key]; return !ok }) {
		inner = n.keys
		for j, key := range inner {
			place[key] = j
		}
	}
	line := func(i int) []string {
		cells := n.items[i].cells()
		if inner == nil {
			return cells
		}
		spread := make([]string, len(inner))
		for k, key := range n.items[i].keys {
			spread[place[key]] = cells[k]
		}
		return spread
	}
	if s.Fields == nil {
		g, err := feedNamed(open, [2][]string{n.keys, inner}, len(n.keys), line)
		if err == nil {
			g.Reading = append(g.Reading, "outer keys as rows")
		}
		return g, err
	}
	if slices.Contains(inner, s.Fields[0]) { // records under their ids
		return feedNamed(open, [2][]string{nil, inner}, len(n.keys), line)
	}
	columns, length := make([]grid.Record, len(n.keys)), 0
	for k := range columns {
		columns[k].Cells = line(k)
		length = max(length, len(columns[k].Cells))
	}
	return feedNamed(open, [2][]string{nil, n.keys}, length, func(i int) (cells []string) {
		for _, column := range columns {
			cells = append(cells, column.Cell(i))
		}
		return cells
	})
}

// feedNamed builds a grid whose labels are known. Either list may be nil.
func feedNamed(open grid.Opener, names [2][]string, count int, row func(i int) []string) (*input.Game, error) {
	d := grid.Dialect{Bare: true, Typed: true, Headed: names[1] != nil, Labels: grid.LabelsCols}
	corner := []string{}
	if names[0] != nil {
		corner, d.Labels = []string{""}, map[bool]grid.Labels{true: grid.LabelsBoth, false: grid.LabelsRows}[d.Headed]
	}
	d.Place = func(line, cell int) string {
		cell -= len(corner)
		if d.Labels == grid.LabelsBoth && line > 0 && cell >= 0 && cell < len(names[1]) {
			return input.Quote(names[0][line-1]) + " against " + input.Quote(names[1][cell])
		}
		return rowPlace(line, cell)
	}
	return grid.Build(open, d, func(b grid.Builder) (err error) {
		if d.Headed {
			err = b.Add(grid.Record{Cells: slices.Concat(corner, names[1])})
		}
		for i := 0; i < count && err == nil; i++ {
			cells := row(i)
			if names[0] != nil {
				cells = slices.Concat(names[0][i:i+1], cells)
			}
			err = b.Add(grid.Record{Line: i + 1, Cells: cells})
		}
		return err
	})
}
