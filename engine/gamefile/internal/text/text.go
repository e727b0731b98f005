package text

import (
	"cmp"
	"fmt"
	"regexp"
	"runtime"
	"slices"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/internal/resident"
)

// BatchPerThread is the text that each thread parses between two reads.
const BatchPerThread = 1 << 20

// excelDelimiter matches the line with which Excel is told the delimiter.
var excelDelimiter = regexp.MustCompile(`^"?sep=([,;|\t ])"?[,;\t]*$`)

// textReader reads delimited text, a batch of lines at a time.
type textReader struct {
	lines     *input.Lines
	delimiter byte
	threads   int
	list      bool
	page      *markdown // nil unless the table is Markdown
}

// Settings is what the reader of text heeds.
type Settings struct {
	Delimiter byte // 0 means detect
	List      bool // the cells may all be names
	Cut       bool // the user picks the cells
	Threads   int  // 0 means all cores
}

// Read reads text into the Builder that open gives.
func Read(src *input.Source, s Settings, open grid.Opener) (*input.Game, error) {
	const mostThreads = 32 // more would wait for the reading
	r := textReader{list: s.List, threads: min(cmp.Or(max(s.Threads, 0), runtime.GOMAXPROCS(0)), mostThreads)}
	r.lines = input.NewLines(src, resident.Scratch(r.threads*BatchPerThread, 1))
	r.lines.HashedRecords = s.List
	head, err := r.readHead()
	if err != nil {
		return nil, err
	}
	r.delimiter = s.Delimiter
	if match := excelDelimiter.FindSubmatch(head[0].Text); match != nil {
		r.delimiter, head = cmp.Or(r.delimiter, match[1][0]), head[1:]
	}
	if header := markdownHeader(head); header > 0 && (r.delimiter == 0 || r.delimiter == '|') {
		r.page, r.delimiter = &markdown{header: header, several: s.Cut}, '|'
	} else if r.delimiter == 0 && s.List {
		r.delimiter = steadiestDelimiter(head)
	} else if r.delimiter == 0 {
		r.delimiter = detectDelimiter(head)
	}
	d := grid.Dialect{Place: Place, Spaces: r.delimiter == ' ', European: r.delimiter == ';'}
	if r.page != nil {
		at := slices.IndexFunc(head, func(l input.Line) bool { return l.Number == r.page.header })
		d.Padded, d.Headed = true, grid.Record{Cells: markdownCells(head[at].Text)}.Width() > 0
	}
	return grid.Build(open, d, func(t grid.Builder) error {
		for batch := head; len(batch) > 0; {
			added := make(chan error)
			go func(batch []input.Line) { added <- r.add(t, batch) }(batch)
			batch, err = r.lines.Next()
			if err := cmp.Or(<-added, err); err != nil {
				return err
			}
		}
		return nil
	})
}

// Place names a line, or a cell of it.
func Place(line, cell int) string {
	if cell < 0 {
		return fmt.Sprintf("line %d", line)
	}
	return fmt.Sprintf("line %d, column %d", line, cell+1)
}

// readHead returns enough lines to reach past any title and header.
func (r *textReader) readHead() (head []input.Line, err error) {
	const enough = 8
	for len(head) < enough {
		batch, err := r.lines.Next()
		if err != nil {
			return nil, err
		}
		if len(batch) == 0 {
			break
		}
		for _, l := range batch {
			head = append(head, input.Line{Number: l.Number, Text: slices.Clone(l.Text)})
		}
	}
	return head, nil
}

// add gives a batch of lines to the builder.
func (r *textReader) add(b grid.Builder, batch []input.Line) error {
	p := parser{r.delimiter}
	if t, ok := b.(*grid.Table); ok && r.page == nil {
		return t.AddLines(batch, p, r.threads)
	}
	for _, l := range batch {
		var record grid.Record
		var err error
		if r.page == nil && r.list {
			record = splitAny(l, r.delimiter)
		} else if r.page == nil {
			record = p.Split(l)
		} else if record, err = r.page.record(l); err != nil {
			return err
		}
		if err := b.Add(record); err != nil {
			return err
		}
	}
	return nil
}

// parser reads lines with a known delimiter.
type parser struct{ delimiter byte }

func (p parser) Split(l input.Line) grid.Record { return Split(l, p.delimiter) }

func (p parser) Plain(s grid.Shape, text []byte, dst []float64) (label string, ok bool) {
	return plainRows{margin: s.Margin, rowLabels: s.RowLabels, delimiter: p.delimiter, decimal: s.Decimal}.parse(text, dst)
}
