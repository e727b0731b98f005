package cores

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/dgfast/dgfast/bench/internal/plots"
)

func (r report) save(folder string) error {
	return errors.Join(
		saveCSV(filepath.Join(folder, "cores.csv"), r.modelLines()),
		saveCSV(filepath.Join(folder, "cores-measured.csv"), r.measuredLines()),
		r.chart().Save(filepath.Join(folder, "cores.svg")),
	)
}

func (r report) modelLines() [][]string {
	header := []string{"work", "seconds"}
	for _, cores := range tabledCores {
		header = append(header, fmt.Sprint("ceiling_", cores))
	}
	lines := [][]string{header}
	for _, f := range r.findings {
		line := []string{f.Name, field(f.modelled.seconds(1))}
		for _, cores := range tabledCores {
			line = append(line, field(f.modelled.speedUp(cores)))
		}
		lines = append(lines, line)
	}
	return lines
}

func (r report) measuredLines() [][]string {
	lines := [][]string{{"work", "threads", "seconds", "speedup", "ceiling"}}
	for _, f := range r.findings {
		for _, threads := range r.counts {
			lines = append(lines, []string{
				f.Name, fmt.Sprint(threads), field(f.measured.seconds(threads)), field(f.measured.speedUp(threads)), field(f.modelled.speedUp(threads)),
			})
		}
	}
	return lines
}

// field is empty where a run missed its target.
func field(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	return strconv.FormatFloat(x, 'g', 5, 64)
}

func saveCSV(path string, lines [][]string) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	return cmp.Or(csv.NewWriter(f).WriteAll(lines), f.Close())
}

func (r report) chart() plots.Chart {
	chart := plots.Chart{Title: "Speed-up: measured, and the model's ceiling", X: "threads", Y: "speed-up over one thread", LogX: true}
	for _, f := range r.findings {
		measured, modelled := f.measured.curve(), f.modelled.curve()
		measured.Name, modelled.Name, modelled.Twin = f.Name+", measured", f.Name+", model", true
		chart.Curves = append(chart.Curves, measured, modelled)
	}
	return chart
}

func (t timings) curve() (c plots.Curve) {
	for _, threads := range slices.Sorted(maps.Keys(t)) {
		c.Add(float64(threads), t.speedUp(threads))
	}
	return c
}
