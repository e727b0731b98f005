package runner

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/dgfast/dgfast/bench/internal/plots"
	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/bench/internal/zoo"
	"github.com/dgfast/dgfast/engine/game"
)

// familiesAndSizes lists the families in the order of their runs, and the sizes from the smallest.
func familiesAndSizes(r results.Set) (families []game.Family, sizes []int) {
	for _, c := range r.Cells {
		if !slices.Contains(families, c.Family) {
			families = append(families, c.Family)
		}
		sizes = append(sizes, c.N)
	}
	slices.Sort(sizes)
	return families, slices.Compact(sizes)
}

// printBySize writes a table for each method, with a line for each family and a column for each size.
func printBySize(r results.Set, w io.Writer, e Experiment) error {
	families, sizes := familiesAndSizes(r)
	header := []string{"game"}
	for _, n := range sizes {
		header = append(header, fmt.Sprint("n = ", n))
	}
	for _, method := range r.Methods() {
		rows, c := [][]string{header}, r.Cells[0].By(method)
		for _, family := range families {
			row := []string{string(family)}
			for _, n := range sizes {
				c.Kind = results.Kind{Family: family, N: n}
				row = append(row, r.Brief(c))
			}
			rows = append(rows, row)
		}
		if err := tables.Print(w, fmt.Sprintf("%s: median seconds of %s to %g", e.Name, method, c.Delta), rows); err != nil {
			return err
		}
	}
	return nil
}

// drawBySize plots the first method's time against n, with a curve for each family. The
// shuffled kinds get their own chart, since one legend cannot hold them all.
func drawBySize(r results.Set, folder string, e Experiment) error {
	families, sizes := familiesAndSizes(r)
	for suffix, wantShuffled := range map[string]bool{"": false, "-shuffled": true} {
		shown := slices.DeleteFunc(slices.Clone(families), func(family game.Family) bool {
			_, shuffled := zoo.Unshuffled(family)
			return shuffled != wantShuffled && family != e.Reference
		})
		if len(shown) == 0 || len(shown) == 1 && shown[0] == e.Reference {
			continue
		}
		c := r.Cells[0]
		chart := plots.Chart{Title: fmt.Sprintf("%s, to %g", c.Method, c.Delta), X: "n", Y: "median seconds", LogX: true}
		for _, family := range shown {
			c.Family = family
			curve := timeCurve(r, c, sizes)
			curve.Name = string(family)
			chart.Curves = append(chart.Curves, curve)
		}
		if err := chart.Save(filepath.Join(folder, e.Name+suffix+".svg")); err != nil {
			return err
		}
	}
	return nil
}
