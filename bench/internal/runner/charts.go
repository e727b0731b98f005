package runner

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/dgfast/dgfast/bench/internal/plots"
	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/tables"
)

// drawPlots draws, for each setting, the time against n, and the gap on the first of
// the largest games, or on each given game.
func drawPlots(r results.Set, folder string, e Experiment) error {
	if e.BySize {
		return drawBySize(r, folder, e)
	}
	if e.Race || e.ByKind {
		return nil
	}
	for _, c := range r.Cells {
		if !c.Given && c.N != slices.Max(e.Sizes) || c.Method != e.Methods[0] {
			continue
		}
		name := fmt.Sprintf("%s-%s-%g-%s", e.Name, e.fileStem(c.Kind), c.Delta, c.Start)
		if len(e.Threads) > 1 {
			name += fmt.Sprint("-", c.Threads)
		}
		first := seconds
		if e.ByIteration {
			first = iterations
		}
		for suffix, x := range map[string]axis{"-gap.svg": first, "-passes.svg": passes} {
			if err := gapChart(r, c.Setting, e, x).Save(filepath.Join(folder, name+suffix)); err != nil {
				return err
			}
		}
		if len(e.Sizes) <= 1 {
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

var unsafeInFileName = regexp.MustCompile(`[^A-Za-z0-9._-]+`)

// fileStem is a game's part in the names of its plots. A number keeps apart given games whose names are alike.
func (e Experiment) fileStem(k results.Kind) string {
	if !k.Given {
		return string(k.Family)
	}
	const longest = 60
	stem := unsafeInFileName.ReplaceAllString(filepath.Base(k.Name()), "_")
	return fmt.Sprintf("%d-%.*s", e.given(k)+1, longest, stem)
}

// axis is what a gap is plotted against.
type axis struct {
	name        string
	logarithmic bool
	of          func(results.Point) float64
}

var (
	seconds    = axis{"seconds", true, func(p results.Point) float64 { return p.Elapsed.Seconds() }}
	passes     = axis{"passes", true, func(p results.Point) float64 { return p.Passes }}
	iterations = axis{"iteration", false, func(p results.Point) float64 { return float64(p.Iteration) }}
)

func gapChart(r results.Set, s results.Setting, e Experiment, x axis) plots.Chart {
	title := fmt.Sprintf("%s, n = %d, from %s", s.Family, s.N, s.Start)
	if s.Given {
		title = fmt.Sprintf("%s, from %s", label(s.Name()), s.Start)
	}
	chart := plots.Chart{Title: title, X: x.name, Y: "gap ÷ payoff range", LogX: x.logarithmic}
	for _, method := range e.Methods {
		runs := r.Runs[s.By(method)]
		if len(runs) == 0 {
			continue
		}
		curve := plots.Curve{Name: label(method)}
		for _, p := range runs[0].Curve {
			if p.RelativeGap < math.Inf(1) && x.of(p) < math.Inf(1) {
				curve.Add(x.of(p), p.RelativeGap)
			}
		}
		chart.Curves = append(chart.Curves, curve)
	}
	return chart
}

// label keeps the end of a long path, which would leave no room for the plot.
func label(name string) string {
	const longest = 40
	runes := []rune(tables.Printable(name))
	if len(runes) > longest {
		return "…" + string(runes[len(runes)-longest:])
	}
	return string(runes)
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
	curve := plots.Curve{Name: label(c.Method)}
	for _, c.N = range slices.Sorted(slices.Values(sizes)) {
		if t := r.Timing(c); t.Exact() {
			curve.Add(float64(c.N), t.Seconds)
		}
	}
	return curve
}
