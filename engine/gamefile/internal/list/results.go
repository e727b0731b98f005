package list

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

// results is the shape A,B,RESULT, where a result explains itself.
type results struct {
	*log
	verdicts map[string]verdict

	// Where agents are numbered, a result of 1 may be a name or a score. Such matches
	// wait until the rest of the log has ruled one reading out.
	waiting        map[doubt]int64
	firstDoubt     string
	byName, byMark bool // some result has only the one reading

	binary, other bool // some result was 0 or 1 as a score; some was anything else
	dashed        bool // some result was 1-0 or 0-1
	blank         bool // some result was missing
}

type verdict struct {
	score             float64
	known, unfinished bool
}

// judge reads a result that is a word, or both sides' scores.
func judge(word string) (v verdict) {
	if _, isNumber := number.Plain(word); isNumber {
		return v
	}
	if score, ok := grid.Verdict(word); ok {
		return verdict{score: score, known: true}
	}
	if points, ok := grid.Scoreline(word); ok {
		return verdict{score: higherWins(points), known: true}
	}
	return verdict{unfinished: grid.IsUnfinished(word)}
}

// doubt is a match with its score by both readings.
type doubt struct {
	a, b           int32
	asName, asMark float64
}

func (s *results) isHeader(cells []string) bool {
	_, isName := s.named(cells[2], cells)
	return grid.IsText(cells[2]) && !judge(cells[2]).known && !grid.IsUnfinished(cells[2]) && !isName
}

// named returns A's score if the word names an agent of the match, or that agent's column.
func (s *results) named(word string, cells []string) (score float64, ok bool) {
	names := [4]string{cells[0], cells[1], s.name(0), s.name(1)}
	for k, name := range names {
		if word == name {
			return float64(1 - k%2), word != ""
		}
	}
	whole := strings.TrimSuffix(word, ".0") // a column of numbers with gaps is saved as floats
	for k, name := range names {
		if strings.EqualFold(word, name) || whole == name && name != "" && !grid.IsText(name) {
			return float64(1 - k%2), true
		}
	}
	return 0, false
}

func (s *results) verdict(word string) verdict {
	const mostKept = 1 << 10
	v, kept := s.verdicts[word]
	if !kept {
		v = judge(word)
		if len(s.verdicts) < mostKept {
			s.verdicts[word] = v
		}
		s.dashed = s.dashed || v.known && v.score != 0.5 && strings.ContainsAny(word, "01")
	}
	return v
}

func (s *results) enter(r grid.Record, cells []string) error {
	word := cells[2]
	asName, isName := s.named(word, cells)
	if isName && (!strings.ContainsAny(word[:1], "0123456789.") || grid.IsText(word)) {
		s.other = true
		return s.match(r, cells, asName, 1)
	}
	switch v := s.verdict(word); {
	case isName:
	case v.unfinished:
		s.Unfinished++
		s.blank = s.blank || word != "*"
		return nil
	case v.known:
		s.other = true
		return s.match(r, cells, v.score, 1)
	}
	asMark, err := s.numbers.Read(r, s.at[2])
	return s.enterNumber(r, cells, doubt{asName: asName, asMark: asMark}, isName, err == nil && asMark >= 0 && asMark <= 1)
}

