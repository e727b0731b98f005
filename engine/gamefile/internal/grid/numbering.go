package grid

import (
	"math"
	"slices"
)

// This file tells the numbers of rows or columns from payoffs.

// suspicion is how strongly a line's numbers say that it is no strategy.
type suspicion uint8

const (
	unsuspected suspicion = iota
	possible              // gets a warning
	likely                // gets a refusal
)

// numbering describes a line of distinct whole numbers from 0 up, beside the rest of its table.
type numbering struct {
	count, low, high float64
	rising           bool
	even             bool // its steps are all the same
	nextEven         bool // so are those of the next line
	// alike says that the other payoffs are whole numbers between low and high, as in a table of places.
	alike bool
	// apart says that the other payoffs have fractions, or lie all above or all below the line.
	apart bool
}

// numberingOf describes the first line of s, if it could number so many places.
func numberingOf(s side, places int) (n numbering, ok bool) {
	if s.lines < 2 || places < 2 {
		return n, false
	}
	first := s.line(0, places)
	if slices.ContainsFunc(first, func(a float64) bool { return !(a >= 0) || fractional(a) }) {
		return n, false
	}
	sorted := slices.Compact(slices.Sorted(slices.Values(first)))
	if len(sorted) < places {
		return n, false
	}
	n = numbering{count: float64(places), low: sorted[0], high: sorted[places-1], rising: slices.IsSorted(first)}
	n.even, n.nextEven = stepsEvenly(first), places > 2 && stepsEvenly(s.line(1, places))
	const mostCompared = 256
	low, high, whole := math.Inf(1), math.Inf(-1), true
	for l := 1; l < min(s.lines, mostCompared); l++ {
		for _, a := range s.line(l, min(places, mostCompared)) {
			low, high, whole = min(low, a), max(high, a), whole && !fractional(a)
		}
	}
	n.alike, n.apart = whole && low >= n.low && high <= n.high, !whole || low > n.high || high < n.low
	return n, true
}

func stepsEvenly(v []float64) bool {
	for i := 2; i < len(v); i++ {
		if v[i]-v[i-1] != v[1]-v[0] {
			return false
		}
	}
	return true
}

// complete reports whether the numbers are all those from 0 or 1 on, in any order.
func (n numbering) complete() bool { return n.low <= 1 && n.high-n.low+1 == n.count }

// underHeading judges the first column of a table that has a header and no labels for its rows.
// Payoffs rise by chance in one column of count! or fewer, so a short column needs more than that.
func (n numbering) underHeading(cols int) suspicion {
	span := n.high - n.low + 1
	dense := span <= 2*n.count
	switch {
	case !n.rising:
		return suspectIf(n.complete() && !n.alike && (n.count > 3 || n.count == 3 && n.apart), likely)
	case n.count == 2:
		return suspectIf(n.complete() && !n.alike && cols > 2, likely)
	case span == n.count, n.count == 3 && (dense && n.low <= 1 || n.apart), n.count > 3 && (dense || n.even || n.apart), n.count > 5:
		return likely
	}
	return suspectIf(n.count > 3, possible)
}

// unannounced judges a line that no header sets apart. It must count from 0 or 1, where the next
// line does not: payoffs from a formula often do both. From so many numbers on, that is likely.
func (n numbering) unannounced(enough float64) suspicion {
	if !n.rising || !n.complete() || n.nextEven || n.count < 3 {
		return unsuspected
	}
	if n.count >= enough && !n.alike {
		return likely
	}
	return suspectIf(n.count > 3 && !n.alike, possible)
}

func suspectIf(holds bool, s suspicion) suspicion {
	if holds {
		return s
	}
	return unsuspected
}

// suspectNumbers judges whether the first column of payoffs numbers the rows, and the first row the columns.
func (t *Table) suspectNumbers() (left, top suspicion) {
	const few, many = 3, 5
	sides, rows, cols := t.sides(), t.rows, t.cols()
	headed, named := t.colLabels != nil, t.rowLabels
	if t.Bare && !headed { // an array that a program wrote
		return unsuspected, unsuspected
	}
	// A square table has no line to spare, and one that is square without the line has.
	enough := func(lines, places int) float64 {
		switch lines {
		case places:
			return math.Inf(1)
		case places + 1:
			return few
		}
		return many
	}
	if n, ok := numberingOf(sides[1], rows); ok && headed && !named {
		left = n.underHeading(cols)
	} else if ok && (headed || !named) {
		left = n.unannounced(enough(cols, rows))
	}
	if n, ok := numberingOf(sides[0], cols); ok && !headed && named {
		top = n.unannounced(few)
	} else if ok && !headed {
		top = n.unannounced(max(enough(rows, cols), few+1))
	}
	return left, top
}
