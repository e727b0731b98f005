package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/kernels"
)

// This file notices tables of places, which rank would turn upside down by taking more for better.

// adviseOnTasks completes the advice to give --tasks.
func (r *ranker) adviseOnTasks(f *gamefile.File, err error) error {
	if r.options.Solve.Minimize || !strings.HasSuffix(err.Error(), "give --tasks") {
		return err
	}
	switch inColumns, inRows := r.findPlaces(f); {
	case inColumns:
		return fmt.Errorf("%w --minimize, since they seem to hold places; leave --minimize out if the highest number is best", err)
	case inRows && !r.in.reading.Transpose:
		return fmt.Errorf("%w, with --minimize if less is better; the rows seem to hold places, which need --transpose --tasks --minimize", err)
	}
	return fmt.Errorf("%w, with --minimize if less is better", err)
}

// warnOfPlaces returns a warning if the tasks hold places, and the highest is taken for the best.
func (r *ranker) warnOfPlaces(f *gamefile.File) []string {
	if !r.options.Tasks || r.options.Solve.Minimize {
		return nil
	}
	if inColumns, _ := r.findPlaces(f); !inColumns {
		return nil
	}
	return []string{"the columns seem to hold places, but the highest number counts as best; give --minimize if the first place is best"}
}

// findPlaces reports whether most columns hold places, and whether most rows do.
func (r *ranker) findPlaces(f *gamefile.File) (inColumns, inRows bool) {
	const largest = 1 << 20
	rows, cols := f.Game.Size()
	if rows > largest/cols {
		return false, false
	}
	m, err := kernels.New(r.options.Solve.Kernel, 1)
	if err != nil {
		return false, false
	}
	all := make([]int, rows)
	for i := range all {
		all[i] = i
	}
	a, err := f.Game.Rows(m, all, new(kernels.Buffer))
	if err != nil { // the ranking reports it
		return false, false
	}
	return mostlyPlaces(cols, rows, func(j, i int) float64 { return a.At(i, j) }), mostlyPlaces(rows, cols, a.At)
}

func mostlyPlaces(lines, length int, at func(line, k int) float64) bool {
	found, line := 0, make([]float64, length)
	for l := range lines {
		for k := range line {
			line[k] = at(l, k)
		}
		slices.Sort(line)
		if arePlaces(line) {
			found++
		}
	}
	return 2*found > lines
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