// enterNumber takes a result that may be the winner's number, or A's score, or both.
func (s *results) enterNumber(r grid.Record, cells []string, d doubt, isName, isMark bool) error {
	switch {
	case isMark && !isName && d.asMark == 0.5:
		s.other = true
		return s.match(r, cells, 0.5, 1)
	case isName && isMark:
		d.a, d.b = s.Player(cells[0]), s.Player(cells[1])
		if s.waiting == nil {
			s.waiting = map[doubt]int64{}
		}
		s.waiting[d]++
		if d.asName != d.asMark && d.a != d.b && s.firstDoubt == "" {
			s.firstDoubt = s.place(r, 2)
		}
		return nil
	case isName && !s.byMark:
		s.byName = true
		return s.match(r, cells, d.asName, 1)
	case isMark && !s.byName:
		s.byMark = true
		isBinary := d.asMark == 0 || d.asMark == 1
		s.binary, s.other = s.binary || isBinary, s.other || !isBinary
		return s.match(r, cells, d.asMark, 1)
	}
	return fmt.Errorf("%s: %s is no result; give the winner, the winner's column, tie, a score from 0 to 1, or both scores as in 2-1 or 1/2-1/2, "+
		"or name the column's codes with --results A_WINS,B_WINS[,DRAW]", s.place(r, 2), input.Quote(cells[2]))
}

func (s *results) conclude() (warnings []string, err error) {
	if !s.byName && !s.byMark && s.firstDoubt != "" {
		return nil, fmt.Errorf("%s: the result may be a score or the winner's number; write it as 1-0 or 0-1, or give --results 1,0 if 1 means that A won", s.firstDoubt)
	}
	for d, count := range s.waiting {
		score := d.asName
		if s.byMark {
			score = d.asMark
		}
		err = cmp.Or(err, s.between(d.a, d.b, score, count))
	}
	if s.blank {
		warnings = append(warnings, "a match without a result counts as unfinished; if it was a draw, write tie")
	}
	if s.binary && !s.other {
		warnings = append(warnings, "the results are all 0 or 1, and are read as the first agent's score; if they are the winner's index, "+
			"give --results 0,1, and otherwise --results 1,0")
	}
	if first, second := strings.ToLower(s.name(0)), strings.ToLower(s.name(1)); s.dashed && strings.Contains(first, "black") && strings.Contains(second, "white") {
		warnings = append(warnings, fmt.Sprintf("1-0 is read as a win for %s; if it is White's, give --matches White's column first", input.Quote(s.name(0))))
	}
	if strings.Contains(strings.ToLower(s.name(2)), "loser") {
		warnings = append(warnings, fmt.Sprintf("the column %s is read as the winners", input.Quote(s.name(2))))
	}
	return warnings, err
}

// codes is the shape A,B,RESULT, where the user has said what the results mean.
type codes struct {
	*log
	given  []string
	scores map[string]float64
}

func newCodes(l *log, given []string) codes {
	c := codes{l, given, map[string]float64{}}
	for k, code := range given {
		c.scores[code], c.scores[Code(code)] = [...]float64{1, 0, 0.5}[k], [...]float64{1, 0, 0.5}[k]
	}
	return c
}

// Code returns a result's code in the one form that its spellings share.
func Code(word string) string {
	if value, ok := grid.Count(word); ok {
		return strconv.FormatFloat(value+0, 'g', -1, 64)
	}
	return strings.ToLower(word)
}

// score takes the usual words for a draw, too, if the user has given no code for one.
func (c codes) score(word string) (score float64, ok bool) {
	if score, ok = c.scores[word]; ok {
		return score, true
	}
	if score, ok = c.scores[Code(word)]; ok || len(c.given) > 2 {
		return score, ok
	}
	score, ok = grid.Verdict(word)
	return score, ok && score == 0.5
}

func (c codes) isHeader(cells []string) bool {
	_, isCode := c.score(cells[2])
	return !isCode && grid.IsText(cells[2]) && !grid.IsUnfinished(cells[2])
}

func (c codes) enter(r grid.Record, cells []string) error {
	if score, ok := c.score(cells[2]); ok {
		return c.match(r, cells, score, 1)
	}
	if grid.IsUnfinished(cells[2]) {
		c.Unfinished++
		return nil
	}
	return fmt.Errorf("%s: %s is none of the codes %s; correct it, or --results", c.place(r, 2), input.Quote(cells[2]), input.QuoteAll(c.given))
}

func (codes) conclude() ([]string, error) { return nil, nil }
