package grid

import (
	"fmt"
	"slices"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

// sumPrecision allows for pairs that were written out in float32, or to six digits.
const sumPrecision = 1e-6

// pairSum is the first cell that held both players' payoffs.
type pairSum struct {
	payoffs [2]float64
	place   string
}

// holdsPairs reports whether the cells away from the labels are mostly pairs, of
// which some could not be anything else.
func holdsPairs(head []Record) bool {
	const enough = 64
	pairs, others, sure := 0, 0, false
	for i, r := range head {
		for c, cell := range r.Cells[:min(len(r.Cells), enough)] {
			if i == 0 && len(head) > 1 || c <= r.Lead() && r.Width() > r.Lead()+1 {
				continue
			}
			if _, _, certain, ok := number.Pair(cell); ok {
				pairs, sure = pairs+1, sure || certain
			} else if cell != "" && !IsText(cell) {
				others++
			}
		}
	}
	return sure && pairs > others
}

// Masked returns r with a number in place of each pair.
func (r Record) Masked() Record {
	r.Cells = slices.Clone(r.Cells)
	for c, cell := range r.Cells {
		if _, _, _, ok := number.Pair(cell); ok {
			r.Cells[c] = "0"
		}
	}
	return r
}

// doubtDecimals refuses a table of numbers such as 1,3 that are as likely pairs.
func (t *Table) doubtDecimals(body []Record) error {
	var first pairSum
	count := 0
	for _, r := range slices.DeleteFunc(slices.Clone(body), t.skips) {
		for c := t.start(); c < min(t.width, len(r.Cells)) && r.LooksLikePayoffs(); c++ {
			if r.Cells[c] == "" || number.IsDash(r.Cells[c]) {
				continue
			}
			a, b, _, ok := number.Pair(r.Cells[c])
			x, isA := number.Plain(a)
			y, isB := number.Plain(b)
			if !ok || !isA || !isB || len(b) > 1 && b[0] == '0' || count > 0 && x+y != first.payoffs[0]+first.payoffs[1] {
				return nil
			}
			count++
			if count == 1 {
				first = pairSum{[2]float64{x, y}, t.Place(r.Line, c) + ": " + input.Quote(r.Cells[c])}
			}
		}
	}
	if count < 2 {
		return nil
	}
	return fmt.Errorf("%s may be both players' payoffs or one decimal; give --cells pairs or --decimal comma", first.place)
}

// firstOfPair returns the row player's part of a cell, once it has checked the sum.
func (t *Table) firstOfPair(r Record, c int) (string, error) {
	cell := r.Cell(c)
	a, b, _, ok := number.Pair(cell)
	if !ok {
		if cell == "" || number.IsDash(cell) {
			return cell, nil
		}
		return "", fmt.Errorf("%s: %s is not a pair of payoffs, as the other cells are; correct it", t.Place(r.Line, c), input.Quote(cell))
	}
	var pair [2]float64
	for p, text := range [2]string{a, b} {
		pair[p], _, _ = number.Parse(text, t.marks.decimal)
		if !number.Finite(pair[p]) {
			return text, nil
		}
	}
	if t.sum.place == "" {
		t.sum = pairSum{pair, t.Place(r.Line, c)}
	} else if !input.SameSum(pair, t.sum.payoffs, sumPrecision) {
		return "", input.SumError(t.Place(r.Line, c), pair, t.sum.place, t.sum.payoffs)
	}
	return a, nil
}
