package input

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/dgfast/dgfast/engine/internal/sysmem"
)

// Line is one record of a text file, which a quoted cell may spread over
// several lines.
type Line struct {
	Number int
	Text   []byte
}

// Lines cuts text into batches of lines, whatever their ending.
type Lines struct {
	// HashedRecords says that a line which starts with # may be a record, with quoted cells.
	HashedRecords bool

	src     *Source
	buffer  []byte
	rest    []byte // read, and not yet part of a batch
	batch   []Line
	number  int
	atEnd   bool
	largest int // batch, in bytes, unless one line needs more
	// The last batch lives on in these, so it can be parsed while the next is read.
	lastBuffer []byte
	lastBatch  []Line
}

// NewLines reads batches of about the given number of bytes.
func NewLines(src *Source, batch int) *Lines { return &Lines{src: src, largest: batch} }

const (
	// firstBatch keeps a small file from paying for a large buffer.
	firstBatch = 1 << 16
	// LongestQuote is how far a quoted cell may reach across lines. A quote that
	// is not closed by then is an ordinary character.
	LongestQuote = 32 << 20
	// Prose has quotes beside spaces too, so those reach only this far.
	longestSpacedQuote = 1 << 12
)

// Next returns some more lines, or none at the end. They outlive one more call.
func (r *Lines) Next() ([]Line, error) {
	r.buffer, r.lastBuffer, r.batch, r.lastBatch = r.lastBuffer, r.buffer, r.lastBatch, r.batch
	for r.batch = r.batch[:0]; len(r.batch) == 0 && (!r.atEnd || len(r.rest) > 0); r.cut() {
		if err := r.fill(); err != nil {
			return nil, err
		}
	}
	return r.batch, nil
}

func (r *Lines) fill() error {
	const cellPerByte = 16 // what splitting a line into cells can take
	if r.atEnd {
		return nil
	}
	if len(r.buffer) < r.largest || 2*len(r.rest) > len(r.buffer) {
		size := max(firstBatch, 2*len(r.buffer), 2*len(r.rest))
		if size > 2*max(r.largest, firstBatch) {
			if err := sysmem.Check(fmt.Sprintf("line %d", r.number+1), cellPerByte*float64(size), r.src.Memory); err != nil {
				return fmt.Errorf("%w; put each row on a line of its own, or save the game as .npy", err)
			}
		}
		r.buffer = make([]byte, size)
	}
	kept := copy(r.buffer, r.rest)
	n, err := io.ReadFull(r.src, r.buffer[kept:])
	r.rest, r.atEnd = r.buffer[:kept+n], err != nil
	return r.src.Failure
}

// cut moves the whole lines of rest to the batch.
func (r *Lines) cut() {
	data := r.rest
	feed, carriage, quotes := finder{data, '\n', -1}, finder{data, '\r', -1}, finder{data, '"', -1}
	for start := 0; start < len(data); {
		end, spanned, hashed := min(feed.from(start), carriage.from(start)), 0, data[start] == '#'
		for at := quotes.from(start); at < end && (!hashed || r.HashedRecords); at = quotes.from(at + 1) {
			switch closing := r.closingQuote(start, at, data); {
			case closing == undecided:
				return
			case closing > 0:
				spanned += bytes.Count(data[at:closing], []byte("\n"))
				at, end = closing, min(feed.from(closing), carriage.from(closing))
			}
		}
		if end+1 >= len(data) && !r.atEnd { // the line or its ending may go on
			return
		}
		r.batch = append(r.batch, Line{r.number + 1, data[start:end]})
		r.number += 1 + spanned
		r.src.Guessed = r.src.Guessed || !utf8.Valid(data[start:end])
		start = min(end+1, len(data))
		if bytes.HasPrefix(data[end:], []byte("\r\n")) {
			start++
		}
		r.rest = data[start:]
	}
}

// finder finds a byte again and again, looking at no byte twice.
type finder struct {
	data []byte
	want byte
	at   int
}

// from returns the first place from start on, or len(data).
func (f *finder) from(start int) int {
	if f.at < start {
		f.at = len(f.data)
		if i := bytes.IndexByte(f.data[start:], f.want); i >= 0 {
			f.at = start + i
		}
	}
	return f.at
}

// undecided stands for a closing quote that may lie in the text still to be read.
const undecided = -1

// closingQuote returns the end of the cell that a quote opens, or 0 if it opens none.
func (r *Lines) closingQuote(lineStart, open int, data []byte) int {
	if open > lineStart && strings.IndexByte(Delimiters, data[open-1]) < 0 {
		return 0
	}
	reach := LongestQuote
	if before := bytes.TrimRight(data[lineStart:open], " "); len(before) > 0 && strings.IndexByte(Delimiters, before[len(before)-1]) < 0 {
		reach = longestSpacedQuote
		if data[lineStart] == '#' {
			return 0
		}
	}
	end := min(len(data), open+reach)
	for at := open + 1; at < end; at += 2 {
		next := bytes.IndexByte(data[at:end], '"')
		at += next
		if next < 0 {
			break
		}
		switch {
		case at+1 == len(data) && !r.atEnd:
			return undecided
		case at+1 == len(data) || strings.IndexByte(Delimiters+"\r\n", data[at+1]) >= 0 && (data[at+1] != ' ' || at-open < longestSpacedQuote):
			return at
		case data[at+1] != '"':
			return 0
		}
	}
	if end < open+reach && !r.atEnd {
		return undecided
	}
	if reach == LongestQuote && r.src.OpenQuote == 0 {
		r.src.OpenQuote = r.number + 1
	}
	return 0
}

// Delimiters lists what may separate cells, in order of preference. The space
// stands for any run of spaces and tabs.
const Delimiters = "\t;|, "
