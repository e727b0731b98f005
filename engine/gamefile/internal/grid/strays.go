package grid

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
)

// This file finds, by their numbers, the summaries that are left in a table: under any heading, above
// notes, or before the strategies.

// onlyTotal matches the headings that no strategy has, wherever it stands.
var onlyTotal = regexp.MustCompile(`(?i)^(grand )?totals?:?$`)

// fit is how well a line agrees with one kind of summary of the lines before it.
type fit struct {
	kind   int     // in summaryKinds
	places int     // at which it agrees, from the first on
	bits   float64 // a strategy would agree so well in about one table of 2^bits
}

// tally sums up some payoffs.
type tally struct{ count, sum, squares, least, most float64 }

// tally takes the first lines at one place, but for one that is skipped.
func (s side) tally(first, across, skipped int) tally {
	t := tally{least: math.Inf(1), most: math.Inf(-1)}
	for l := range first {
		if a := s.at(l, across); l != skipped {
			t = tally{t.count + 1, t.sum + a, t.squares + a*a, min(t.least, a), max(t.most, a)}
		}
	}
	return t
}

func (t tally) summaries() [len(summaryKinds)]float64 {
	return [...]float64{t.least, t.most, t.sum, t.sum / t.count}
}

// bestFit compares a line with the summaries of those before it. The last two places need not
// agree, since they may be summaries or notes themselves.
func (s side) bestFit(line, places int) (best fit) {
	const bitsPerMiss = 2
	half := s.halfUnit(line, places)
	for _, diagonal := range []bool{true, false} {
		for k, a := range s.agreements(line, places, half, diagonal) {
			f := fit{kind: k, places: len(a.spreads), bits: -bitsPerMiss * float64(places-len(a.spreads))}
			for _, spread := range a.spreads {
				f.bits += math.Log2(max(1, spread/(2*max(half, a.miss))))
			}
			if f.places >= max(2, places-2) && 2*f.places > places && (diagonal || f.places >= min(line, places)) && f.bits > best.bits {
				best = f
			}
		}
	}
	return best
}

// agreement is the first places at which a line is close to a summary.
type agreement struct {
	spreads []float64 // at each, how far a strategy's payoff might have been from it
	miss    float64   // the largest difference
}

// agreements follows each kind of summary until the line, rounded to within half, departs from it.
func (s side) agreements(line, places int, half float64, diagonal bool) (found [len(summaryKinds)]agreement) {
	for across, alive := 0, diagonal || line > 2; across < places && alive; across++ {
		skipped := across
		if diagonal {
			skipped = -1
		}
		t := s.tally(line, across, skipped)
		mean := t.sum / t.count
		deviation := math.Sqrt(max(0, t.squares/t.count-mean*mean))
		slack := [...]float64{0, 0, half, half}
		if half < 0.5 { // the payoffs may have been rounded after they were summed
			slack = [...]float64{0, 0, 2 * half * math.Sqrt(t.count+1), 2 * half}
		}
		alive = false
		for k, want := range t.summaries() {
			miss := math.Abs(s.at(line, across) - want)
			if a := &found[k]; len(a.spreads) == across && miss <= slack[k]+1e-12*math.Abs(want) {
				a.spreads, a.miss, alive = append(a.spreads, 3*deviation+math.Abs(want-mean)), max(a.miss, miss), true
			}
		}
	}
	return found
}

// suspect judges whether a line sums up those before it. others is the table's other side.
func (s side) suspect(line int, others side) (_ suspicion, kind string) {
	const mostPlaces, bitsToWarn, bitsIfLabelled, bitsIfNot = 64, 5, 8, 14
	places, label := min(others.lines, mostPlaces), s.label(line)
	if summaryName.MatchString(label) && places > 1 {
		kind = s.summarises(line, line, places, true)
		if kind != "" {
			return likely, kind
		}
	}
	f := s.bestFit(line, places)
	if f.places == 0 || s.copies(line, f.places) {
		return unsuspected, ""
	}
	payoffs, kind := s.line(line, f.places), summaryKinds[f.kind]
	labelled := s.labels != nil && (label == "" || IsText(label))
	switch {
	case slices.Min(payoffs) == slices.Max(payoffs):
		return unsuspected, ""
	case !labelled && kind == "sums":
		return suspectIf(f.bits >= bitsIfNot && line > 2, likely), kind
	case !labelled:
		return suspectIf(f.bits >= bitsIfNot && line > 2 && kind == "averages", possible), kind
	case f.bits < bitsIfLabelled:
		return suspectIf(f.bits >= bitsToWarn && kind == "sums" && f.places > 2, possible), kind
	case kind == "sums", kind == "averages" && !slices.Contains(others.labels, label):
		return likely, kind
	}
	// A strategy may well take the better of two others, or mix them.
	return possible, kind
}

// checkStrays refuses a side that is likely to hold a summary, or warns of it if the user has
// said what the table is. It reports whether it has warned.
func (t *Table) checkStrays(g *input.Game, s, others side) (warned bool, err error) {
	// Notes are few, and people do not add them to a table that is very long.
	const mostNotes, longest = 32, 10_000
	from := max(2, s.lines-mostNotes)
	if s.lines > longest {
		from = s.lines - 1
	}
	strict := !t.labelsGiven && !t.Cut && !t.Verbatim
	// The turn after the last line is that of the first, as a summary of all that follow.
	for turn := from; turn <= s.lines; turn++ {
		line, view := turn%s.lines, s
		if turn == s.lines {
			view = s.firstLast()
		}
		grade, kind := view.suspect(min(turn, s.lines-1), others)
		name := fmt.Sprintf("%s %d of the payoffs", s.noun, line+1)
		if s.label(line) != "" {
			name = fmt.Sprintf("the %s %s", s.noun, input.Quote(s.label(line)))
		}
		const remedy = "give the strategies' cells with --range, or --labels to keep all"
		switch {
		case strict && grade == likely:
			return false, fmt.Errorf("%s holds the others' %s, so it may be no strategy; %s", name, kind, remedy)
		case strict && onlyTotal.MatchString(s.label(line)):
			return false, fmt.Errorf("%s looks like a summary; %s", name, remedy)
		case grade != unsuspected && !warned:
			g.Warn("%s holds the others' %s, and is kept as a strategy; if it is none, leave it out with --range", name, kind)
			warned = true
		}
	}
	return warned, nil
}

// warnOfAppendix warns of rows that the only empty line parts from a square table.
func (t *Table) warnOfAppendix(g *input.Game, rows, cols int) {
	if t.gaps == 1 && t.aboveGap == cols && cols > 1 && rows > cols && rows < 2*cols && !t.Cut {
		g.Warn("the rows under the empty line are kept as strategies; if they are notes, leave them out with --range")
	}
}

// firstLast returns s with its first line moved to the end.
func (s side) firstLast() side {
	moved := s
	moved.at = func(line, across int) float64 { return s.at((line+1)%s.lines, across) }
	if s.labels != nil {
		moved.labels = slices.Concat(s.labels[1:s.lines], s.labels[:1])
	}
	return moved
}
