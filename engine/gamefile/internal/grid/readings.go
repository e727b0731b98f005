package grid

import (
	"slices"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

// readings lists the ways in which the other columns may tell how two agents fared.
func (c columns) readings(s sides) (found []reading) {
	if s.is("winner", "winning") {
		found = append(found, reading{flag: "matches"})
	}
	var rest []int
	for k := range c.cells {
		if !slices.Contains(s.column[:], k) {
			rest = append(rest, k)
		}
	}
	// with lists the columns of numbers that are about a side, and have one of the stems.
	with := func(side int, stems map[string]bool) []int {
		return slices.DeleteFunc(slices.Clone(rest), func(k int) bool {
			of, stem := s.of(c.name(k))
			return of != side || !stems[stem] || !c.isNumeric(k)
		})
	}
	for _, a := range with(0, scoreWords) {
		for _, b := range with(1, scoreWords) {
			_, first := s.of(c.name(a))
			if _, second := s.of(c.name(b)); first == second {
				found = append(found, reading{flag: "matches", columns: []int{a, b}})
			}
		}
	}
	draws := slices.DeleteFunc(slices.Clone(rest), func(k int) bool {
		return !slices.ContainsFunc(tokens(c.name(k)), func(word string) bool { return drawWords[word] && (len(word) > 1 || len(c.name(k)) == 1) })
	})
	counted := false
	for k, pair := range [][2][]int{{with(0, winWords), with(1, winWords)}, {with(neither, winWords), with(neither, lossWords)}, {with(0, winWords), with(0, lossWords)}} {
		if len(pair[0]) > 0 && len(pair[1]) > 0 {
			r := reading{columns: slices.Concat(pair[0], pair[1], draws)}
			if len(pair[0])+len(pair[1]) == 2 && len(draws) <= 1 && (k != 1 || s.opposed) && c.countsAll(r.columns, with(neither, totalWords)) {
				r.flag = "counts"
			}
			found, counted = append(found, r), true
		}
	}
	if !counted && slices.ContainsFunc(draws, func(k int) bool { return all(c.cells[k], isMark) }) { // some of the matches may be drawn
		found = append(found, reading{})
	}
	for _, k := range rest {
		if r, ok := c.result(s, k); ok && !slices.ContainsFunc(found, func(o reading) bool { return slices.Contains(o.columns, k) }) {
			found = append(found, r)
		}
	}
	return found
}

func (c columns) isNumeric(k int) bool {
	numbers := 0
	for _, cell := range c.cells[k] {
		if _, isTruth := Truth(cell); isTruth || !IsText(cell) && !IsMissing(cell) {
			numbers++
		} else if !IsMissing(cell) {
			return false
		}
	}
	return numbers > 0
}

// holdsScorelines reports whether a column has both sides' scores in each cell, but for unfinished matches.
func (c columns) holdsScorelines(k int) bool {
	return !all(c.cells[k], IsUnfinished) && all(c.cells[k], func(cell string) bool {
		_, ok := Scoreline(cell)
		return ok || IsUnfinished(cell)
	})
}

// isMark reports whether a cell could be one game's score.
func isMark(cell string) bool {
	value, ok := Count(strings.Replace(cell, ",", ".", 1))
	return ok && (value == 0 || value == 0.5 || value == 1)
}

// countsAll reports whether some columns hold whole counts that leave no game out.
func (c columns) countsAll(counts, totals []int) bool {
	for i := range c.cells[0] {
		sum := 0.0
		for _, k := range counts {
			n, ok := Count(c.cells[k][i])
			sum += n
			if !ok || n < 0 || fractional(n) {
				return false
			}
		}
		if sum == 0 || slices.ContainsFunc(totals, func(k int) bool { total, _ := number.Plain(c.cells[k][i]); return total != sum }) {
			return false
		}
	}
	return true
}

// namesWinner reports whether each cell of a column is one of the agents, its column, or a draw.
func (c columns) namesWinner(s sides, k int) bool {
	a, b, named := s.column[0], s.column[1], false
	for i, cell := range c.cells[k] {
		isName := cell != "" && slices.Contains([]string{c.cells[a][i], c.cells[b][i], c.name(a), c.name(b)}, cell)
		if score, ok := Verdict(cell); !isName && (!ok || score != 0.5) && !IsUnfinished(cell) {
			return false
		}
		named = named || isName && !isMark(cell)
	}
	return named
}

// result returns the reading that one column allows, if any.
func (c columns) result(s sides, k int) (r reading, ok bool) {
	side, stem := s.of(c.name(k))
	cells, alone := c.cells[k], c.names == nil && len(c.cells) == 3
	r = reading{flag: "matches", columns: []int{k}}
	saysSo := side == neither && winnerWords[stem]
	verdicts := func(dashed bool) bool {
		return all(cells, func(cell string) bool {
			score, ok := Verdict(cell)
			_, isTruth := Truth(cell)
			return cell == "*" || ok && !isTruth && (score == 0.5 || dashed == strings.Contains(cell, "1"))
		})
	}
	switch codes := c.initials(s, k); {
	case saysSo && c.namesWinner(s, k):
	case (saysSo || alone) && verdicts(true) && (s.is("white") || alone || s.named && s.column[0] < s.column[1]):
	case saysSo && verdicts(false) && s.opposed:
	case saysSo && codes != "":
		r.codes = codes
	case (side != 1 && payoffWords[stem] || alone) && c.isNumeric(k) && !all(cells, isMark) && c.listsEachOnce(s) && c.onlyCountsBeside(s, k):
		r.flag = "pairs"
	default:
		// A result of another kind may overrule the columns that are understood.
		return reading{}, winnerWords[stem] || slices.Contains(tokens(stem), "result") || side == neither && stem == "score" && c.isNumeric(k)
	}
	return r, true
}

// initials returns the codes of a column that holds only the sides' first letters, and D.
func (c columns) initials(s sides, k int) string {
	if !s.is("home") || !slices.Contains(s.own[1], "away") || !all(c.cells[k], func(cell string) bool { return len(cell) == 1 && strings.Contains("HAD", cell) }) {
		return ""
	}
	return "H,A,D"
}

// onlyCountsBeside reports whether the columns other than the agents' and k count games, and so hold no result.
func (c columns) onlyCountsBeside(s sides, k int) bool {
	for other := range c.cells {
		if other != k && !slices.Contains(s.column[:], other) && !totalWords[stemOf(tokens(c.name(other)))] {
			return false
		}
	}
	return true
}

func (c columns) listsEachOnce(s sides) bool {
	pairs := slices.Clone(c.cells[s.column[0]])
	for i, second := range c.cells[s.column[1]] {
		pairs[i] += "\x00" + second
	}
	return distinct(pairs) == len(pairs)
}
