package grid

import (
	"errors"
	"slices"
)

// layout says where a table's payoffs and labels lie.
type layout struct {
	firstLine int // of the payoffs
	margin    int // blank columns at the left
	rowLabels bool
	colLabels []string
	corner    string
	width     int // cells in a row, with the margin and the label
	// cornerless is set when the line above the payoffs could be a header that
	// has no cell over a column of numeric labels.
	cornerless bool
}

// start is the cell that holds a row's first payoff.
func (l layout) start() int {
	if l.rowLabels {
		return l.margin + 1
	}
	return l.margin
}

func (l layout) cols() int { return l.width - l.start() }

var ErrNoPayoffs = errors.New("found no payoffs; give a table of numbers")

// surveyor works out a layout from the first records of a table, without the
// empty ones and the comments.
type surveyor struct {
	layout
	head    []Record // with numbers in place of any pairs
	written []Record
	Dialect
	textFirst bool // most rows of payoffs start with text
}

func findLayout(head []Record, labels Labels, d Dialect, pairs bool) (layout, error) {
	if len(head) == 0 {
		return layout{}, ErrNoPayoffs
	}
	if d.Picked {
		return pickedLayout(head, d)
	}
	s := surveyor{head: slices.Clone(head), written: head, Dialect: d}
	for i := 0; pairs && i < len(head); i++ {
		s.head[i] = head[i].Masked()
	}
	s.measure()
	body := s.skipTitles()
	header := -1
	switch {
	case d.Headed && labels != LabelsNone && labels != LabelsRows:
		header = 0
		s.rowLabels = labels == LabelsBoth || labels != LabelsCols && (s.textFirst || s.hasEmptyCorner(0))
	case labels == LabelsNone || labels == LabelsRows:
		if d.Headed || d.Labels != "" {
			body = 0
		}
		s.rowLabels = labels == LabelsRows
	case labels == LabelsCols || labels == LabelsBoth:
		header, s.rowLabels = body, labels == LabelsBoth
		if body > 0 && (s.fitsAbove(body) || s.rowLabels && s.lacksCorner(body-1) && !s.hasEmptyCorner(body) && s.cols() > 1) {
			header--
		}
	default:
		header = s.guessLabels(body)
	}
	if header >= 0 {
		header = s.firstHeader(header)
		s.takeHeader(header)
		body = header + 1
	}
	if body == len(head) || s.cols() < 1 {
		return layout{}, ErrNoPayoffs
	}
	s.firstLine = head[body].Line
	return s.layout, nil
}

// pickedLayout is that of columns which the user has named, and so leaves nothing to guess.
func pickedLayout(head []Record, d Dialect) (layout, error) {
	l := layout{width: len(head[0].Cells), rowLabels: d.Labels == LabelsBoth || d.Labels == LabelsRows}
	if d.Headed {
		l.corner, l.colLabels, head = head[0].Cells[0], head[0].Cells[l.start():], head[1:]
	}
	if len(head) == 0 || l.cols() < 1 {
		return layout{}, ErrNoPayoffs
	}
	l.firstLine = head[0].Line
	return l, nil
}

// measure takes the width and the margin of the typical row of payoffs.
func (s *surveyor) measure() {
	rows := slices.DeleteFunc(slices.Clone(s.head), func(r Record) bool { return !r.LooksLikePayoffs() })
	if len(rows) == 0 {
		rows = s.head[len(s.head)-1:] // converting it will name the cell at fault
	}
	votes := map[int]int{}
	for _, r := range rows {
		w := r.Width()
		votes[w]++
		if votes[w] > votes[s.width] || votes[w] == votes[s.width] && w > s.width {
			s.width = w
		}
	}
	s.margin = s.width
	for _, r := range rows {
		if r.Width() == s.width || !r.isProse() {
			s.margin = min(s.margin, r.Lead())
		}
	}
	if s.Bare {
		s.margin = 0
	}
	balance := 0
	for _, r := range rows {
		if IsText(r.Cell(s.margin)) {
			balance++
		} else if r.Cell(s.margin) != "" && r.Width() == s.width {
			balance--
		}
	}
	s.textFirst = balance > 0 && s.width > s.margin+1
}

