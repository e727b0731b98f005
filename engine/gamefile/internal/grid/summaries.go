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
	names := [...]string{"minima", "maxima", "sums", "averages"}
	var fails [2][len(names)]bool // with the diagonal, and without
	left := 2 * len(names)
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
	for k, name := range names {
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

// dropSummaries returns how many rows and columns are strategies. A last line goes if
// its numbers and its heading both call it a summary, unless the user cut the table out.
func (t *Table) dropSummaries(g *input.Game) (kept [2]int, err error) {
	entries, cols := t.arena.Entries, t.cols()
	sides := [2]side{
		{"row", t.labels, t.rows, func(i, j int) float64 { return entries[i*cols+j] }},
		{"column", t.colLabels, cols, func(j, i int) float64 { return entries[i*cols+j] }},
	}
	for p, s := range sides {
		places, last := sides[1-p].lines-sides[1-p].headed(), s.lines-1
		if kept[p] = s.lines; t.Picked && s.noun == "column" {
			continue
		}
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
		if kept[p] < s.lines || s.lines < 3 {
			continue
		}
		if s.labels != nil && totalName.MatchString(s.labels[last]) && t.guessesLabels() && !t.Cut {
			return kept, fmt.Errorf("the last strategy, %s, looks like a summary; leave it out with --range, or give --labels to keep it", input.Quote(s.labels[last]))
		}
		rounded := s.halfUnit(last, places) < 0.01 && places > 3
		if kind := s.summarises(last, last, places, rounded); kind != "" && places > 1 && !s.copies(last, places) {
			g.Warn("the last %s holds the others' %s, and is kept as a strategy; if it is none, leave it out with --range", s.noun, kind)
		}
	}
	return kept, nil
}
