package runner

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/dgfast/dgfast/bench/internal/plots"
	"github.com/dgfast/dgfast/bench/internal/results"
)

// drawPlots draws, for each setting, the time against n, and the gap on the first of
// the largest games.
func drawPlots(r results.Set, folder string, e Experiment) error {
	if e.BySize {
		return drawBySize(r, folder, e)
	}
	if e.Race || e.ByKind {
		return nil
	}
	largest := slices.Max(e.Sizes)
	for _, c := range r.Cells {
		if c.N != largest || c.Method != e.Methods[0] {
			continue
		}
		name := fmt.Sprintf("%s-%s-%g-%s", e.Name, c.Family, c.Delta, c.Start)
		if len(e.Threads) > 1 {
			name += fmt.Sprint("-", c.Threads)
		}
		if err := gapChart(r, c.Setting, e).Save(filepath.Join(folder, name+"-gap.svg")); err != nil {
			return err
		}
		if len(e.Sizes) == 1 {
			continue
		}
		if err := timeChart(r, c.Setting, e).Save(filepath.Join(folder, name+"-time.svg")); err != nil {
			return err
		}
	}
	if e.StartsTogether && len(r.Cells) > 0 {
		return startsChart(r, e).Save(filepath.Join(folder, e.Name+".svg"))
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

func timeChart(r results.Set, s results.Setting, e Experiment) plots.Chart {
	chart := plots.Chart{Title: fmt.Sprintf("%s, to %g, from %s", s.Family, s.Delta, s.Start), X: "n", Y: "median seconds", LogX: true}
	for _, method := range e.Methods {
		chart.Curves = append(chart.Curves, timeCurve(r, s.By(method), e.Sizes))
	}
	return chart
}

// startsChart is the time against n from every start, with a colour for each method.
func startsChart(r results.Set, e Experiment) plots.Chart {
	s := r.Cells[0].Setting
	chart := plots.Chart{Title: fmt.Sprintf("%s n×n games, to %g", s.Family, s.Delta), X: "n", Y: "median seconds", LogX: true}
	for _, method := range e.Methods {
		for i, start := range e.Starts {
			s.Start = start
			curve := timeCurve(r, s.By(method), e.Sizes)
			curve.Name, curve.Twin = fmt.Sprintf("%s from %s", method, start), i > 0
			chart.Curves = append(chart.Curves, curve)
		}
	}
	return chart
}

// timeCurve has no point where the method missed its target.
func timeCurve(r results.Set, c results.Cell, sizes []int) plots.Curve {
	curve := plots.Curve{Name: c.Method}
	for _, c.N = range slices.Sorted(slices.Values(sizes)) {
		if t := r.Timing(c); t.Exact() {
			curve.Add(float64(c.N), t.Seconds)
		}
	}
	return curve
}