// skipTitles returns the first record that is neither a title nor a header of
// text.
func (s *surveyor) skipTitles() int {
	last, doubtful := len(s.head)-1, -1
	for i, r := range s.head[:last] {
		payoffs, texts := r.Census()
		above := !r.LooksLikePayoffs() && (s.hasEmptyCorner(i) || IsText(r.Cell(r.Lead())) && s.fitsAbove(i+1))
		switch {
		case above, payoffs == 0 && s.lacksCorner(i) && s.textFirst:
			doubtful = -1
		case s.Bare || !r.isProse() || payoffs > 0 && r.Width() == s.width && (texts == 0 || !s.Spaces):
			return s.orDoubtful(i, doubtful)
		case r.LooksLikePayoffs() && doubtful < 0:
			doubtful = i
		}
	}
	return s.orDoubtful(last, doubtful)
}

// orDoubtful goes back to a line such as "Round,3" if a labelled row follows it,
// since it may be a row that has lost cells rather than a title.
func (s *surveyor) orDoubtful(i, doubtful int) int {
	if doubtful >= 0 && s.textFirst && IsText(s.head[i].Cell(s.margin)) {
		return doubtful
	}
	return i
}

func (s *surveyor) hasEmptyCorner(i int) bool { return s.head[i].Lead() == s.margin+1 }

// fitsAbove reports whether the record before i has the shape of its header.
func (s *surveyor) fitsAbove(i int) bool {
	above := s.head[i-1]
	w := above.Width()
	return s.hasEmptyCorner(i-1) && (w > s.margin+2 || w == s.width) ||
		above.Lead() == s.margin && (w == s.width || w > s.width && (s.Padded || w <= len(s.head[i].Cells)))
}

// lacksCorner reports whether record i is one cell short, as R's headers are.
func (s *surveyor) lacksCorner(i int) bool {
	return s.head[i].Lead() == s.margin && s.head[i].Width() == s.width-1
}

// guessLabels sets rowLabels and returns the header, or −1.
func (s *surveyor) guessLabels(body int) int {
	first := s.head[body]
	s.rowLabels = s.textFirst
	switch {
	case body > 0 && s.fitsAbove(body) && (!s.hasEmptyCorner(body) || !s.textFirst && !s.Spaces):
		s.rowLabels = s.textFirst || s.hasEmptyCorner(body-1)
		return body - 1
	case s.hasEmptyCorner(body) && body+1 < len(s.head):
		s.rowLabels = true
		return body
	case s.textFirst && s.Spaces && s.lacksCorner(body) && !IsText(first.Cell(s.margin)):
		return body
	case body > 0 && s.lacksCorner(body-1) && s.textFirst:
		return body - 1
	}
	s.cornerless = body > 0 && s.lacksCorner(body-1) && s.width > s.margin+2
	return -1
}

// firstHeader goes up from a header while the record above it is as wide as the table.
// Rows of words under the true header are faults, and must not pass for titles.
func (s *surveyor) firstHeader(i int) int {
	const titleAndHeader = 1 // between spaces, a title may well have as many words as a header
	top := i
	for top > 0 && !s.hasEmptyCorner(top) && s.head[top].Width() == s.width && s.head[top-1].Line == s.head[top].Line-1 && s.width > s.margin+1 &&
		(s.head[top-1].Width() == s.width && s.head[top-1].Lead() <= s.margin+1 || s.rowLabels && s.lacksCorner(top-1) && s.width > s.margin+2) {
		top--
	}
	if s.Spaces && i-top <= titleAndHeader {
		return i
	}
	return top
}

func (s *surveyor) takeHeader(i int) {
	header := s.written[i]
	if s.rowLabels && s.lacksCorner(i) {
		s.colLabels = header.Cells[s.margin : s.width-1]
		return
	}
	s.width, s.corner = max(s.width, header.Width()), header.Cell(s.margin)
	for c := s.start(); c < s.width; c++ {
		s.colLabels = append(s.colLabels, header.Cell(c))
	}
}
