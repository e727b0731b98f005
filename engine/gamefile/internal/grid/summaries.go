package grid

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
)

var (
	// summaryName matches what heads a row or a column of minima, maxima, sums or means.
	summaryName = regexp.MustCompile(`(?i)(^|[^\pL])((row|col|column)?(min|max)(s|ima|imum|imums|imin|imax)?|` +
		`(row|col|column)?(tot|totals?|totale|sums?|avg|averages?|means?)|ave|all|overall|worst|best|security|σ|∑|ø|` +
		`summe|gesamt|mittel(wert)?|(durch)?schnitt|somme|moyenne|suma|soma|somma|m[eé]dia|promedio|m[ií]nimo|m[aá]ximo|` +
		`totaal|gemiddelde?|razem|średnia|итого|всего|сумма|среднее|мин(имум)?|макс(имум)?)($|[^\pL])|合[计計]|[总總][计計和]|平均|最[小大]|합계|평균`)
	// totalName matches the headings that no strategy has.
	totalName = regexp.MustCompile(`(?i)^((grand )?totals?|sum|average|mean):?$`)
)

// side is a table seen from its columns or from its rows, where its "lines" are.
type side struct {
	noun   string
	labels []string
	lines  int
	at     func(line, across int) float64
}

// sides returns the table by rows and by columns.
func (t *Table) sides() [2]side {
	entries, cols := t.arena.Entries, t.cols()
	return [2]side{
		{"row", t.labels, t.rows, func(i, j int) float64 { return entries[i*cols+j] }},
		{"column", t.colLabels, cols, func(j, i int) float64 { return entries[i*cols+j] }},
	}
}

// line copies a line's payoffs at the first few places.
func (s side) line(line, places int) []float64 {
	payoffs := make([]float64, places)
	for across := range payoffs {
		payoffs[across] = s.at(line, across)
	}
	return payoffs
}

func (s side) label(line int) string { return Record{Cells: s.labels}.Cell(line) }

var summaryKinds = [...]string{"minima", "maxima", "sums", "averages"}

// headed counts the last lines whose labels speak of a summary.
func (s side) headed() (n int) {
	for s.labels != nil && s.lines-n > 2 && summaryName.MatchString(s.labels[s.lines-n-1]) {
		n++
	}
	return n
}

// summarises returns what a line is of the first few, at so many places across, or "".
// A mean or a sum may have been rounded, and may leave the diagonal out.
func (s side) summarises(line, first, places int, rounded bool) string {
	slack := 0.0
	if rounded {
		slack = s.halfUnit(line, places)
	}
	var fails [2][len(summaryKinds)]bool // with the diagonal, and without
	left := 2 * len(summaryKinds)
	for across := 0; across < places && left > 0; across++ {
		for without := range fails {
			least, most, sum, size, count := math.Inf(1), math.Inf(-1), 0.0, 0.0, 0.0
			for l := range first {
				if a := s.at(l, across); without == 0 || l != across {
					least, most, sum, size, count = min(least, a), max(most, a), sum+a, size+math.Abs(a), count+1
				}
			}
			for k, want := range [...]float64{least, most, sum, sum / count} {
				allowed := 1e-12*size + [...]float64{0, 0, slack, slack}[k]
				if fail := &fails[without][k]; !*fail && (!(math.Abs(s.at(line, across)-want) <= allowed) || without == 1 && (places != first || count < 2)) {
					*fail, left = true, left-1
				}
			}
		}
	}
	for k, name := range summaryKinds {
		if !fails[0][k] || !fails[1][k] {
			return name
		}
	}
	return ""
}

// halfUnit is half of the last decimal place that a line shows.
func (s side) halfUnit(line, places int) float64 {
	scale := 1.0
	for across := range places {
		for a := s.at(line, across); scale < 1e15 && math.Abs(a*scale-math.Round(a*scale)) > 1e-9*math.Abs(a*scale); {
			scale *= 10
		}
	}
	return 0.5 / scale
}

// copies reports whether a line repeats an earlier one.
func (s side) copies(line, places int) bool {
	for l := range line {
		across := 0
		for across < places && s.at(l, across) == s.at(line, across) {
			across++
		}
		if across == places {
			return true
		}
	}
	return false
}

// dropSummaries returns how many rows and columns are strategies. The last lines go if
// their numbers and their headings both call them summaries, unless the user cut the table out.
func (t *Table) dropSummaries(g *input.Game) (kept [2]int, err error) {
	sides := t.sides()
	judged := sides[:]
	if t.Picked { // the user has named the columns
		judged = sides[:1]
	}
	kept = [2]int{sides[0].lines, sides[1].lines}
	for p, s := range judged {
		places := sides[1-p].lines - sides[1-p].headed()
		for first := s.lines - s.headed(); first < s.lines && kept[p] == s.lines && !t.Cut; first++ {
			var kinds []string
			for line := first; line < s.lines; line++ {
				kinds = append(kinds, s.summarises(line, first, places, true))
			}
			if !slices.Contains(kinds, "") {
				kept[p] = first
				g.Warn("dropped the %s %s, which holds the others' %s; to keep it, give the whole table with --range",
					s.noun, input.QuoteAll(s.labels[first:]), kinds[0])
			}
		}
	}
	for p, s := range judged {
		others := sides[1-p]
		s.lines, others.lines = kept[p], kept[1-p]
		if err := t.checkKept(g, s, others); err != nil {
			return kept, err
		}
	}
	return kept, nil
}

// checkKept looks for summaries among the lines that are left.
func (t *Table) checkKept(g *input.Game, s, others side) error {
	if s.lines < 3 {
		return nil
	}
	last, places := s.lines-1, others.lines-others.headed()
	if totalName.MatchString(s.label(last)) && t.guessesLabels() && !t.Cut {
		return fmt.Errorf("the last strategy, %s, looks like a summary; leave it out with --range, or give --labels to keep it", input.Quote(s.labels[last]))
	}
	if warned, err := t.checkStrays(g, s, others); warned || err != nil {
		return err
	}
	rounded := s.halfUnit(last, places) < 0.01 && places > 3
	if kind := s.summarises(last, last, places, rounded); kind != "" && places > 1 && !s.copies(last, places) {
		g.Warn("the last %s holds the others' %s, and is kept as a strategy; if it is none, leave it out with --range", s.noun, kind)
	}
	return nil
}
