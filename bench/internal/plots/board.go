package plots

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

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

// mostShown is as many names as stay readable.
const mostShown = 50

// Draw writes the best agents as "svg" or "png".
func (b Board) Draw(w io.Writer, format string) error {
	const margin, longestName = vg.Inch / 8, 24
	rows, cols, title := min(len(b.Agents), mostShown), min(len(b.Columns), mostShown), "Rating (filled: in play)"
	if rows < len(b.Agents) {
		title = fmt.Sprintf("The best %d of %d (filled: in play)", rows, len(b.Agents))
	}
	ticks := func(names []string, sign float64) (all plot.ConstantTicks) {
		for k, name := range names {
			if runes := []rune(name); len(runes) > longestName {
				name = string(runes[:longestName]) + "…"
			}
			all = append(all, plot.Tick{Value: sign * float64(k), Label: name})
		}
		return all
	}
	dots, heat, widest := plot.New(), plot.New(), 0.0
	for at := range rows * cols {
		widest = max(widest, math.Abs(b.Result(at/cols, at%cols)-b.Even))
	}
	dots.Title.Text, heat.Title.Text = title, fmt.Sprintf("Results: blue is up to %.3g, orange down to %.3g", b.Even+widest, b.Even-widest)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 225}, color.Gray{Y: 235}
	dots.Add(grid, painter(func(c draw.Canvas, p *plot.Plot) { b.drawRatings(c, p, rows) }))
	heat.Add(painter(func(c draw.Canvas, p *plot.Plot) { b.drawResults(c, p, rows, cols, widest) }))
	shown := slices.Concat(b.Ratings[:rows], b.Low[:min(rows, len(b.Low))], b.High[:min(rows, len(b.High))])
	room := max((slices.Max(shown)-slices.Min(shown))/15, widest/100, 1e-12)
	dots.X.Min, dots.X.Max, heat.X.Min, heat.X.Max = slices.Min(shown)-room, slices.Max(shown)+room, -0.5, float64(cols)-0.5
	dots.Y.Min, dots.Y.Max, heat.Y.Min, heat.Y.Max = 0.5-float64(rows), 0.5, 0.5-float64(rows), 0.5
	dots.Y.Tick.Marker, heat.X.Tick.Marker = ticks(b.Agents[:rows], -1), ticks(b.Columns[:cols], 1)
	heat.X.Tick.Label.Rotation, heat.X.Tick.Label.XAlign, heat.X.Tick.Label.YAlign = math.Pi/2, draw.XRight, draw.YCenter
	heat.HideY()

	cell := max(vg.Inch/6, 3*vg.Inch/vg.Length(max(rows, cols)))
	left := 4 * vg.Inch
	canvas, err := draw.NewFormattedCanvas(left+max(cell*vg.Length(cols), 4*vg.Inch), cell*vg.Length(rows)+1.6*vg.Inch, format)
	if err != nil {
		return err
	}
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	inner := draw.Crop(whole, margin, -margin, margin, -margin)
	right, beside := draw.Crop(inner, left, 0, 0, 0), draw.Crop(inner, 0, left-margin-inner.Size().X, 0, 0)
	// The names under the heat map are taller than the numbers under the ratings.
	drawn, wanted := dots.DataCanvas(beside), heat.DataCanvas(right)
	dots.Draw(draw.Crop(beside, 0, 0, wanted.Min.Y-drawn.Min.Y, wanted.Max.Y-drawn.Max.Y))
	heat.Draw(right)
	_, err = canvas.WriteTo(w)
	return err
}

type painter func(draw.Canvas, *plot.Plot)

func (f painter) Plot(c draw.Canvas, p *plot.Plot) { f(c, p) }

func (b Board) drawRatings(c draw.Canvas, p *plot.Plot, rows int) {
	x, y := p.Transforms(&c)
	for i := range rows {
		at := vg.Point{X: x(b.Ratings[i]), Y: y(-float64(i))}
		if b.Low != nil {
			c.StrokeLine2(draw.LineStyle{Color: palette[5], Width: 2}, x(b.Low[i]), at.Y, x(b.High[i]), at.Y)
		}
		c.DrawGlyph(draw.GlyphStyle{Color: palette[0], Radius: 4, Shape: draw.CircleGlyph{}}, at)
		if !b.InPlay[i] {
			c.DrawGlyph(draw.GlyphStyle{Color: color.White, Radius: 2.8, Shape: draw.CircleGlyph{}}, at)
		}
	}
}

func (b Board) drawResults(c draw.Canvas, p *plot.Plot, rows, cols int, widest float64) {
	x, y := p.Transforms(&c)
	for at := range rows * cols {
		i, j := float64(at/cols), float64(at%cols)
		share, full := (b.Result(at/cols, at%cols)-b.Even)/max(widest, math.SmallestNonzeroFloat64), palette[0]
		if share < 0 {
			share, full = -share, palette[1]
		}
		mix := func(part uint8) uint8 { return uint8(255 - share*float64(255-part)) }
		c.FillPolygon(color.RGBA{mix(full.R), mix(full.G), mix(full.B), 255},
			[]vg.Point{{X: x(j - 0.5), Y: y(0.5 - i)}, {X: x(j + 0.5), Y: y(0.5 - i)}, {X: x(j + 0.5), Y: y(-0.5 - i)}, {X: x(j - 0.5), Y: y(-0.5 - i)}})
	}
}
