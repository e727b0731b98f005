package rating

import (
	"slices"

	"github.com/dgfast/dgfast/kernels"
)

// This file notices tables of places, which a ranking would turn upside down by taking more for better.

// adviceOnTasks says how to rank a table whose columns are not its agents.
func (t Table) adviceOnTasks(o Options) string {
	const advice = "if the columns are tasks, give --tasks"
	if o.Solve.Minimize {
		return advice
	}
	switch inColumns, inRows := t.findPlaces(o); {
	case inColumns > 0 && inColumns >= inRows:
		return advice + " --minimize, since they seem to hold places; leave --minimize out if the highest number is best"
	case inRows > 0:
		return advice + ", with --minimize if less is better; the rows seem to hold places, which need --transpose --tasks --minimize" +
			" (drop --transpose if you gave it already)"
	}
	return advice + ", with --minimize if less is better"
}

// warningOfPlaces warns if the tasks hold places, and the highest is taken for the best.
func (t Table) warningOfPlaces(o Options) string {
	if o.Solve.Minimize {
		return ""
	}
	if inColumns, _ := t.findPlaces(o); inColumns == 0 {
		return ""
	}
	return "the columns seem to hold places, but the highest number counts as best; give --minimize if the first place is best"
}

// findPlaces returns how much the columns look like places, and how much the rows do.
func (t Table) findPlaces(o Options) (inColumns, inRows float64) {
	const largest = 1 << 20
	rows, cols := t.Results.Size()
	if rows > largest/cols {
		return 0, 0
	}
	m, err := kernels.New(o.Solve.Kernel, 1)
	if err != nil {
		return 0, 0
	}
	a, err := t.Results.Rows(m, count(0, rows), new(kernels.Buffer))
	if err != nil { // the ranking reports it
		return 0, 0
	}
	return likeness(cols, rows, func(j, i int) float64 { return a.At(i, j) }), likeness(rows, cols, a.At)
}

// likeness is 0 unless most lines hold places. Otherwise it is their distinct numbers as a share of
// all cells, since the lines across true places can pass for places with many ties.
func likeness(lines, length int, at func(line, k int) float64) float64 {
	found, distinct, line := 0, 0, make([]float64, length)
	for l := range lines {
		for k := range line {
			line[k] = at(l, k)
		}
		slices.Sort(line)
		if arePlaces(line) {
			found++
			distinct += len(slices.Compact(line))
		}
	}
	if 2*found <= lines {
		return 0
	}
	return float64(distinct) / float64(lines*length)
}

// arePlaces reports whether sorted numbers count from 1, with ties in one of the usual
// ways: 1 2 2 4, 1 2 2 3 or 1 2.5 2.5 4. Without ties, three or more may count from 0.
func arePlaces(sorted []float64) bool {
	shared, dense, averaged, fromZero := true, true, true, len(sorted) > 2
	groups := 0
	for first, end := 0, 0; first < len(sorted); first = end {
		place := sorted[first]
		end = first + 1
		for end < len(sorted) && sorted[end] == place {
			end++
		}
		groups++
		shared, dense = shared && place == float64(first+1), dense && place == float64(groups)
		averaged, fromZero = averaged && place == float64(first+1+end)/2, fromZero && place == float64(first) && end == first+1
	}
	return groups > 1 && (shared || dense || averaged || fromZero)
}
