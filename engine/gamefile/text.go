package gamefile

import (
	"cmp"
	"fmt"
	"regexp"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

// batchPerThread is the text that each thread parses between two reads.
const batchPerThread = 1 << 20

// excelDelimiter matches the line with which Excel is told the delimiter.
var excelDelimiter = regexp.MustCompile(`^"?sep=([,;|\t ])"?[,;\t]*$`)

// textReader reads delimited text, a batch of lines at a time.
type textReader struct {
	lines     lineReader
	delimiter byte
	threads   int
	rows      []row
}

func readText(src *source) (*File, error) {
	const mostThreads = 32 // more would wait for the reading
	r := textReader{threads: min(cmp.Or(max(src.Threads, 0), runtime.GOMAXPROCS(0)), mostThreads)}
	r.lines = lineReader{src: src, largest: r.threads * batchPerThread}
	head, err := r.readHead()
	if err != nil {
		return nil, err
	}
	r.delimiter = byte(src.Delimiter)
	if match := excelDelimiter.FindSubmatch(head[0].text); match != nil {
		r.delimiter, head = cmp.Or(r.delimiter, match[1][0]), head[1:]
	}
	if r.delimiter == 0 {
		r.delimiter = detectDelimiter(head)
	}
	d := dialect{format: "text", place: textPlace, spaces: r.delimiter == ' ', european: r.delimiter == ';'}
	return readTable(src, d, func(t *table) error {
		for batch := head; len(batch) > 0; {
			added := make(chan error)
			go func(batch []line) { added <- r.add(t, batch) }(batch)
			batch, err = r.lines.next()
			if err := cmp.Or(<-added, err); err != nil {
				return err
			}
		}
		return nil
	})
}

func textPlace(line, cell int) string {
	if cell < 0 {
		return fmt.Sprintf("line %d", line)
	}
	return fmt.Sprintf("line %d, column %d", line, cell+1)
}

// readHead returns enough lines to reach past any title and header.
func (r *textReader) readHead() (head []line, err error) {
	const enough = 8
	for len(head) < enough {
		batch, err := r.lines.next()
		if err != nil {
			return nil, err
		}
		if len(batch) == 0 {
			break
		}
		for _, l := range batch {
			head = append(head, line{l.number, slices.Clone(l.text)})
		}
	}
	return head, nil
}

// add gives a batch of lines to the table.
func (r *textReader) add(t *table, batch []line) error {
	for len(batch) > 0 {
		// A line too short to be a row gets no room of its own, or many empty
		// lines would take as much memory as rows.
		n := 0
		for t.settled && n < len(batch) && len(batch[n].text)+1 >= t.cols() {
			n++
		}
		var err error
		if n > 0 {
			err = r.addInParallel(t, batch[:n])
		} else {
			n, err = 1, t.add(split(batch[0], r.delimiter))
		}
		if err != nil {
			return err
		}
		batch = batch[n:]
	}
	return nil
}

// addInParallel converts each line straight into the matrix.
func (r *textReader) addInParallel(t *table, batch []line) error {
	const cellsPerTask = 1 << 12
	room, err := t.room(len(batch))
	if err != nil {
		return fmt.Errorf("line %d: %w", batch[0].number, err)
	}
	t.marks.decide(t.marks.seen, t.european)
	plain := plainRows{layout: t.layout, delimiter: r.delimiter, decimal: t.marks.decimal}
	cols, step := t.cols(), max(1, cellsPerTask/t.cols())
	r.rows = slices.Grow(r.rows[:0], len(batch))[:len(batch)]
	var claimed atomic.Int64
	work := func() {
		for end := 0; end < len(batch); {
			end = int(claimed.Add(int64(step)))
			for i := end - step; i < min(end, len(batch)); i++ {
				dst := room[i*cols:][:cols]
				if label, ok := plain.parse(batch[i].text, dst); ok {
					r.rows[i] = row{label: label}
				} else {
					r.rows[i] = t.convert(split(batch[i], r.delimiter), dst)
				}
			}
		}
	}
	var wg sync.WaitGroup
	if r.threads > 1 && 8*len(room) > smallBytes/2 { // the next batch will need as much
		wg.Go(func() { t.arena.touch(t.rows*cols+len(room), len(room)) })
	}
	for range min(r.threads, len(batch)/step) - 1 {
		wg.Go(work)
	}
	work()
	wg.Wait()
	for i, converted := range r.rows {
		if err := t.accept(converted, room[i*cols:]); err != nil {
			return err
		}
	}
	return nil
}
