// Package headed reads tables whose columns go by their headings, and which may lie under a title.
package headed

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/text"
	"github.com/dgfast/dgfast/engine/gamefile/internal/xlsx"
)

// ErrNotTable is the error for JSON, and for an archive that is no workbook.
var ErrNotTable = errors.New("this is no table; give CSV or other delimited text, or .xlsx")

// ErrNoHeader is the error for a file in which no record has the headings.
var ErrNoHeader = errors.New("found no header")

// Table takes the records of one kind of file.
type Table interface {
	// TakeHeader returns ErrNoHeader for a record that is none, such as a title.
	TakeHeader(d grid.Dialect, r grid.Record) error
	Add(r grid.Record) error
}

// Read feeds a file to t. Such a table has too few numbers to show its delimiter, so each is tried until one gives a header.
func Read(ctx context.Context, file []byte, s input.Settings, t Table) error {
	var fault error
	for _, delimiter := range []byte("\x00" + input.Delimiters) {
		f := &feeder{table: t}
		err := f.feed(ctx, file, s, delimiter)
		if f.header != nil {
			return err
		}
		if !errors.Is(err, ErrNoHeader) {
			fault = cmp.Or(fault, err)
		}
	}
	return cmp.Or(fault, ErrNoHeader)
}

// Open returns an Opener whose Builder feeds t, and ends with finish.
func Open(t Table, finish func() (*input.Game, error)) grid.Opener {
	return func(d grid.Dialect) (grid.Builder, error) { return &feeder{table: t, Dialect: d, finish: finish}, nil }
}

// Delimiter returns the one under which some line in the head of a text is a header, or 0.
func Delimiter(head []byte, isHeader func(grid.Record) bool) byte {
	const longest = 1 << 10
	lines := bytes.FieldsFunc(head, func(r rune) bool { return r == '\n' || r == '\r' })
	for _, l := range lines[:min(len(lines), grid.HeadRecords)] {
		if len(l) > longest || bytes.IndexFunc(l, unicode.IsLetter) < 0 {
			continue
		}
		for _, delimiter := range []byte(input.Delimiters) {
			if r := text.Split(input.Line{Text: l}, delimiter); r.Width() > 2 && !r.IsComment() && isHeader(r) {
				return delimiter
			}
		}
	}
	return 0
}

// feeder is a grid.Builder that finds the header, skips comments and checks each record's width.
type feeder struct {
	table Table
	grid.Dialect
	header  *grid.Record
	skipped int
	finish  func() (*input.Game, error) // or nil
}

func (f *feeder) feed(ctx context.Context, file []byte, s input.Settings, delimiter byte) error {
	src, err := input.New(ctx, bytes.NewReader(file), s)
	if err != nil {
		return err
	}
	defer src.Close()
	open := func(d grid.Dialect) (grid.Builder, error) {
		f.Dialect = d
		return f, nil
	}
	if bytes.HasPrefix(src.Head(), []byte(input.ZipMagic)) {
		a, err := input.OpenArchive(src)
		if err != nil {
			return err
		}
		if !xlsx.Is(a) {
			return ErrNotTable
		}
		_, err = xlsx.Read(src, a, "", grid.Area{}, open)
		return err
	}
	src.DecodeText()
	switch head, _ := src.Opening(); {
	case len(head) == 0:
		return ErrNoHeader
	case bytes.IndexAny(bytes.TrimSpace(head), "[{") == 0:
		return ErrNotTable
	case bytes.IndexByte(src.Head(), 0) >= 0:
		return errors.New("this is binary data in no known format; save the table as .xlsx or CSV")
	}
	if _, err = text.Read(src, text.Settings{Delimiter: delimiter, List: true, Threads: 1}, open); err != nil {
		return src.Explain(err)
	}
	return nil
}

func (f *feeder) Add(r grid.Record) error {
	first := r.Cell(0)
	switch {
	case f.Bare && f.header != nil: // JSON and frames have no comments
		return f.table.Add(r)
	case r.Width() == 0, strings.HasPrefix(first, "# "), strings.HasPrefix(first, "//"), r.IsComment() && r.Width() == 1:
		return nil
	case f.header == nil:
		return f.lookForHeader(r)
	case r.IsComment():
		return fmt.Errorf("%s starts with #; put a space after that to make the line a comment, or start it otherwise", f.Place(r.Line, -1))
	case !f.Padded && (len(r.Cells) < f.header.Width() || r.Width() > len(f.header.Cells)):
		return fmt.Errorf("%s has %d cells, and the header has %d; give each column a cell, and quote one that holds the delimiter",
			f.Place(r.Line, -1), len(r.Cells), f.header.Width())
	case slices.Equal(r.Cells, f.header.Cells):
		return nil
	}
	return f.table.Add(r)
}

func (f *feeder) lookForHeader(r grid.Record) error {
	err := f.table.TakeHeader(f.Dialect, r)
	if err == nil {
		f.header = &r
	}
	f.skipped++
	if errors.Is(err, ErrNoHeader) && f.skipped < grid.HeadRecords {
		return nil
	}
	return err
}

func (f *feeder) Finish() (*input.Game, error) {
	if f.header == nil {
		return nil, ErrNoHeader
	}
	if f.finish == nil {
		return nil, nil
	}
	return f.finish()
}

func (*feeder) Close() {}
