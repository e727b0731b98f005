package bench

import (
	"io"

	"github.com/dgfast/dgfast/bench/internal/plots"
)

// Curve is a named line. The zero value is empty.
type Curve struct {
	Name string

	line plots.Curve
}

// Add appends a point. A long curve keeps evenly spaced points and its last one,
// so its memory is bounded.
func (c *Curve) Add(x, y float64) { c.line.Add(x, y) }

// Chart is some curves over a logarithmic y axis.
type Chart struct {
	Title, X, Y string // the title, and the names of the axes
	LogX        bool
	Curves      []Curve
}

// Draw writes the chart as "svg" or "png". A y below float64's resolution, such
// as a gap of 0, is drawn at that resolution.
func (c Chart) Draw(w io.Writer, format string) error {
	chart := plots.Chart{Title: c.Title, X: c.X, Y: c.Y, LogX: c.LogX}
	for _, curve := range c.Curves {
		curve.line.Name = curve.Name
		chart.Curves = append(chart.Curves, curve.line)
	}
	return chart.Draw(w, format)
}

// Board is a leaderboard to draw: ratings, beside the results as a heat map. All its lists
// are in the order in which they are shown, with the best first.
type Board struct {
	Agents, Columns []string
	Ratings         []float64
	Low, High       []float64 // an interval for each rating, or nil
	InPlay          []bool
	Result          func(agent, column int) float64
	Even            float64 // the result that is drawn white
}

// Draw writes the best agents as "svg" or "png".
func (b Board) Draw(w io.Writer, format string) error { return plots.Board(b).Draw(w, format) }
