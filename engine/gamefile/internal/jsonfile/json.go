package jsonfile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
)

// Settings is what the reader of JSON heeds.
type Settings struct {
	Key    string   // picks among several matrices
	Fields []string // of a list or a log; nil for a table
	Whole  bool     // no field may be lost, though Fields is set
	Pairs  bool     // the innermost arrays are pairs of payoffs
}

var (
	nested    = regexp.MustCompile(`^\s*\[\s*[\[{]`)
	threeDeep = regexp.MustCompile(`^\s*\[\s*\[\s*\[`)
)

// Read reads JSON or JSON Lines into the Builder that open gives. An array of rows or
// of records is read an item at a time, and anything else whole.
func Read(src *input.Source, s Settings, open grid.Opener) (*input.Game, error) {
	p := &parser{Words: input.Words{Src: src}}
	rows := &stream{open: open, fields: s.Fields, whole: s.Whole}
	defer rows.close()
	if head := input.PlainSpaces(src.Head()); nested.Match(head) && !threeDeep.Match(head) && s.Key == "" {
		err := p.items('[', ']', func() error { return p.feed(rows) })
		if err == nil {
			err = p.End("give one array, or one record on each line")
		}
		return rows.finish(err)
	}
	first, err := p.value()
	if err != nil {
		return nil, err
	}
	if p.Peek() == 0 && (s.Fields == nil || !first.every(node.scalar)) {
		if src.Failure != nil {
			return nil, src.Failure
		}
		return readTree(first, s, open)
	}
	if s.Key != "" {
		return nil, errors.New("--key is for one JSON object, and these are JSON Lines; drop it")
	}
	for err = rows.add(first); err == nil && p.Peek() != 0; {
		p.Take(',')
		err = p.feed(rows)
	}
	return rows.finish(errors.Join(err, src.Failure))
}

func (p *parser) feed(rows *stream) error {
	p.held = 0
	item, err := p.value()
	if err != nil {
		return err
	}
	return rows.add(item)
}

func rowPlace(row, cell int) string {
	if cell < 0 {
		return fmt.Sprintf("row %d", row)
	}
	return fmt.Sprintf("row %d, column %d", row, cell+1)
}

// stream turns arrays, or objects with the same keys, into records.
type stream struct {
	open    grid.Opener
	fields  []string
	whole   bool
	builder grid.Builder
	keys    []string // nil for arrays
	count   int
}

func (s *stream) close() {
	if s.builder != nil {
		s.builder.Close()
	}
}

func (s *stream) finish(err error) (*input.Game, error) {
	if err != nil {
		return nil, err
	}
	if s.builder == nil {
		return nil, grid.ErrNoPayoffs
	}
	return s.builder.Finish()
}

func (s *stream) place(record, field int) string {
	if field < 0 || field >= len(s.keys) {
		return fmt.Sprintf("record %d", record)
	}
	return fmt.Sprintf("record %d, field %s", record, input.Quote(s.keys[field]))
}

// begin takes the first object's keys for a header.
func (s *stream) begin(first node) error {
	d := grid.Dialect{Place: rowPlace, Bare: true, Typed: true}
	if first.object() {
		s.keys, _ = flatten(first, "")
		for _, name := range s.fields { // a result may be missing, and that is its own error
			if _, err := strconv.Atoi(name); err == nil && slices.Contains(s.keys, name) {
				return fmt.Errorf("the field %s has a number for its name; rename it", input.Quote(name))
			}
		}
		d.Place, d.Headed = s.place, true
	}
	builder, err := s.open(d)
	if err != nil {
		return err
	}
	s.builder = builder
	if first.object() {
		return builder.Add(grid.Record{Cells: slices.Clone(s.keys)})
	}
	return nil
}

func (s *stream) add(item node) error {
	s.count++
	if s.builder == nil && !item.scalar() {
		if err := s.begin(item); err != nil {
			return err
		}
	}
	switch {
	case item.array() && s.keys == nil:
		return s.builder.Add(grid.Record{Line: s.count, Cells: item.cells()})
	case !item.object() || s.keys == nil:
		return fmt.Errorf("item %d is not like the others; give an array of rows, such as [[1, 2], [3, 4]], or of records", s.count)
	}
	keys, values := flatten(item, "")
	if slices.Equal(keys, s.keys) {
		return s.builder.Add(grid.Record{Line: s.count, Cells: values})
	}
	cells := make([]string, len(s.keys))
	for k, key := range keys {
		if at := slices.Index(s.keys, key); at >= 0 {
			cells[at] = values[k]
		} else if s.whole {
			return fmt.Errorf("record %d has the field %s, which the first lacks; give all the same fields", s.count, input.Quote(key))
		} else if s.fields == nil {
			return fmt.Errorf("record %d has the field %s, which the first lacks; give all the same fields, or see --pairs, --matches and --columns", s.count, input.Quote(key))
		}
	}
	return s.builder.Add(grid.Record{Line: s.count, Cells: cells})
}

// flatten names the fields of inner objects with dots.
func flatten(n node, prefix string) (keys, cells []string) {
	if prefix == "" && !slices.ContainsFunc(n.items, node.object) {
		return n.keys, n.cells()
	}
	for k, item := range n.items {
		if item.object() {
			innerKeys, innerCells := flatten(item, prefix+n.keys[k]+".")
			keys, cells = append(keys, innerKeys...), append(cells, innerCells...)
		} else {
			keys, cells = append(keys, prefix+n.keys[k]), append(cells, item.cell())
		}
	}
	return keys, cells
}
