package runner

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/dgfast/dgfast/bench/internal/plots"
	"github.com/dgfast/dgfast/bench/internal/results"
)

// drawPlots draws, for each setting, the time against n, and the gap on the first of
// the largest games.
func drawPlots(r results.Set, folder string, e Experiment) error {
	largest := slices.Max(e.Sizes)
	for _, c := range r.Cells {
		if c.N != largest || c.Method != e.Methods[0] || e.Race || e.ByKind {
			continue
		}
		name := fmt.Sprintf("%s-%s-%g-%s", e.Name, c.Family, c.Delta, c.Start)
		if len(e.Threads) > 1 {
			name += fmt.Sprint("-", c.Threads)
		}
		if err := drawFile(filepath.Join(folder, name+"-gap.svg"), gapChart(r, c.Setting, e)); err != nil {
			return err
		}
		if len(e.Sizes) == 1 {
			continue
		}
		if err := drawFile(filepath.Join(folder, name+"-time.svg"), timeChart(r, c.Setting, e)); err != nil {
			return err
		}
	}
	return nil
}

func gapChart(r results.Set, s results.Setting, e Experiment) plots.Chart {
	chart := plots.Chart{Title: fmt.Sprintf("%s, n = %d, from %s", s.Family, s.N, s.Start), X: "seconds", Y: "gap ÷ payoff range", LogX: true}
	for _, method := range e.Methods {
		if runs := r.Runs[s.By(method)]; len(runs) > 0 {
			curve := runs[0].Curve
			if e.ByIteration {
				curve, chart.X, chart.LogX = runs[0].ByIteration, "iteration", false
			}
			curve.Name = method
			chart.Curves = append(chart.Curves, curve)
		}
	}
	return chart
}

// timeChart has no point where a method missed its target.
func timeChart(r results.Set, s results.Setting, e Experiment) plots.Chart {
	chart := plots.Chart{Title: fmt.Sprintf("%s, to %g, from %s", s.Family, s.Delta, s.Start), X: "n", Y: "median seconds", LogX: true}
	for _, method := range e.Methods {
		curve := plots.Curve{Name: method}
		for _, s.N = range slices.Sorted(slices.Values(e.Sizes)) {
			if t := r.Timing(s.By(method)); t.Exact() {
				curve.Add(float64(s.N), t.Seconds)
			}
		}
		chart.Curves = append(chart.Curves, curve)
	}
	return chart
}

func drawFile(path string, chart plots.Chart) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	return cmp.Or(chart.Draw(f, "svg"), f.Close())
}
