package list

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
)

// This file tells comments from the headers and records that start as they do, with # or //.

// isHashed reports whether r starts like a comment.
func (p *picker) isHashed(r grid.Record) bool { return !p.Bare && r.IsComment() }

// unhashed returns r without the mark that starts it.
func unhashed(r grid.Record) grid.Record {
	r.Cells = slices.Clone(r.Cells)
	r.Cells[0] = strings.TrimSpace(strings.TrimLeft(r.Cells[0], "#/"))
	return r
}

// isComment tells a comment from a whole record that only starts like one.
func (p *picker) isComment(r grid.Record) bool {
	switch {
	case !p.isHashed(r), p.at == nil && p.namesColumns(unhashed(r)):
		return false
	case strings.HasPrefix(r.Cell(0), `#"`): // a line of CSV that was commented out
		return true
	case !strings.HasPrefix(r.Cell(0), "# "):
		return r.Width() < len(p.wanted)
	case p.width == 0: // the first record tells what is whole, unless it is a name that starts so
		return slices.ContainsFunc(p.wanted, func(column string) bool { return position(column) <= 0 || r.Cell(position(column)) == "" })
	}
	return len(r.Cells) != p.width && !p.Padded || slices.ContainsFunc(p.at[:min(len(p.at), 4)], func(c int) bool { return r.Cell(c) == "" })
}

// namesColumns reports whether some columns are wanted by name, and r has all those names.
func (p *picker) namesColumns(r grid.Record) bool {
	named := false
	for _, name := range p.wanted {
		if position(name) >= 0 {
			continue
		}
		if columnOf(r, name) < 0 {
			return false
		}
		named = true
	}
	return named
}

// unlessComment takes the outcome of reading r. A record that starts like a comment, and is no data, is one.
func (p *picker) unlessComment(r grid.Record, err error) error {
	switch {
	case !p.isHashed(r):
		return err
	case err != nil:
		p.hashedFault = cmp.Or(p.hashedFault, r.Line)
	case slices.Contains(p.at[:p.names], 0):
		p.hashedName = cmp.Or(p.hashedName, r.Line)
	}
	return nil
}

func (p *picker) warnOfHashes(g *input.Game) {
	if p.hashedName > 0 {
		g.Warn("%s starts with # or // but is a whole record, so it is read as data; delete it if it is a comment", p.Place(p.hashedName, -1))
	}
	if p.hashedFault > 0 {
		g.Warn("%s starts with # or // and holds no result, so it is skipped as a comment", p.Place(p.hashedFault, -1))
	}
}
